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

    /// <summary>The rows in order of time; those of one time keep the file's order.</summary>
    public static List<AutomationRow> Read(string path)
    {
        List<AutomationRow> rows = [];
        string[] lines = TextFile.Read(path, MaxBytes, "automation").ReplaceLineEndings("\n").Split('\n');
        bool headerAllowed = true;
        for (int number = 1; number <= lines.Length; number++)
        {
            List<string> cells = Cells(lines[number - 1]);
            if (cells.Count == 0 || cells[0].StartsWith('#'))
            {
                continue;
            }

            bool timed = double.TryParse(cells[0].Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds);
            bool header = headerAllowed && !timed && cells.Count == 3 && !cells[0].Any(char.IsAsciiDigit);
            headerAllowed = false;
            if (header)
            {
                continue;
            }

            string? fault = cells.Count != 3 ? $"has {cells.Count} {(cells.Count == 1 ? "cell" : "cells")}, not 3"
                : !timed || !double.IsFinite(seconds) || seconds < 0 ? $"starts with \"{cells[0]}\", which is not a time"
                : null;
            rows.Add(fault is null ? new(number, seconds, cells[1], cells[2]) : throw new FileException(path, $"line {number} {fault}", Remedy));
        }

        return rows.Count > 0 ? [.. rows.OrderBy(row => row.Seconds)] : throw new FileException(path, "it holds no points", Remedy);
    }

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
