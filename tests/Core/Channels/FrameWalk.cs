using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Plays channels to a judge of channels alone.</summary>
internal static class FrameWalk
{
    public static Frame FrameFor(float[][] channels, Arena arena) =>
        new(new(new(Channel.Rate), channels.Length), arena) { Microphones = channels.Length };

    /// <summary>Updates on every second frame, and gives what was read after each, by channel.</summary>
    public static unsafe T[][] Collect<T>(float[][] channels, Frame frame, Arena arena, Func<int, T> read, Action update)
    {
        (InputHistory input, Stft stft, int hopSamples) = (new(frame.Engine, arena), new(frame.Layout, arena), frame.Layout.HopSamples);
        List<T>[] figures = [.. channels.Select(_ => new List<T>())];
        for (int hop = 1; hop * hopSamples <= channels[0].Length; hop++)
        {
            for (int m = 0; m < channels.Length; m++)
            {
                channels[m].AsSpan((hop - 1) * hopSamples, hopSamples).CopyTo(new(input.Hop(m, 0), hopSamples));
            }

            input.CompleteHop();
            if (hop >= FrameLayout.HopsPerFrame && hop % 2 == 0)
            {
                for (int m = 0; m < channels.Length; m += 2)
                {
                    stft.AnalysePair(input, m, frame);
                }

                update();
                Array.ForEach([.. Enumerable.Range(0, channels.Length)], m => figures[m].Add(read(m)));
            }
        }

        return [.. figures.Select(list => list.ToArray())];
    }
}
