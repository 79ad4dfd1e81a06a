using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>Tells which channels bring nothing of their own, since they hold the same microphone as another.</summary>
internal sealed class CopyJudge(Frame frame, PairStatistics pairs, LevelStatistics levels, BandLevels bands)
{
    private const float MostlyCopied = 0.8f, HardlyCopied = 0.3f, BetterOriginal = 0.1f;

    // Of two copies, the one with less hiss stands this much higher above its pauses.
    private const float BetterCopyDb = 0.3f;

    private readonly Residuals residuals = new(frame, pairs);
    private readonly Verdicts doubled = new(2), tonal = new(20);
    private readonly int[] originals = new int[frame.Capacity], firsts = new int[frame.Capacity];

    /// <summary>The channels that hold the same as an earlier one.</summary>
    public uint Doubled => doubled.Bits;

    /// <summary>Those that have just carried a tone, as all channels do at the head of a take.</summary>
    public uint Tonal => tonal.Bits;

    /// <summary>For each channel, the first that holds the same microphone.</summary>
    public ReadOnlySpan<int> Originals
    {
        get
        {
            for (int m = 0; m < frame.Microphones; m++)
            {
                firsts[m] = MicrophoneSet.Has(Doubled, m) && originals[m] < m ? firsts[originals[m]] : m;
            }

            return firsts;
        }
    }

    public void Restart()
    {
        residuals.Restart();
        doubled.Clear();
        tonal.Clear();
    }

    /// <summary>The channels to leave out because another holds the same.</summary>
    /// <param name="live">Those that carry anything.</param>
    /// <param name="favoured">Each stays, unless its copy is the cleaner one.</param>
    /// <param name="needsPositions">As Manual steering does. Nothing says at which of the two the microphone stands.</param>
    public uint Redundant(uint live, uint favoured, bool needsPositions)
    {
        uint both = 0, worse = 0;
        foreach (int later in new MicrophoneSet(live & Doubled))
        {
            int earlier = originals[later];
            if (MicrophoneSet.Has(live, earlier))
            {
                float leadDb = pairs.CopyShare(later, earlier) > MostlyCopied || !residuals.IsCopy(later, earlier, wasCopy: true)
                    ? 0
                    : bands.HeightDb(later) - bands.HeightDb(earlier);
                bool laterIsBetter = leadDb > ((favoured & (1u << later | 1u << earlier)) == 1u << later ? -BetterCopyDb : BetterCopyDb);
                (both, worse) = (both | 1u << later | 1u << earlier, worse | 1u << (laterIsBetter ? earlier : later));
            }
        }

        return needsPositions && PopCount(live & ~both) >= 3 ? both : worse;
    }

    public void Measure(uint sounding) => residuals.Update(sounding, Tonal);

    public void Update(uint live)
    {
        foreach (int m in new MicrophoneSet(live))
        {
            (float most, int original) = (0, MicrophoneSet.Has(Doubled, m) ? originals[m] : -1);
            foreach (int earlier in new MicrophoneSet(live & (1u << m) - 1))
            {
                float share = residuals.IsCopy(m, earlier, wasCopy: earlier == original) ? 1 : pairs.CopyShare(m, earlier);
                (most, originals[m]) = share > most + BetterOriginal ? (share, earlier) : (most, originals[m]);
            }

            tonal.Hear(m, saysYes: false, saysNo: true);
            if (levels.IsUnvarying(m))
            {
                tonal.Convict(m);
            }

            doubled.Hear(m, most > MostlyCopied, most < HardlyCopied);
        }
    }
}
