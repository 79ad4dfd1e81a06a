using System.Numerics;

namespace ArrayVoice.Files;

/// <summary>Reads microphone positions, in metres, from a table or Acoular XML. Every failure is a <see cref="FileException"/>.</summary>
public static class GeometryFile
{
    public const int MaxBytes = 1 << 20;
    private const double MinSizeMetres = 0.004, MaxSizeMetres = 30, MaxSizeWithoutUnitMetres = 2.5;
    private const string UnitRemedy = "State the unit in the header, as in \"x (mm)\", or with --geometry-unit";

    /// <param name="path">The file.</param>
    /// <param name="unit">The unit of a file that states none. One that states another is refused.</param>
    /// <param name="maxMicrophones">Above 16 only for a caller that goes on to pick among the positions.</param>
    public static Vector3[] Read(string path, LengthUnit? unit = null, int maxMicrophones = 16) =>
        Parse(InputFile.ReadAll(path, MaxBytes, "a geometry file"), path, unit, maxMicrophones);

    public static Vector3[] Parse(ReadOnlySpan<byte> bytes, string name, LengthUnit? unit = null, int maxMicrophones = 16)
    {
        string text = PlainText(bytes, name);
        List<WrittenPosition> written = text.TrimStart().StartsWith('<')
            ? AcoularXml.Parse(text, name)
            : GeometryTable.Parse(text, name, unit);
        if (written.Count < 2 || written.Count > maxMicrophones)
        {
            string positions = written.Count == 1 ? "one position" : $"{written.Count} positions";
            throw new FileException(name, $"it holds {positions}", $"Give 2 to {maxMicrophones}, one for each microphone");
        }

        Vector3[] metres = [.. written.Select(position => ToMetres(position, written, unit, name))];
        CheckDistinct(metres, written, name);
        CheckSize(metres, unit ?? written.SelectMany(position => position.Coordinates).Max(coordinate => coordinate.Unit), name);
        return metres;
    }

    internal static FileException NotANumber(string name, int row, string cell) =>
        new(name, $"in row {row}, \"{(cell.Length > 40 ? cell[..40] + "…" : cell)}\" is not a number", "Correct it");

    private static string PlainText(ReadOnlySpan<byte> bytes, string name)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new FileException(name, "this is a spreadsheet's own format", "Save it as CSV");
        }

        string text = TextDecoder.Decode(bytes).TrimEnd('\0', '\u001A');
        if (text.Any(c => c < ' ' && !char.IsWhiteSpace(c)))
        {
            throw new FileException(name, "this is not a text file", "Give the positions as CSV or Acoular XML");
        }

        bool hasPlainQuotes = text.Contains('"', StringComparison.Ordinal);

        // What word processors and web pages put in place of a minus, a quote or a space.
        return string.Concat(text.Where(c => c is not ('\uFEFF' or '\u200B' or '\u200E' or '\u200F')).Select(c => c switch
        {
            '\u2212' or '\u2013' or '\u2010' or '\u2011' => '-',
            '\u201C' or '\u201D' when !hasPlainQuotes => '"',
            '\u00A0' or '\u202F' or '\u2009' or '\u3000' => ' ',
            >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
            _ => c,
        }));
    }

    private static Vector3 ToMetres(WrittenPosition position, List<WrittenPosition> all, LengthUnit? givenUnit, string name)
    {
        return new Vector3([.. position.Coordinates.Select(Convert)]);

        float Convert(Coordinate coordinate)
        {
            if (coordinate.Unit is LengthUnit stated && givenUnit is LengthUnit given && stated != given)
            {
                throw new FileException(
                    name, $"row {position.Row} is in {stated.Symbol()}, but {given.Symbol()} was asked for", "Leave out --geometry-unit");
            }

            // A bare number among "40 mm" and "80 mm" is in millimetres too.
            LengthUnit unit = coordinate.Unit ?? givenUnit
                ?? all.SelectMany(other => other.Coordinates).FirstOrDefault(other => other.Unit is not null).Unit ?? LengthUnit.Metres;
            if (unit == LengthUnit.Millimetres && coordinate.DoubtfulMark is char mark && !IsDecimalMark(mark, all))
            {
                throw new FileException(
                    name, $"in row {position.Row}, \"{coordinate.Text}\" may have a decimal mark or a thousands mark",
                    "Write it without doubt, as 1250 or 1.25");
            }

            // Adding zero turns -0 into 0, so that equal files give equal states.
            return (float)unit.ToMetres(coordinate.Value) + 0f;
        }
    }

    private static bool IsDecimalMark(char mark, List<WrittenPosition> all)
    {
        bool Used(char candidate) => all.Any(position => position.Coordinates.Any(coordinate => coordinate.HasDecimalMark(candidate)));
        return Used(mark) || (mark == '.' && !Used(','));
    }

    private static void CheckDistinct(Vector3[] metres, List<WrittenPosition> written, string name)
    {
        for (int i = 1; i < metres.Length; i++)
        {
            if (Array.IndexOf(metres, metres[i], 0, i) is >= 0 and int twin)
            {
                throw new FileException(
                    name, $"rows {written[twin].Row} and {written[i].Row} give the same position", "Give each microphone its own");
            }
        }
    }

    private static void CheckSize(Vector3[] metres, LengthUnit? unit, string name)
    {
        float size = metres.Max(one => metres.Max(other => Vector3.Distance(one, other)));
        float closest =
            metres.Min(one => metres.Where(other => other != one).Select(other => Vector3.Distance(one, other)).DefaultIfEmpty().Min());
        bool tooLarge = unit is null ? size > MaxSizeWithoutUnitMetres || closest >= 1 : size > MaxSizeMetres;
        if (tooLarge || size < MinSizeMetres || !metres.All(position => float.IsFinite(position.LengthSquared())))
        {
            throw new FileException(name, $"read in {(unit ?? LengthUnit.Metres).Symbol()}, the array is {size:G3} m across", UnitRemedy);
        }
    }
}
