using System.Globalization;

namespace ArrayVoice.Files;

/// <summary>Finds the positions in a text table: its separator, its header, and which rows and columns hold coordinates.</summary>
internal sealed class GeometryTable
{
    private const int MaxLines = 10_000, MaxLineLength = 4096;
    private const string RowRemedy = "Give one microphone a row, as x,y or x,y,z";

    private readonly string name;
    private readonly char separator;
    private readonly TableHeader? header;
    private readonly List<TableRow> microphones;
    private readonly LengthUnit? statedUnit;

    private GeometryTable(string[] lines, string name)
    {
        this.name = name;
        (separator, List<TableRow> rows) = Split(lines);
        header = FindHeader(rows);
        microphones = FindMicrophones([.. rows.Where(row => !row.IsComment && row.Number > (header?.Row.Number ?? 0))]);
        TableRow[] preamble = [.. rows.TakeWhile(row => row != microphones[0])];
        if (header is null && preamble.FirstOrDefault(TableHeader.NamesAngles) is TableRow polar)
        {
            throw new FileException(name, $"row {polar.Number} names angles", "Give x, y and z instead");
        }

        // The nearer the numbers, the more a statement counts. A row of units may stand under the header.
        statedUnit = preamble.Reverse().Select(row => TableHeader.StatedUnit(row) ?? RowOfUnits(row)).FirstOrDefault(unit => unit is not null);
    }

    public static List<WrittenPosition> Parse(string text, string name, LengthUnit? givenUnit)
    {
        string[] lines = text.ReplaceLineEndings("\n").Split('\n');
        if (lines.Length > MaxLines || lines.Any(line => line.Length > MaxLineLength))
        {
            throw new FileException(name, $"it has over {MaxLines} rows, or a row of over {MaxLineLength} characters", RowRemedy);
        }

        return new GeometryTable(lines, name).Positions(givenUnit);
    }

    /// <summary>The right separator leaves the most rows of numbers, then the fewest other cells, then the most even rows.</summary>
    private static (char Separator, List<TableRow> Rows) Split(string[] lines) => "\t;|, "
        .Select(separator => (separator, Rows: lines.Select((line, i) => new TableRow(i + 1, line, separator)).Where(row => row.Cells.Count > 0).ToList()))
        .MinBy(split => (
            -split.Rows.Count(row => row.HasNumbers),
            split.Rows.Where(row => row.HasNumbers).Sum(row => row.WordCount),
            split.Rows.Where(row => row.HasNumbers).DistinctBy(row => row.Cells.Count).Count()));

    private static LengthUnit? RowOfUnits(TableRow row) =>
        row.Cells.Select(LengthUnits.Parse).OfType<LengthUnit>().ToArray() is [LengthUnit first, _, ..] units && units.All(unit => unit == first)
            ? first
            : null;

    private TableHeader? FindHeader(List<TableRow> rows)
    {
        // Text with numbers in it may be a title, but a row of numbers alone has begun the table.
        TableHeader? found = null;
        foreach (TableRow row in rows.TakeWhile(row => !row.HasNumbers || (row.WordCount > 0 && found is null)))
        {
            if (TableHeader.Recognise(row, name) is TableHeader candidate && (found is null || found.Row.IsComment || !row.IsComment)
                && rows.Any(later => later.Number > row.Number && later.HasNumbers))
            {
                found = candidate;
            }
        }

        return found;
    }

    private List<TableRow> FindMicrophones(List<TableRow> rows)
    {
        TableRow usual = rows.Where(row => row.HasNumbers).GroupBy(row => (row.Cells.Count, row.NumberColumns.Length))
            .MaxBy(shape => (shape.Count(), -shape.First().WordCount))?.First()
            ?? throw new FileException(name, "it holds no rows of coordinates", RowRemedy);
        bool IsProse(TableRow row) => row.NumberColumns.Length == 0
            || (separator == TableRow.Spaces && row.WordCount >= Math.Max(2, row.NumberColumns.Length) && !row.NumberColumns.SequenceEqual(usual.NumberColumns)
                && row.NumberColumns.Length < Math.Max(3, usual.NumberColumns.Length));
        bool IsTitle(TableRow row) => IsProse(row) || (header is null && !row.HasNumbers && row.WordCount > 0 && row.Cells.Count != usual.Cells.Count);
        bool IsMistyped(TableRow row) => row.Cells.Count == usual.Cells.Count && separator != TableRow.Spaces && row.Text != header?.Row.Text;
        return [.. rows.SkipWhile(IsTitle).Where(row => !IsProse(row) || IsMistyped(row))];
    }

    private List<WrittenPosition> Positions(LengthUnit? givenUnit)
    {
        bool linesUp = header is not null && microphones.All(row => separator == TableRow.Spaces
            ? row.Cells.Count == header.Row.Cells.Count
            : row.NumberColumns.All(column => column < header.Row.Cells.Count));
        List<int[]> columns = linesUp ? [.. microphones.Select(_ => header!.AxisColumns)] : ColumnsByPlace(statedUnit ?? givenUnit);
        List<WrittenPosition> positions = [.. microphones.Zip(columns, Position)];
        int labelColumn = (linesUp ? header!.ChannelColumn : null) ?? microphones[0].Cells.FindIndex(cell => cell.Any(char.IsAsciiDigit));
        return columns[0].Contains(labelColumn) ? positions : InLabelOrder(positions, labelColumn);
    }

