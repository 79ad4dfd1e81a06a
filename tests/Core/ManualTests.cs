using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

public class ManualTests
{
    /// <summary>With ARRAYVOICE_UPDATE_DOCS=1 it writes the table instead of failing on a stale one.</summary>
    [Fact]
    public void TheManualsTableOfParametersIsTheProducts()
    {
        string path = Path.Combine(Repository.Root, "docs", "parameters.md"), page = File.ReadAllText(path);
        int start = page.IndexOf("| Parameter |", StringComparison.Ordinal), end = page.IndexOf("\n\n", start, StringComparison.Ordinal);
        string table = string.Join(
            '\n',
            ["| Parameter | Flag | Values | Default | Acts in | Does |", "|---|---|---|---|---|---|", .. ParameterTable.All.Select(Row)]);
        if (Environment.GetEnvironmentVariable("ARRAYVOICE_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, page[..start] + table + page[end..]);
            return;
        }

        Assert.Equal(table, page[start..end]);
    }

    private static string Row(Parameter row) =>
        $"| {row.Title} | {(row.Flag is null ? "" : $"`{row.Flag}`")} | {row.Range} | "
        + $"{row.Format(row.Default)} | {row.ActsIn} | {row.Help} |";
}
