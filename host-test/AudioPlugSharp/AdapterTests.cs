namespace ArrayVoice.AudioPlugSharp.Tests;

public sealed class AdapterTests
{
    private const int RateHz = 16_000;

    private static readonly float[] Voice = [.. Signals.Noise(RateHz + 8, 1).Select((sample, i) => i % 5000 < 3000 ? sample : 0)];

    private static readonly float[][] Input =
        [.. Enumerable.Range(0, 6).Select(m => Signals.Noise(RateHz, 2 + m, 0.01f).Select((hiss, i) => hiss + Voice[i + m]).ToArray())];

    [Fact]
    public void ItOffersSixteenMicrophonesOneOutputAndTheTable()
    {
        Bridge bridge = new();
        Assert.Equal(16, bridge.Plugin.Processor.InputPorts.Sum(port => port.NumChannels));
        Assert.Equal(1u, Assert.Single(bridge.Plugin.Processor.OutputPorts).NumChannels);
        Assert.Equal(
            ParameterTable.All.Select(row => (row.Title, row.Format(row.Default))),
            bridge.Plugin.Processor.Parameters.Select(parameter => (parameter.Name, parameter.DisplayValue)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(735)]
    [InlineData(4096)]
    public void AutomatedTauModeAndGeometryGiveTheProcessorsSamplesWithoutAllocating(int blockSamples)
    {
        (ParameterId Id, double Plain, int Sample)[] points =
            [(ParameterId.Array, 1, 0), (ParameterId.Tau, 0.1, 4000), (ParameterId.Spacing, 0.02, 3000), (ParameterId.Mode, 2, 9001)];
        Bridge bridge = new();
        Array.ForEach(points, point => bridge.Automate(point.Id, point.Plain, point.Sample));

        float[] output = bridge.Play(Input, blockSamples);
        Assert.Equal(Render(Settings.Default, points), output);
        Assert.NotEqual(Render(Settings.Default), output);
        Assert.Equal(0, bridge.BytesAllocated);
    }

    [Fact]
    public void StateIsTheBundlesAndADamagedOneChangesNothing()
    {
        Settings settings = Presets.Find("paper")!.Settings.With(ArraySetup.None.WithChannelMap([5, 0, 2]));
        Bridge first = new(), second = new();
        first.Plugin.Processor.RestoreState(StateFormat.Write(settings));
        byte[] saved = first.Plugin.Processor.SaveState();
        second.Plugin.Processor.RestoreState(saved);
        second.Plugin.Processor.RestoreState(saved[..40]);

        Assert.Equal(StateFormat.Write(settings), saved);
        Assert.Equal("Instantaneous", second[ParameterId.Mode].DisplayValue);
        Assert.Equal(Render(settings), second.Play(Input, 512));
        Assert.Equal(0, second.EditsReported);
    }

    [Fact]
    public void AValueSetWhileStoppedIsHeard()
    {
        Bridge bridge = new();
        bridge[ParameterId.Output].NormalizedEditValue = 0.25;
        Assert.Equal(Render(Settings.Default.With(ParameterId.Output, -12)), bridge.Play(Input, 512));
    }

    private static float[] Render(Settings settings, params (ParameterId Id, double Plain, int Sample)[] points)
    {
        using VoiceProcessor processor = new();
        processor.Load(settings);
        processor.Prepare(RateHz, Input.Length);
        float[] output = new float[RateHz];
        int start = 0;
        foreach ((ParameterId id, double plain, int sample) in points.OrderBy(point => point.Sample))
        {
            processor.Process(Input, start, output.AsSpan(start..sample));
            processor.SetPlain(id, plain);
            start = sample;
        }

        processor.Process(Input, start, output.AsSpan(start));
        return output;
    }
}
