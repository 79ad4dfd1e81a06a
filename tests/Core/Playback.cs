using ArrayVoice.Dsp;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>Plays a take through a processor as a host does: in blocks, with the latency left in.</summary>
internal static class Playback
{
    public static VoiceProcessor Start(Take take, Settings settings)
    {
        VoiceProcessor processor = new();
        processor.Load(settings);
        processor.Prepare(take.Rate, take.Channels.Length);
        return processor;
    }

    public static float[] Run(Take take, Settings settings, params (int Sample, Action<VoiceProcessor> Act)[] events)
    {
        using VoiceProcessor processor = Start(take, settings);
        return Run(processor, take, () => 512, events);
    }

    /// <summary>With every channel taken for a sound microphone, and the latency taken out.</summary>
    public static float[] RunUnjudged(Take take, Settings settings) => RunOn(engine => engine with { JudgesChannels = false }, take, settings);

    /// <summary>On another engine than the usual one, with the latency taken out.</summary>
    public static float[] RunOn(Func<EngineDescription, EngineDescription> change, Take take, Settings settings)
    {
        EngineDescription engine = change(new(new FrameLayout(take.Rate), take.Channels.Length));
        using VoiceProcessor processor = new();
        processor.Load(settings);
        processor.Prepare(take.Rate, engine);
        return Run(processor, take.Map(channel => [.. channel, .. new float[engine.LatencySamples]]), () => 512)[engine.LatencySamples..];
    }

    /// <summary>Plays the take from its start, as a host does after a stop, and takes the latency out.</summary>
    public static float[] Resume(VoiceProcessor processor, Take take)
    {
        int latency = VoiceProcessor.LatencySamples(take.Rate);
        processor.Resume();
        return Run(processor, take.Map(channel => [.. channel, .. new float[latency]]), () => 512)[latency..];
    }

    /// <summary>The events are in order; a block ends early at each.</summary>
    public static float[] Run(
        VoiceProcessor processor, Take take, Func<int> blockSamples, params (int Sample, Action<VoiceProcessor> Act)[] events)
    {
        float[] output = new float[take.Length];
        for (int position = 0, next = 0, count; position < output.Length; position += count)
        {
            for (; next < events.Length && events[next].Sample <= position; next++)
            {
                events[next].Act(processor);
            }

            count = Math.Min(blockSamples(), (next < events.Length ? events[next].Sample : output.Length) - position);
            processor.Process(take.Channels, position, output.AsSpan(position, count));
        }

        return output;
    }

    /// <summary>The status after every 10 ms.</summary>
    public static List<ProcessorStatus> Statuses(Take take, Settings settings)
    {
        using VoiceProcessor processor = Start(take, settings);
        float[] block = new float[take.Rate / 100];
        List<ProcessorStatus> statuses = [];
        for (int position = 0; position + block.Length <= take.Length; position += block.Length)
        {
            processor.Process(take.Channels, position, block);
            statuses.Add(processor.Status);
        }

        return statuses;
    }
}
