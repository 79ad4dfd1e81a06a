using System.Xml;
using System.Xml.Linq;

namespace ArrayVoice.Files;

/// <summary>Acoular's format: a MicArray element that holds a pos element per channel, with attributes x, y and z.</summary>
internal static class AcoularXml
{
    public static List<WrittenPosition> Parse(string text, string name)
    {
        XElement root;
        try
        {
            root = SafeXml.Parse(text);
        }
        catch (XmlException error)
        {
            throw text.Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase)
                ? new FileException(name, "it has a DOCTYPE, which is not allowed", "Remove that declaration", error)
                : new FileException(name, $"the XML is not well formed ({error.Message.TrimEnd('.')})", "Correct that row", error);
        }

        if (!Is(root.Name, "MicArray"))
        {
            throw new FileException(name, $"its root element is {root.Name.LocalName}, not MicArray", "Give Acoular XML or a CSV file");
        }

        return [.. root.Descendants().Where(element => Is(element.Name, "pos")).Select(element => Position(element, name))];
    }

    private static WrittenPosition Position(XElement element, string name)
    {
        int row = ((IXmlLineInfo)element).LineNumber;
        return new WrittenPosition(row, [Read("x"), Read("y"), Read("z")]);

        Coordinate Read(string axis) => element.Attributes().FirstOrDefault(attribute => Is(attribute.Name, axis))?.Value switch
        {
            null when axis == "z" => Coordinate.Zero,
            null => throw new FileException(name, $"row {row} has no {axis}", "Give every pos element x, y and z"),
            string value => Coordinate.Parse(value) ?? throw GeometryFile.NotANumber(name, row, value),
        };
    }

    private static bool Is(XName name, string expected) => name.LocalName.Equals(expected, StringComparison.OrdinalIgnoreCase);
}
