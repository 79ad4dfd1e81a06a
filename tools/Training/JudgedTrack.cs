using System.Runtime.InteropServices;

namespace ArrayVoice.Training;

/// <summary>
/// Plays a track to the appraiser or the spotter alone. It writes the cues of each frame that starts on an even hop, as bytes. If the
/// network is to judge, every frame's figures follow as floats.
/// </summary>
internal sealed unsafe class JudgedTrack(float[] samples, EngineDescription engine, bool judges) : IDisposable
{
    private const float StepsPerUnit = 32;

    private readonly Arena arena = new(touchesPages: false);
    private readonly List<sbyte> bytes = [];

    private int Microphones => engine.Capacity;

    /// <summary>The cues are each channel's, and then each pair's with its likeness.</summary>
    public void PlayToAppraiser(Stream output)
    {
        Frame frame = new(engine, arena) { Microphones = Microphones };
        Appraiser appraiser = new(frame, arena);
        List<Appraisal> figures = [];
        foreach (uint _ in Frames(frame, appraiser.Cues))
        {
            Add(new ReadOnlySpan<float>(appraiser.Cues.Of(0), Microphones * AppraiserModel.OwnCues));
            for (int later = 1; later < Microphones; later++)
            {
                for (int earlier = 0; earlier < later; earlier++)
                {
                    Add(new ReadOnlySpan<float>(appraiser.Cues.Of(later, earlier), AppraiserModel.PairCues));
                    Add(appraiser.Cues.Likeness(later, earlier));
                }
            }

            if (judges)
            {
                appraiser.Update();
                figures.AddRange(Enumerable.Range(0, Microphones).Select(m => appraiser[m]));
            }
        }

        Write(figures, output);
    }

    /// <summary>The cues are each channel's, and then whether it has had any sound.</summary>
    public void PlayToSpotter(Stream output)
    {
        Frame frame = new(engine, arena) { Microphones = Microphones };
        ChannelCues cues = new(frame, arena);
        Spotter spotter = new(frame, cues, arena);
        List<Spotting> figures = [];
        float* row = stackalloc float[SpotterModel.CueCount];
        foreach (uint sounding in Frames(frame, cues))
        {
            spotter.Cues.Update(sounding);
            for (int m = 0; m < Microphones; m++)
            {
                spotter.Cues.CopyTo(m, row);
                Add(new ReadOnlySpan<float>(row, SpotterModel.CueCount));
                Add(MicrophoneSet.Has(spotter.Cues.Heard, m) ? 1 : 0);
            }

            if (judges)
            {
                spotter.Update();
                figures.AddRange(Enumerable.Range(0, Microphones).Select(m => spotter[m]));
            }
        }

        Write(figures, output);
    }

    public void Dispose() => arena.Dispose();

    // Gives each frame's sounding channels, once the cues have taken it.
    private IEnumerable<uint> Frames(Frame frame, ChannelCues cues)
    {
        (InputHistory history, Stft stft) = (new(engine, arena), new(engine.Layout, arena));
        Presence presence = new(frame, history);
        int[] originals = [.. Enumerable.Range(0, Microphones)];
        for (int hop = 1; hop * engine.Layout.HopSamples * Microphones <= samples.Length; hop++)
        {
            Read(hop - 1, history);
            if (hop >= FrameLayout.HopsPerFrame && hop % 2 == 0)
            {
                for (int m = 0; m < Microphones; m += 2)
                {
                    stft.AnalysePair(history, m, frame);
                }

                presence.Update();
                cues.Update(presence.Sounding, originals);
                yield return presence.Sounding;
            }
        }
    }

    private void Read(int hop, InputHistory history)
    {
        fixed (float* next = &samples[hop * engine.Layout.HopSamples])
        {
            for (int m = 0; m < Microphones; m++)
            {
                history.Write(m, 0, next + m * (samples.Length / Microphones), engine.Layout.HopSamples);
            }
        }

        history.CompleteHop();
    }

    private void Add(params ReadOnlySpan<float> values)
    {
        foreach (float value in values)
        {
            bytes.Add((sbyte)MathF.Round(StepsPerUnit * value));
        }
    }

    private void Write<T>(List<T> figures, Stream output)
        where T : struct
    {
        output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(bytes)));
        output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(figures)));
    }
}
