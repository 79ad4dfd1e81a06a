using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>
/// Checks the <see cref="Floors"/> in each pause in which all channels come to rest. A floor that lies far from its channel shows another
/// take, or a turned knob, and would take ten seconds to follow.
/// </summary>
internal sealed class Rests(Frame frame, Floors floors)
{
    private const int Bands = Heights.Bands, RestingHops = 32;

    // At rest, a channel's bands stay so near their means: each by itself, and all together.
    private const float BandDb = 3, WholeDb = 2, MovedDb = 6;

    private readonly float[] meansDb = new float[frame.Capacity * Bands];
    private int hops;

    public void Restart() => hops = 0;

    /// <summary>Takes the newest frame's levels, and returns whether they have just shown another take.</summary>
    /// <param name="levelsDb">Band by band for each microphone.</param>
    /// <param name="sounding">The channels that are not digitally silent.</param>
    /// <param name="isPause">Whether it is known to hold no speech. In a hall, a long vowel holds as still as a noise.</param>
    public bool Follow(ReadOnlySpan<float> levelsDb, uint sounding, bool isPause)
    {
        bool isResting = isPause;
        foreach (int m in new MicrophoneSet(sounding))
        {
            (float sizeDb, float signedDb) = (0, 0);
            for (int i = m * Bands; i < (m + 1) * Bands; i++)
            {
                (sizeDb, signedDb) = (sizeDb + MathF.Abs(levelsDb[i] - meansDb[i]), signedDb + levelsDb[i] - meansDb[i]);
            }

            isResting &= sizeDb < Bands * BandDb && MathF.Abs(signedDb) < Bands * WholeDb;
        }

        hops = isResting ? Math.Min(hops + 1, RestingHops + 1) : 1;
        for (int i = 0; i < frame.Microphones * Bands; i++)
        {
            meansDb[i] = float.Lerp(meansDb[i], levelsDb[i], 1f / hops);
        }

        return hops == RestingHops && CheckFloors(sounding);
    }

    // One channel that has fallen alone may be behind a gate, which is for the floors to judge.
    private bool CheckFloors(uint sounding)
    {
        uint moved = 0, risen = 0;
        foreach (int m in new MicrophoneSet(sounding))
        {
            (float sizeDb, float riseDb) = (0, 0);
            for (int band = 0; band < Bands; band++)
            {
                float offDb = (meansDb[m * Bands + band] - floors.Db(m, band)) / Bands;
                (sizeDb, riseDb) = (sizeDb + MathF.Abs(offDb), riseDb + offDb);
            }

            moved |= sizeDb > MovedDb ? 1u << m : 0;
            risen |= riseDb > MovedDb ? 1u << m : 0;
        }

        if (PopCount(moved) >= 2 && 2 * PopCount(moved) >= PopCount(sounding))
        {
            floors.Restart();
            return true;
        }

        foreach (int m in new MicrophoneSet(risen))
        {
            floors.Relearn(m);
        }

        return risen != 0;
    }
}