    private WrittenPosition Position(TableRow row, int[] columns)
    {
        LengthUnit? rowUnit = row.Cells.Skip(columns.Max()).Select(LengthUnits.Parse).FirstOrDefault(unit => unit is not null);
        LengthUnit? anyAxisUnit = Enumerable.Range(0, columns.Length).Select(axis => header?.Unit(axis)).FirstOrDefault(unit => unit is not null);
        return new WrittenPosition(row.Number, [.. columns.Select(Read), .. Enumerable.Repeat(Coordinate.Zero, 3 - columns.Length)]);

        Coordinate Read(int column, int axis)
        {
            string cell = row.Cells.ElementAtOrDefault(column) ?? "";
            if (cell.Length == 0 && axis == 2 && microphones.All(other => string.IsNullOrEmpty(other.Cells.ElementAtOrDefault(column))))
            {
                return Coordinate.Zero;
            }

            Coordinate number = row.Numbers.ElementAtOrDefault(column) ?? throw (cell.Length == 0
                ? new FileException(name, $"row {row.Number} has no {"xyz"[axis]}", "Fill it in, with 0 if that is meant")
                : GeometryFile.NotANumber(name, row.Number, cell));
            return number with { Unit = number.Unit ?? header?.Unit(axis) ?? rowUnit ?? anyAxisUnit ?? statedUnit };
        }
    }

    /// <summary>Where no header lines up with the rows: two or three numbers side by side, after any label or index.</summary>
    private List<int[]> ColumnsByPlace(LengthUnit? unit)
    {
        TableRow usual = microphones.GroupBy(row => row.NumberColumns.Length).MaxBy(rows => (rows.Count(), rows.Key))!.First();
        if (microphones.Find(row => separator == TableRow.Spaces
            ? row.NumberColumns.Length != usual.NumberColumns.Length
            : !row.NumberColumns.SequenceEqual(usual.NumberColumns)) is TableRow odd)
        {
            throw usual.NumberColumns.Select(odd.Cells.ElementAtOrDefault).FirstOrDefault(IsWord) is string cell
                ? GeometryFile.NotANumber(name, odd.Number, cell)
                : new FileException(name, $"row {odd.Number} does not have its numbers in the columns where row {usual.Number} has", RowRemedy);
        }

        int skipped = StartsWithIndex(usual, unit) ? 1 : 0, count = usual.NumberColumns.Length - skipped;
        if (count is < 2 or > 3 || count != (header?.AxisColumns.Length ?? count))
        {
            string hint = separator == ',' && count > 3 ? "; with decimal commas, separate the columns by semicolons" : "";
            throw new FileException(name, $"row {usual.Number} has {usual.NumberColumns.Length} numbers", $"{RowRemedy}, under a header{hint}");
        }

        if (microphones.SelectMany(row => row.Cells[row.NumberColumns[skipped]..row.NumberColumns[^1]].Where(IsWord).Select(cell => (row, cell)))
            .FirstOrDefault() is (TableRow broken, string word))
        {
            throw GeometryFile.NotANumber(name, broken.Number, word);
        }

        int[] places = [.. header?.AxisColumns.Select(column => header.AxisColumns.Count(other => other < column)) ?? Enumerable.Range(0, count)];
        return [.. microphones.Select(row => places.Select(place => row.NumberColumns[skipped + place]).ToArray())];

        static bool IsWord(string? cell) => !string.IsNullOrEmpty(cell) && Coordinate.Parse(cell) is null;
    }

    private bool StartsWithIndex(TableRow usual, LengthUnit? unit)
    {
        int count = usual.NumberColumns.Length;
        if (count < 3 || !AreConsecutive([.. microphones.Select(row => row.Numbers[row.NumberColumns[0]]!.Value.Text.TrimEnd('.'))]))
        {
            return false;
        }

        if (count > 3 || header is not null)
        {
            return count > (header?.AxisColumns.Length ?? 3);
        }

        // 1, 2, 3 in the first of three columns: an index, unless the rows differ in nothing else or that is a likely spacing.
        bool restDiffers = microphones.DistinctBy(row => (Value(row, 1), Value(row, 2))).Count() == microphones.Count;
        return restDiffers && unit is LengthUnit.Centimetres or LengthUnit.Inches
            ? throw new FileException(name, $"from row {microphones[0].Number} the first column may be an index or x", "Add a header such as mic,x,y")
            : restDiffers;

        static double Value(TableRow row, int place) => row.Numbers[row.NumberColumns[place]]!.Value.Value;
    }

    /// <summary>Rows that are numbered (3, 1, 2 or "Mic 3", "Mic 1", "Mic 2") go in the order of their numbers.</summary>
    private List<WrittenPosition> InLabelOrder(List<WrittenPosition> positions, int column)
    {
        string[] labels = [.. microphones.Select(row => row.Cells.ElementAtOrDefault(column) ?? "")];
        string prefix = string.Concat(labels[0].TakeWhile(c => !char.IsAsciiDigit(c)));
        string[] numbers = [.. labels.Select(label => label.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) ? label[prefix.Length..] : "")];
        return AreConsecutive(numbers)
            ? [.. positions.Zip(numbers).OrderBy(pair => int.Parse(pair.Second, CultureInfo.InvariantCulture)).Select(pair => pair.First)]
            : positions;
    }

    private static bool AreConsecutive(string[] texts)
    {
        int[] numbers = [.. texts.Select(text => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1).Order()];
        return numbers[0] >= 0 && numbers.Index().All(entry => entry.Item - numbers[0] == entry.Index);
    }
}
