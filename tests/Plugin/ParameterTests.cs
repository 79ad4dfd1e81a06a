namespace ArrayVoice.Tests.Plugin;

public sealed unsafe class ParameterTests
{
    private static readonly float[][] Input = Takes.Talker(4);

    [Fact]
    public void TextGoesBothWays()
    {
        using Track track = new();
        PluginParameters parameters = track.Plugin.Parameters;
        foreach (PluginParameter parameter in parameters.All)
        {
            foreach (string text in Enumerable.Range(0, 101).Select(step => parameters.Format(parameter.Id, step / 100.0)))
            {
                Assert.Equal(text, parameters.Format(parameter.Id, Assert.NotNull(parameters.Parse(parameter.Id, text))));
            }

            Assert.All(["", "loud", "NaN", "1e99", new string('9', 500)], text => Assert.Null(parameters.Parse(parameter.Id, text)));
        }
    }

    [Fact]
    public void ANewInstanceShowsItsDefaults()
    {
        using Track track = new();
        Assert.All(track.Plugin.Parameters.All, parameter => Assert.Equal(parameter.Default, track.Plugin.Parameters.Get(parameter.Id)));
    }

    [Theory]
    [MemberData(nameof(Takes.Modes), MemberType = typeof(Takes))]
    public void EveryParameterSurvivesBothEndsAndSteppingDuringPlayback(string mode)
    {
        float[][] input = Takes.Talker(4, seconds: 0.45);
        using Track track = new();
        foreach (PluginParameter parameter in track.Plugin.Parameters.All)
        {
            track.Start(input.Length).Set($"Mode={mode}", "Array=Line", "Steering=Manual");
            double[] values = [0, 1, 0, 0.25, 0.5, 0.75, 1, parameter.Default];
            int[] samples = [0, 2000, 4000, 4500, 5000, 5500, 6000, 7000];
            Array.ForEach([.. samples.Zip(values)], point => track.Automate(new AutomationPoint(point.First, parameter.Id, point.Second)));
            Assert.True(track.Play(input)[0].All(float.IsFinite), parameter.Title);
        }
    }

    [Theory]
    [InlineData("Tau=0.02 s")]
    [InlineData("Mode=MVDR")]
    [InlineData("Spacing=0.02 m")]
    public void AnAutomatedValueTakesOverFromItsPointOn(string change)
    {
        const int At = 8000;
        string[] start = ["Mode=Instantaneous", "Array=Line", "Steering=Manual", "Azimuth=-20"];
        float[][] input = Takes.Talker(4, seconds: 2);
        float[] before = Track.Render(input, start), after = Track.Render(input, [.. start, change]);
        using Track track = Track.Started(input.Length).Set(start).Automate(At, change);
        float[] automated = track.Play(input)[0];

        Assert.Equal(before[..At], automated[..At]);
        double EndAgreementDb(float[] other) => Signals.AgreementDb(other.AsSpan(^8000), automated.AsSpan(^8000));
        Assert.True(EndAgreementDb(before) < 40, "the change has no effect");
        Assert.True(EndAgreementDb(after) > EndAgreementDb(before) + 6);
    }

    [Fact]
    public void ParametersStartAtTheirValues()
    {
        float[] loud = Track.Render(Input), quiet = Track.Render(Input, "Output=-20 dB");
        Assert.True(Signals.AgreementDb([.. loud.Select(sample => sample / 10)], quiet) > 120);
    }

    [Fact]
    public void MixZeroIsTheDelayedReferenceAndHalfIsTheMean()
    {
        using Track track = Track.Started(Input.Length).Set("Mix=0", "Reference=3");
        float[] dry = track.Play(Input)[0], wet = Track.Render(Input, "Reference=3");
        Assert.Equal(Takes.Delayed(Input[2], track.Plugin.LatencySamples), dry);
        Assert.True(Signals.AgreementDb([.. dry.Zip(wet, (x, y) => (x + y) / 2)], Track.Render(Input, "Reference=3", "Mix=50")) > 100);
    }

    [Fact]
    public void BypassFadesToTheDelayedReference()
    {
        const int At = 6000, FadeSamples = 1000;
        using Track track = Track.Started(Input.Length).Set("Output=-12 dB").Automate(At, "Bypass=on");
        float[] output = track.Play(Input)[0], voice = Track.Render(Input, "Output=-12 dB");
        int latency = track.Plugin.LatencySamples;
        float[] reference = Takes.Delayed(Input[0], latency);

        Assert.Equal(voice[..At], output[..At]);
        Assert.Equal(reference[(At + latency + FadeSamples)..], output[(At + latency + FadeSamples)..]);
        int between = Enumerable.Range(At, latency + FadeSamples).Count(i => output[i] != voice[i] && output[i] != reference[i]);
        Assert.True(between > Takes.RateHz / 100, "the switch takes under 10 ms, which clicks");
    }

    [Fact]
    public void AFlushDeliversParametersWithoutAudio()
    {
        using Track track = Track.Started(Input.Length);
        using AudioBlock flush = new([], [], 0, Takes.RateHz);
        (uint id, double value) = track.Plugin.Parameters.Resolve("Mode", "Smooth", "the test");
        flush.Changes.Add(id, 0, value);
        flush.Data->Inputs = flush.Data->Outputs = null;
        track.Plugin.Process(flush, 0);
        Assert.Equal("Smooth", track.Text("Mode"));
        Assert.Equal(Track.Render(Input, "Mode=Smooth"), track.Play(Input)[0]);
    }

    [Fact]
    public void DuringPlaybackTheControllerChangesWhatIsSavedAndNotTheSound()
    {
        using Track track = Track.Started(Input.Length), reopened = new();
        (uint id, double value) = track.Plugin.Parameters.Resolve("Output", "-6 dB", "the test");
        track.Plugin.Parameters.Show(id, value);
        Assert.Equal(Track.Render(Input), track.Play(Input)[0]);
        Assert.True(reopened.Plugin.TryLoadState(track.Plugin.SaveState()));
        Assert.Equal("-6 dB", reopened.Text("Output"));
    }

    [Fact]
    public void WhileInactiveTheControllerChangesTheSound()
    {
        using Track track = new();
        (uint id, double value) = track.Plugin.Parameters.Resolve("Output", "-6 dB", "the test");
        track.Plugin.Parameters.Show(id, value);
        Assert.Equal(Track.Render(Input, "Output=-6 dB"), track.Start(Input.Length).Play(Input)[0]);
    }

    [Fact]
    public void OddPointsDoNoHarm()
    {
        using Track track = Track.Started(Input.Length);
        using AudioBlock block = new([Input.Length], [1], 64, Takes.RateHz);
        uint Id(string title) => track.Plugin.Parameters.All.Single(parameter => parameter.Title == title).Id;
        block.Changes.Add(9999, 0, 1);
        block.Changes.Add(Id("Mix"), 10, double.NaN);
        block.Changes.Add(Id("Tau"), -5, 7);
        block.Changes.Add(Id("Output"), int.MaxValue, double.NegativeInfinity);
        block.Changes.Add(Id("Azimuth"), 50, 0);
        block.Changes.Add(Id("Azimuth"), 20, 0.75);
        track.Plugin.Process(block, 64);
        Assert.Equal(["100 %", "20 s", "-24 dB", "90°"],
            [track.Text("Mix"), track.Text("Tau"), track.Text("Output"), track.Text("Azimuth")]);
    }
}
