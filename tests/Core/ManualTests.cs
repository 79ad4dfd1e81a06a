using System.Text.RegularExpressions;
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

    [Fact]
    public void EveryRelativeLinkAndAnchorResolves()
    {
        string[] pages =
        [
            .. Directory.GetFiles(Repository.Root, "*.md"),
            .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories),
        ];
        (string Page, string Target)[] links =
        [
            .. pages.SelectMany(page => Regex.Matches(Prose(page), @"\]\((?!\w+:)([^)\s]+)").Select(link => (page, link.Groups[1].Value))),
        ];
        Assert.NotEmpty(links);
        string[] broken = [.. links.Where(link => !Resolves(link.Page, link.Target)).Select(link => $"{link.Page}: {link.Target}")];
        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#', 2);
        string path = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, Uri.UnescapeDataString(parts[0]));
        return Path.Exists(path) && (parts.Length == 1 || Anchors(path).Contains(parts[1]));
    }

    // As GitHub makes them: lower case, no punctuation, a hyphen for each space.
    private static IEnumerable<string> Anchors(string page) => Regex.Matches(Prose(page), "(?m)^#+ (.+)$")
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    private static string Prose(string page) => Regex.Replace(File.ReadAllText(page), "(?s)```.*?```", "");

    private static string Row(Parameter row) =>
        $"| {row.Title} | {(row.Flag is null ? "" : $"`{row.Flag}`")} | {row.Range} | "
        + $"{row.Format(row.Default)} | {row.ActsIn} | {row.Help} |";
}
