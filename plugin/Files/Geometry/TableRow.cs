using System.Text;

namespace ArrayVoice.Files;

/// <summary>A line of a text table, split into cells. <see cref="Numbers"/> has an entry per cell, null where it is no number.</summary>
internal sealed class TableRow
{
    /// <summary>As a separator, a space stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    private static readonly string[] CommentMarks = ["#", "//", "%"];
    private static readonly string[] SpreadsheetErrors = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];
    private static readonly string[] SummaryLabels = ["TOTAL", "TOTALS", "SUM", "MEAN", "AVERAGE"];

    public TableRow(int number, string line, char separator)
    {
        Number = number;
        Separator = separator;
        Text = line.Trim();

        string unquoted = Text.TrimStart('"');
        IsComment = CommentMarks.Any(mark => unquoted.StartsWith(mark, StringComparison.Ordinal))
            && !StartsWithHashCell(unquoted, separator);
        Cells = Split(WithoutBrackets(IsComment ? Text.TrimStart('#', '/', '%', ' ') : line), separator);
        Numbers = [.. Cells.Select(cell => IsComment ? null : Coordinate.Parse(cell))];
        NumberColumns = [.. Enumerable.Range(0, Cells.Count).Where(column => Numbers[column] is not null)];
    }

    public int Number { get; }

    public char Separator { get; }

    public string Text { get; }

    public bool IsComment { get; }

    /// <summary>Trimmed and unquoted, without empty cells at the end.</summary>
    public List<string> Cells { get; }

    public Coordinate?[] Numbers { get; }

    public int[] NumberColumns { get; }

    public int WordCount => Cells.Count(cell => cell.Length > 0) - NumberColumns.Length;

    /// <summary>Whether this is a spreadsheet's row of sums or means.</summary>
    public bool IsSummary => SummaryLabels.Contains(Cells[0].TrimEnd(':').ToUpperInvariant());

    /// <summary>Whether this could be a microphone's row.</summary>
    public bool HasNumbers => NumberColumns.Length >= 2;

    // "#" may name the index column, "#3" a microphone, and "#DIV/0!" is a spreadsheet's error. "#0.1,0.2" is commented out.
    private static bool StartsWithHashCell(string line, char separator) =>
        line[0] == '#' && line[1..].Split(separator)[0].TrimEnd('"', ':') switch
        {
            "" => separator != Spaces && line.Length > 1,
            [>= '1' and <= '9', ..] label => label.Split('\t')[0].All(char.IsAsciiDigit),
            string text => SpreadsheetErrors.Contains(text),
        };

    // Rows pasted from a program: (0.1, 0.2) or [0.1, 0.2],
    private static string WithoutBrackets(string line) =>
        line.Trim().TrimEnd(',', ';') is ['(' or '[' or '{', .., ')' or ']' or '}'] inner
            ? inner.Trim('(', '[', '{', ')', ']', '}')
            : line;

    private static List<string> Split(string line, char separator)
    {
        List<string> cells = [];
        StringBuilder cell = new();
        bool quoted = false, blank = true;
        for (int i = 0; i < line.Length; i++)
        {
            char c = line[i];
            if (c == '"' && (quoted || blank || line[i - 1] is '"' or '='))
            {
                quoted = !quoted;
            }
            else if (!quoted && StartsTrailingComment(line, i))
            {
                break;
            }
            else if (!quoted && (c == separator || (separator == Spaces && c == '\t')))
            {
                EndCell();
            }
            else
            {
                cell.Append(c);
                blank &= char.IsWhiteSpace(c);
            }
        }

        EndCell();
        return cells[..(cells.FindLastIndex(text => text.Length > 0) + 1)];

        void EndCell()
        {
            string text = cell.ToString().Trim();
            if (separator == Spaces && cells.Count > 0 && LengthUnits.Parse(text) is not null && LengthUnits.Parse(cells[^1]) is null)
            {
                cells[^1] += $" {text}";
            }
            else if (separator != Spaces || text.Length > 0)
            {
                cells.Add(text);
            }

            cell.Clear();
            blank = true;
        }
    }

    // Only after a number, so that "Mic #1" stays a label.
    private static bool StartsTrailingComment(string line, int at) =>
        (line[at] is '#' or '%' || line.AsSpan(at).StartsWith("//", StringComparison.Ordinal))
        && line.AsSpan(0, at) is [.., ' ' or '\t'] before && before.ContainsAnyInRange('0', '9')
        && before.TrimEnd()[^1] is (>= '0' and <= '9') or 'm';
}
