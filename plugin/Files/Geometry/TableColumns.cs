using System.Globalization;

namespace ArrayVoice.Files;

/// <summary>Finds the coordinates in the microphones' rows of a table, their units, and the order of the rows.</summary>
internal sealed class TableColumns(string name, List<TableRow> microphones, TableHeader? header, LengthUnit? statedUnit)
{
    private readonly char separator = microphones[0].Separator;

    public List<WrittenPosition> Positions(LengthUnit? givenUnit)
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
        LengthUnit? anyAxisUnit =
            Enumerable.Range(0, columns.Length).Select(axis => header?.Unit(axis)).FirstOrDefault(unit => unit is not null);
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
                : new FileException(
                    name,
                    $"row {odd.Number} does not have its numbers in the columns where row {usual.Number} has",
                    GeometryTable.RowRemedy);
        }

        int skipped = StartsWithIndex(usual, unit) ? 1 : 0, count = usual.NumberColumns.Length - skipped;
        if (count is < 2 or > 3 || count != (header?.AxisColumns.Length ?? count))
        {
            string hint = separator == ',' && count > 3 ? "; with decimal commas, separate the columns by semicolons" : "";
            throw new FileException(
                name, $"row {usual.Number} has {usual.NumberColumns.Length} numbers", $"{GeometryTable.RowRemedy}, under a header{hint}");
        }

        foreach (TableRow row in microphones)
        {
            if (row.Cells[row.NumberColumns[skipped]..row.NumberColumns[^1]].Find(IsWord) is string word)
            {
                throw GeometryFile.NotANumber(name, row.Number, word);
            }
        }

        int[] places =
            [.. header?.AxisColumns.Select(column => header.AxisColumns.Count(other => other < column)) ?? Enumerable.Range(0, count)];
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
            ? throw new FileException(
                name, $"from row {microphones[0].Number} the first column may be an index or x", "Add a header such as mic,x,y")
            : restDiffers;

        static double Value(TableRow row, int place) => row.Numbers[row.NumberColumns[place]]!.Value.Value;
    }

    /// <summary>Rows that are numbered (3, 1, 2 or "Mic 3", "Mic 1", "Mic 2") go in the order of their numbers.</summary>
    private List<WrittenPosition> InLabelOrder(List<WrittenPosition> positions, int column)
    {
        string[] labels = [.. microphones.Select(row => row.Cells.ElementAtOrDefault(column) ?? "")];
        string prefix = string.Concat(labels[0].TakeWhile(c => !char.IsAsciiDigit(c)));
        string[] numbers =
            [.. labels.Select(label => label.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) ? label[prefix.Length..] : "")];
        return AreConsecutive(numbers)
            ? [.. positions.Zip(numbers).OrderBy(pair => int.Parse(pair.Second, CultureInfo.InvariantCulture)).Select(pair => pair.First)]
            : positions;
    }

    private static bool AreConsecutive(string[] texts)
    {
        int[] numbers = [.. texts.Select(text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1).Order()];
        return numbers[0] >= 0 && numbers.Index().All(entry => entry.Item - numbers[0] == entry.Index);
    }
}
