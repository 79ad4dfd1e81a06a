using System.Globalization;

namespace ArrayVoice.Files;

/// <summary>A number as a person or a spreadsheet writes it: with a decimal point or comma, and perhaps a unit after it.</summary>
internal readonly record struct Coordinate(string Text, double Value, LengthUnit? Unit)
{
    public static Coordinate Zero { get; } = new("0", 0, null);

    /// <summary>The mark in a number such as 1,250, where it may as well separate thousands.</summary>
    public char? DoubtfulMark => Text.TrimStart('-', '+') is [>= '1' and <= '9', .., ',' or '.', _, _, _] and { Length: <= 7 } digits
        && digits.Count(char.IsAsciiDigit) == digits.Length - 1
        ? digits[^4]
        : null;

    public bool HasDecimalMark(char mark) =>
        DoubtfulMark is null && Text.LastIndexOfAny([',', '.']) is >= 0 and int at && Text[at] == mark;

    public static Coordinate? Parse(string cell)
    {
        // Spreadsheets keep a number as text with a leading apostrophe, or as ="0.1".
        string text = cell.Trim().TrimStart('=', '\'', '"').TrimEnd('\'', '"');
        int end = text.Length;
        while (end > 0 && char.IsAsciiLetter(text[end - 1]))
        {
            end--;
        }

        LengthUnit? unit = LengthUnits.Parse(text[end..]);
        if (end < text.Length && unit is null)
        {
            return null;
        }

        text = text[..end].Trim();
        if (text is ['-' or '+', ' ', ..])
        {
            text = text[0] + text[1..].TrimStart();
        }

        return double.TryParse(WithDecimalPoint(text), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? new Coordinate(text, value, unit)
            : null;
    }

    // With both marks, as in 1,250.5 or 1.250,5, the first separates thousands.
    private static string WithDecimalPoint(string text)
    {
        int first = text.IndexOfAny([',', '.']), last = text.LastIndexOfAny([',', '.']);
        bool grouped = last == first + 4 && text[first] != text[last] && text.TrimStart('-', '+')[0] is >= '1' and <= '9';
        return (grouped && first > 0 ? text.Remove(first, 1) : text).Replace(',', '.');
    }
}

/// <summary>One microphone as a file gives it. <paramref name="Row"/> counts the file's lines from 1.</summary>
internal sealed record WrittenPosition(int Row, Coordinate[] Coordinates);
