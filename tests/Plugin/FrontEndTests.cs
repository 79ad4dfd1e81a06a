using System.Diagnostics;
using ArrayVoice.Files;

namespace ArrayVoice.Tests.Plugin;

/// <summary>The built command, the bundle in arrayvoice-host, and the bundle in Ardour, on one take.</summary>
public sealed class FrontEndTests : IDisposable
{
    private const int RateHz = 48_000;
    private const double SameDb = 100;

    private readonly ScratchFolder folder = new();

    public FrontEndTests() => WavFile.Write(Input, Takes.Talker(5, seconds: 2.01, RateHz, lagSamples: 3), RateHz);

    private string Input => folder["a take & more.wav"];

    private string Output => folder["out.wav"];

    [Theory]
    [MemberData(nameof(Takes.Modes), MemberType = typeof(Takes))]
    public void TheHostAtEveryBlockSizeGivesTheCommandsSamples(string mode)
    {
        float[] expected = Render("--mode", mode, "--tau", "0.37", "--spacing", "0.043");
        string[] settings = ["--set", $"mode={mode}", "--set", "Tau=370 ms", "--set", "Array=Line", "--set", "Spacing=0.043"];
        Assert.All(["1", "63", "735", "4096"], block => Assert.Equal(expected, Host(["--block", block, .. settings])));
    }

    [Fact]
    public void APresetFromTheCommandGivesTheSameSamplesInTheHost()
    {
        string saved = folder["saved.vstpreset"];
        float[] expected = Render("--preset", "paper", "--channels", "5,4,2", "--save-preset", saved);
        Assert.Equal(expected, Host("--preset", saved));
        Assert.Equal(Render("--preset", saved, "--mix", "50"), Host("--set", "Mix=50", "--preset", saved));
    }

    [Fact]
    public void TheBundleRunsWithAnEmptyEnvironmentAndNoDotnet()
    {
        ProcessStartInfo start = new(Repository.Built("arrayvoice-host"), [Track.Bundle, Input, "-o", Output]);
        start.Environment.Clear();
        start.Environment["DOTNET_ROOT"] = start.Environment["PATH"] = folder.Root;
        Assert.Equal(Result(Command.Run(start)), Render());
    }

    [Fact]
    public void ArdourGivesTheCommandsSamples() => AssertSame(Render(), Ardour());

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AMonoOrAStereoTrackInArdourHasTheVoiceOnEveryChannel(int channels)
    {
        WavFile.Write(Input, Takes.Talker(channels, seconds: 1.01, RateHz, lagSamples: 3), RateHz);
        float[] voice = Render();
        float[][] bounced = ArdoursChannels([]);
        Assert.Equal(channels, bounced.Length);
        Assert.All(bounced, channel => AssertSame(voice, channel));
    }

    [Fact]
    public void AFourChannelTrackInArdourHasTheVoiceOnlyOnTheChannelThatItsPannerCentres()
    {
        WavFile.Write(Input, Takes.Talker(4, seconds: 1.01, RateHz, lagSamples: 3), RateHz);
        float[][] bounced = ArdoursChannels([]);
        AssertSame(Render(), bounced[0]);
        Assert.Equal([0, 0, 0], bounced[1..].Select(channel => Takes.Peak(channel)));
    }

    [Fact]
    public void ATrackThatForgetsBouncesTheSameInArdourAfterItHasPlayed()
    {
        WavFile.Write(Input, Takes.Talker(2, seconds: 1.01, RateHz, lagSamples: 3), RateHz);
        AssertSame(Render(), ArdoursChannels(["--play"], "0,Memory,1")[0]);
    }

