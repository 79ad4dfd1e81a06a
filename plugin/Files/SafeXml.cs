using System.Xml;
using System.Xml.Linq;

namespace ArrayVoice.Files;

/// <summary>Parses XML from outside: no DTD, no outside entity, no deep nesting.</summary>
internal static class SafeXml
{
    private const int MaxDepth = 64;

    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };

    /// <exception cref="XmlException">The text is not well formed, or has a DTD.</exception>
    public static XElement Parse(string text)
    {
        // The text is decoded already, and the reader refuses version 1.1, so the declaration goes. Its line breaks stay.
        int start = text.IndexOf('<', StringComparison.Ordinal), end = text.IndexOf("?>", StringComparison.Ordinal);
        if (start >= 0 && end > start && text.AsSpan(start).StartsWith("<?xml ", StringComparison.Ordinal))
        {
            text = new string('\n', text.AsSpan(0, end).Count('\n')) + text[(end + 2)..];
        }

        using (XmlReader scan = XmlReader.Create(new StringReader(text), Settings))
        {
            while (scan.Read())
            {
                if (scan.Depth > MaxDepth)
                {
                    throw new XmlException($"Elements are nested more than {MaxDepth} deep.");
                }
            }
        }

        using XmlReader reader = XmlReader.Create(new StringReader(text), Settings);
        return XElement.Load(reader, LoadOptions.SetLineInfo);
    }
}
