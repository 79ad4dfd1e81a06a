using System.Globalization;
using System.Text;
using ArrayVoice.Files;

namespace ArrayVoice.Host;

/// <summary>A line of an automation file: from this time on, the parameter has the value that the text names.</summary>
internal sealed record AutomationRow(int Line, double Seconds, string Title, string Text);

/// <summary>Reads "seconds, title, text" rows, as an editor or a spreadsheet saves them.</summary>
internal static class AutomationFile
{
    private const int MaxBytes = 256 << 20;
    private const string Remedy = "Give seconds, title and text on each row, such as 1.5,Mode,Smooth";

    private static readonly string[] ColumnNames = ["seconds", "title", "text"];

    /// <summary>The rows in order of time; those of one time keep the file's order.</summary>
    public static List<AutomationRow> Read(string path)
    {
        List<(int Line, List<string> Cells)> table = [.. TextFile.Read(path, MaxBytes, "automation").ReplaceLineEndings("\n").Split('\n')
            .Select((line, index) => (Line: index + 1, Cells: Cells(line)))
            .Where(row => row.Cells.Count > 0 && !IsRemark(row.Cells[0]))];

        // A header that names the columns allows any order, further columns, and a title above it. Any other header is only skipped.
        int header = table.FindIndex(row => !Columns(row.Cells).Contains(-1));
        List<string>? names = header >= 0 ? table[header].Cells : null;
        if (table.Take(header).Any(row => TryParseSeconds(row.Cells[0], out _)))
        {
            throw new FileException(path, $"line {table[header].Line} is a header below the first point", "Move it to the top");
        }

        if (header < 0 && table is [(_, [string first, _, _]), ..] && first.All(character => !char.IsDigit(character) && character != '#'))
        {
            header = 0;
        }

        List<AutomationRow> rows = [.. table.Skip(header + 1).Select(row => Parse(path, row.Line, row.Cells, names))];
        return rows.Count > 0 ? [.. rows.OrderBy(row => row.Seconds)] : throw new FileException(path, "it holds no points", Remedy);
    }

    private static AutomationRow Parse(string path, int line, List<string> cells, List<string>? header)
    {
        if (cells.Count > (header?.Count ?? ColumnNames.Length) || (header is null && cells.Count < ColumnNames.Length))
        {
            throw new FileException(path, $"line {line} has too {(cells.Count < ColumnNames.Length ? "few" : "many")} cells", Remedy);
        }

        string Cell(int field) => cells.ElementAtOrDefault(header is null ? field : Columns(header)[field]) ?? "";
        return TryParseSeconds(Cell(0), out double seconds)
            ? new AutomationRow(line, seconds, Cell(1), Cell(2))
            : throw new FileException(path, $"line {line} has \"{Cell(0)}\" for its time", Remedy);
    }

    private static bool TryParseSeconds(string cell, out double seconds) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out seconds)
            && seconds is >= 0 and < 1e9;

    private static int[] Columns(List<string> cells) =>
        [.. ColumnNames.Select(name => cells.FindIndex(cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase)))];

    // A spreadsheet's #VALUE! or #N/A is a broken point, not a comment.
    private static bool IsRemark(string cell) =>
        cell.StartsWith("sep=", StringComparison.Ordinal)
            || (cell.StartsWith('#') && !(cell is "#N/A" or [_, >= 'A' and <= 'Z', .., '!' or '?']));

    // Where the decimal mark is a comma, spreadsheets separate with semicolons. Empty cells at the end are dropped.
    private static List<string> Cells(string line)
    {
        line = line.Trim();
        char separator = line.Count(';') >= 2 ? ';' : line.Count('\t') >= 2 ? '\t' : ',';
        List<string> cells = [];
        StringBuilder cell = new();
        bool quoted = false;
        char previous = default;
        foreach (char character in line)
        {
            if (character == '"')
            {
                quoted = !quoted;
                cell.Append(quoted && previous == '"' ? "\"" : "");
            }
            else if (character == separator && !quoted)
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
            }
            else
            {
                cell.Append(character);
            }

            previous = character;
        }

        cells.Add(cell.ToString().Trim());
        return cells[..(cells.FindLastIndex(each => each.Length > 0) + 1)];
    }
}
