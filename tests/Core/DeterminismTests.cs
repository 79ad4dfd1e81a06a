using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

public class DeterminismTests
{
    private static Take Line => Modes.Line;

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void EveryBlockSizeGivesTheSameSamples(FilterMode mode)
    {
        Random random = new(1);
        foreach (int points in (int[])[0, 30])
        {
            float[] Run(Func<int> blockSamples)
            {
                using VoiceProcessor processor = Playback.Start(Line, Modes.OnLine(mode));
                return Playback.Run(processor, Line, blockSamples, Modes.Automation(Line.Length, points, (int)mode));
            }

            float[] expected = Run(() => 4096);
            Assert.InRange(Signals.LevelDb(expected), -60, 10);
            Assert.All((Func<int>[])[() => 1, () => 63, () => 735, () => random.Next(700)], blocks => Assert.Equal(expected, Run(blocks)));
        }
    }

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void AResetLeavesNoTraceOfThePast(FilterMode mode)
    {
        Take other = Take.Simulated(Capsule.Line(4, 0.03), 0.77, azimuthDegrees: -70);
        other.Channels[1] = [.. other.Channels[1].Select(sample => -sample)];
        using VoiceProcessor processor = Playback.Start(other, Modes.OnLine(mode));
        Playback.Run(processor, other, () => 100, Modes.Automation(other.Length, 20, 3));
        processor.Load(Modes.OnLine(mode));
        processor.Reset();
        Assert.Equal(Playback.Run(Line, Modes.OnLine(mode)), Playback.Run(processor, Line, () => 512));
    }

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void TheOfflineRenderIsThePlaybackWithoutItsLatency(FilterMode mode)
    {
        float[] rendered = Line.Render(Modes.OnLine(mode));
        Assert.Equal(Line.Length, rendered.Length);
        Assert.Equal(rendered[..^Modes.Latency], Playback.Run(Line, Modes.OnLine(mode))[Modes.Latency..]);
    }

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void StallsAndTelemetryChangeNothing(FilterMode mode)
    {
        float[] stalled = Playback.Run(
            Line,
            Modes.OnLine(mode),
            (1000, _ => Thread.Sleep(40)),
            (3000, processor => processor.Telemetry = new Telemetry()),
            (9001, _ => Thread.Sleep(40)));
        Assert.Equal(Playback.Run(Line, Modes.OnLine(mode)), stalled);
    }

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void AWiderBusAndAChannelMapChangeNothing(FilterMode mode)
    {
        float[] expected = Line.Render(Modes.OnLine(mode)), silence = new float[Line.Length], music = Signals.Noise(Line.Length, 1);
        float[][] heard = Line.Channels;
        Assert.Equal(expected, (Line with { Channels = [.. heard, silence, silence] }).Render(Modes.OnLine(mode)));

        Take shuffled = Line with { Channels = [music, heard[3], heard[0], music, heard[2], heard[1]] };
        Assert.Equal(expected, shuffled.Render(Modes.OnLine(mode).With(new ArraySetup(channelMap: [2, 5, 4, 1]))));
    }

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void CountedAndStatedMicrophonesGiveTheSameSamples(FilterMode mode) =>
        Assert.Equal(
            Playback.Run(Line, Modes.OnLine(mode).With(ParameterId.Microphones, "Auto")),
            Playback.Run(Line, Modes.OnLine(mode).With(ParameterId.Microphones, "4")));

    [Fact]
    public async Task InstancesOnDifferentThreadsShareNothing()
    {
        FilterMode[] modes = [.. Enum.GetValues<FilterMode>(), FilterMode.Adaptive, FilterMode.Instantaneous];
        Take[] takes = [.. modes.Select((_, i) => Line with { Channels = Line.Channels[..(2 + i % 3)] })];
        using Barrier inStep = new(modes.Length);
        float[] Run(int i, Func<int> blockSamples)
        {
            using VoiceProcessor processor = Playback.Start(takes[i], Modes.OnLine(modes[i]));
            return Playback.Run(processor, takes[i], blockSamples);
        }

        int NextBlock()
        {
            inStep.SignalAndWait();
            return 500;
        }

        float[][] together = await Task.WhenAll(modes.Select((_, i) => Task.Factory.StartNew(
            () => Run(i, NextBlock), TestContext.Current.CancellationToken, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        Assert.All(together, (voice, i) => Assert.Equal(Run(i, () => 500), voice));
    }

    [Theory]
    [MemberData(nameof(Modes.All), MemberType = typeof(Modes))]
    public void TheOutputMayBeAnInputsMemory(FilterMode mode)
    {
        Take take = Line.Copy();
        using VoiceProcessor processor = Playback.Start(take, Modes.OnLine(mode));
        processor.Process(take.Channels, 0, take.Channels[0]);
        Assert.Equal(Playback.Run(Line, Modes.OnLine(mode)), take.Channels[0]);
    }
}
