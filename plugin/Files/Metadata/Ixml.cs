using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace ArrayVoice.Files;

/// <summary>The "iXML" chunk, in which field recorders keep the scene, the take and the tracks' names.</summary>
internal sealed partial class Ixml
{
    private const string VoiceTrackName = "Voice", TypedTags = "PROJECT|SCENE|TAKE|TAPE|NOTE|NAME";

    private readonly XElement root;

    private Ixml(XElement root) => this.root = root;

    /// <summary>Samples since midnight.</summary>
    public long? Timestamp => Number("SPEED", "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO") is long low
        ? ((Number("SPEED", "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI") ?? 0) & int.MaxValue) << 32 | low
        : null;

    /// <summary>Returns null for a chunk beyond repair.</summary>
    public static Ixml? Parse(byte[] chunk)
    {
        // Recorders reserve room after the document, and may leave an older one's tail in it.
        ReadOnlySpan<byte> closing = "</BWFXML>"u8;
        int end = chunk.AsSpan().IndexOf(closing);
        string text = TextDecoder.Decode(end < 0 ? chunk : chunk.AsSpan(0, end + closing.Length)).TrimEnd('\0');
        return (TryParse(text) ?? TryParse(Repaired(text))) is XElement root ? new Ixml(root) : null;
    }

    /// <summary>The trimmed text at a path of elements; null where it is absent or blank.</summary>
    public string? Text(params string[] path) => Find(root, path)?.Value.Trim() is { Length: > 0 } text ? text : null;

    public long? Number(params string[] path) => ParseNumber(Text(path));

    /// <summary>One entry for each channel, or null where there is no track list.</summary>
    public Track[]? Tracks(int channels)
    {
        XElement[] listed = [.. root.Elements("TRACK_LIST").Elements("TRACK")];
        Track[] tracks = [.. Enumerable.Repeat(new Track(), channels)];
        foreach ((int place, XElement track) in listed.Index())
        {
            // A file that was split from a wider one may still carry the track's old place.
            long channel = listed.Length == 1 && channels == 1
                ? 0
                : (ParseNumber(track.Element("INTERLEAVE_INDEX")?.Value) ?? place + 1) - 1;
            if (channel >= 0 && channel < channels)
            {
                tracks[channel] = new Track(
                    track.Element("NAME")?.Value.Trim() ?? "",
                    track.Element("FUNCTION")?.Value.Trim() ?? "",
                    (int?)ParseNumber(track.Element("CHANNEL_INDEX")?.Value));
            }
        }

        return listed.Length > 0 ? tracks : null;
    }

    /// <summary>The chunk for a mono file rendered from this one: one track, no siblings, and this file as its parent.</summary>
    public byte[] ForRender(WavFormat format, string parentName, string fileName)
    {
        XElement copy = new(root);

        // Steinberg's block repeats the old width and speaker layout.
        copy.Elements()
            .Where(element => element.Name.LocalName is "TRACK_LIST" or "FILE_SET" or "FILE_UID" or "LOUDNESS" or "STEINBERG").Remove();
        copy.Elements("BEXT").Elements("BWF_UMID").Remove();
        Find(copy, ["SPEED", "AUDIO_BIT_DEPTH"])?.SetValue(8 * format.Samples.Bytes());
        if (copy.Element("HISTORY") is not XElement history)
        {
            copy.Add(history = new XElement("HISTORY"));
        }

        history.SetElementValue("CURRENT_FILENAME", Legal(fileName));
        history.SetElementValue("PARENT_FILENAME", Legal(parentName));
        history.SetElementValue("PARENT_UID", Text("FILE_UID"));
        copy.Add(new XElement(
            "TRACK_LIST",
            new XElement("TRACK_COUNT", 1),
            new XElement(
                "TRACK", new XElement("CHANNEL_INDEX", 1), new XElement("INTERLEAVE_INDEX", 1), new XElement("NAME", VoiceTrackName))));
        copy.DescendantNodes().OfType<XText>().Where(text => text.Parent!.HasElements && string.IsNullOrWhiteSpace(text.Value)).Remove();

        byte[] bytes = Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{copy}\n");
        return bytes.Length % 2 == 0 ? bytes : [.. bytes, (byte)'\n'];
    }

    private static XElement? Find(XElement start, string[] path) =>
        path.Aggregate((XElement?)start, (parent, child) => parent?.Element(child));

    private static long? ParseNumber(string? text) => uint.TryParse(text, CultureInfo.InvariantCulture, out uint number) ? number : null;

    private static XElement? TryParse(string text)
    {
        try
        {
            return SafeXml.Parse(text);
        }
        catch (XmlException)
        {
            return null;
        }
    }

    // Some recorders write what the recordist typed without escaping it.
    private static string Repaired(string text) => TypedField().Replace(
        BareAmpersand().Replace(Legal(text), "&amp;"),
        field => $"<{field.Groups[1]}>{field.Groups[2].Value.Replace("<", "&lt;", StringComparison.Ordinal)}</{field.Groups[1]}>");

    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));

    [GeneratedRegex("&(?!(amp|lt|gt|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});)")]
    private static partial Regex BareAmpersand();

    // The text ends at the next tag of these kinds, which keeps the search linear.
    [GeneratedRegex($@"<({TypedTags})>((?>(?!</?(?:{TypedTags})>).)*)</\1>", RegexOptions.Singleline)]
    private static partial Regex TypedField();
}
