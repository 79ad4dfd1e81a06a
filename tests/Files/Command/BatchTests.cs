using System.Text.Json.Nodes;
using static ArrayVoice.Tests.Files.Riff;

namespace ArrayVoice.Tests.Files;

public sealed class BatchTests : CommandTest
{
    public BatchTests()
    {
        Folder.Put("card/poly.WAV", Float(Audio));
        Array.ForEach([0, 1, 2], channel => Folder.Put($"card/day 2/T001_Tr{channel + 1}.WAV", Float([Audio[channel]])));
    }

    [Fact]
    public void NamesAreKeptSiblingsAreGroupedAndABadTakeStopsNothing()
    {
        Folder.Put("card/broken.wav", []);
        Command result = Run("render card -o clean --jobs 2");

        Assert.Equal(1, result.ExitCode);
        Assert.Matches("failed: card.broken.wav: it is empty(.|\\n)*3 takes in .*: 2 rendered, 1 failed", result.Error);
        Assert.DoesNotContain('\e', result.Error);
        Assert.Equal(["day 2", "day 2/T001.WAV", "poly.WAV"], Listing("clean"));
        Assert.All(["clean/poly.WAV", "clean/day 2/T001.WAV"], name => Assert.Equal(Render("take.wav"), Voice(name)));
    }

    [Fact]
    public void ARerunSkipsWhatIsDoneAndReportsWhatIsStale()
    {
        Run("render take.wav -o card/earlier.wav").Succeeded();
        Assert.Equal((0, "rendered rendered"), Statuses(""));
        byte[] first = System.IO.File.ReadAllBytes(Folder["card/clean/poly.WAV"]);
        Assert.Equal((0, "skipped skipped"), Statuses(""));
        Assert.Equal((3, "stale stale"), Statuses(" --tau 2"));
        Assert.Equal((3, "stale stale"), Statuses(" --format 24"));

        Folder.Put("card/poly.WAV", Float(Noise(3, Audio[0].Length, seed: 7)));
        System.IO.File.Delete(Folder["card/clean/day 2/T001.WAV"]);
        Assert.Equal((3, "stale rendered"), Statuses(""));
        Assert.Equal(first, System.IO.File.ReadAllBytes(Folder["card/clean/poly.WAV"]));
        Assert.Equal((0, "rendered rendered"), Statuses(" --force"));
        Assert.Equal((0, "skipped skipped"), Statuses(""));
    }

    [Fact]
    public void ListedFilesGoToAFolderWithAReportEach()
    {
        Run("render take.wav card/poly.WAV -o clean/ --report pictures").Succeeded();
        Assert.Equal(["poly.WAV", "take.wav"], Listing("clean"));
        Assert.Equal(["poly.png", "take.png"], Listing("pictures"));
    }

    // The output folder lies inside the input's, and like any earlier render must not be taken for more takes.
    private (int ExitCode, string Statuses) Statuses(string flags)
    {
        Command result = Run($"render card -o card/clean --json{flags}");
        JsonArray takes = JsonNode.Parse(result.Output)!["takes"]!.AsArray();
        return (result.ExitCode, string.Join(' ', takes.Select(take => (string?)take!["status"])));
    }
}