    [Fact]
    public void ATrackThatKeepsItsMemoryBouncesInArdourAsASecondPlayDoes()
    {
        // Real speech: of bursts of noise the network is unsure, and where Ardour happens to stop then sways it.
        string speech = Path.Combine(Repository.Root, "installer", "example", "speech.wav"), scene = folder["scene"];
        Command.Run(Repository.Built("arrayvoice"), "simulate", speech, "-o", scene, "--duration", "3", "--rate", $"{RateHz}").Succeeded();
        File.Copy(Path.Combine(scene, "mix.wav"), Input, overwrite: true);
        float[] second = Host("--plays", "2"), bounced = ArdoursChannels(["--play"])[0][..second.Length];
        Assert.InRange(Signals.AgreementDb(second, bounced), Signals.AgreementDb(second, Render()) + 6, double.PositiveInfinity);
    }

    [Fact]
    public void StemsReachFourOutputsInArdour()
    {
        WavFile.Write(Input, Takes.Talker(4, seconds: 1.01, RateHz, lagSamples: 3), RateHz);
        Command.Run(Repository.Built("arrayvoice"), "render", Input, "-o", Output, "--stems", "--rig", "close").Succeeded();
        float[][] stems = WavFile.Read(Output).Channels, bounced = ArdoursChannels([], "0,Rig,2", "0,Outputs,1");
        Assert.Equal(4, bounced.Length);
        Assert.All(bounced, (channel, index) => AssertSame(stems[index], channel));
        Assert.All(bounced, channel => Assert.NotEqual(0, Takes.Peak(channel)));
    }

    [Fact]
    public void ArdourPlaysAutomatedTauModeAndSpacingAsTheHostDoes()
    {
        // Ardour's track bounce moves each point back to the start of its block of 8192 samples.
        static double Moved(double seconds) => Math.Floor(seconds * RateHz / 8192) * 8192 / RateHz;
        File.WriteAllLines(folder["moves.csv"], [
            "0,Mode,Instantaneous", "0,Array,Line", "0,Tau,1", "0,Spacing,0.08",
            $"{Moved(0.5)},Tau,0.05", $"{Moved(1)},Spacing,0.02", $"{Moved(1.5)},Mode,MVDR"]);
        float[] expected = Host("--automate", folder["moves.csv"]);
        float[] bounced = Ardour("0,Mode,1", "0,Array,1", "0,Tau,1", "0,Spacing,0.08", "0.5,Tau,0.05", "1,Spacing,0.02", "1.5,Mode,3");
        AssertSame(expected, bounced);
        Assert.True(Signals.AgreementDb(Render("--mode", "Instantaneous", "--tau", "1", "--spacing", "0.08"), bounced) < 40);
    }

    public void Dispose() => folder.Dispose();

    private static void AssertSame(float[] expected, float[] actual)
    {
        double agreementDb = Signals.AgreementDb(expected, actual);
        TestContext.Current.TestOutputHelper?.WriteLine($"agreement: {agreementDb:F1} dB");
        Assert.InRange(agreementDb, SameDb, double.PositiveInfinity);
    }

    private float[] Render(params string[] flags) =>
        Result(Command.Run(Repository.Built("arrayvoice"), ["render", Input, "-o", Output, .. flags]));

    private float[] Host(params string[] flags) =>
        Result(Command.Run(Repository.Built("arrayvoice-host"), [Track.Bundle, Input, "-o", Output, .. flags]));

    private float[] Ardour(params string[] points) => ArdoursChannels([], points)[0];

    private float[][] ArdoursChannels(string[] flags, params string[] points)
    {
        Repository.Tool("ardour7-lua");
        string script = Path.Combine(Repository.Root, "host-test", "ardour", "bounce.sh");
        Command.Run(script, ["--all", .. flags, Track.Bundle, Input, folder["ardour.wav"], .. points]).Succeeded();
        return [.. Directory.GetFiles(folder.Root, "ardour.*.wav").Order().Select(path => Assert.Single(WavFile.Read(path).Channels))];
    }

    private float[] Result(Command command)
    {
        command.Succeeded();
        float[] samples = Assert.Single(WavFile.Read(Output).Channels);
        File.Delete(Output);
        return samples;
    }
}
