using static ArrayVoice.Dsp.Links;

namespace ArrayVoice.Dsp;

/// <summary>Tells whose own noise is there for good. Neighbours hear the same pauses, unless one fills them with such a noise.</summary>
internal sealed class NoiseJudge(Frame frame, PairStatistics pairs, LevelStatistics levels, BandLevels bands)
{
    // It has left no more than this share of the height in so many of a channel's bands.
    private const int NoisyBands = 4;
    private const float FilledShare = 0.55f, LeastHeightDb = 5, MostHeightDb = 40, LouderDb = 6, SwollenDb = 8, RumbleDb = 20;

    private readonly Verdicts noisy = new(2);
    private uint wereDead;

    public uint Noisy => noisy.Bits;

    public void Restart()
    {
        noisy.Clear();
        wereDead = 0;
    }

    /// <param name="live">The channels to judge.</param>
    /// <param name="hissing">Those that are taken for dead, but not silent.</param>
    /// <param name="doubted">Those that no other is judged by.</param>
    public void Update(uint live, uint hissing, uint doubted)
    {
        // One that was taken for dead may only be drowned, and has to show that its noise has gone.
        wereDead = (wereDead & Noisy) | hissing;
        foreach (int m in new MicrophoneSet(hissing))
        {
            noisy.Hear(m, saysYes: true, saysNo: false);
        }

        foreach (int m in new MicrophoneSet(frame.Array.Geometry.Kind == ArrayKind.AFormat ? 0 : live))
        {
            int votes = 0;
            bool isClear = true;
            foreach (int other in new MicrophoneSet(live & bands.Settled & ~doubted & ~Noisy & ~(1u << m)))
            {
                // Its own figures are still those of its fault.
                if (MicrophoneSet.Has(wereDead, m) && MathF.Abs(pairs.Link(m, other)) > CloselyLinked && bands.Adopt(m, other))
                {
                    wereDead &= ~(1u << m);
                    noisy.Acquit(m);
                }

                // In phase and with one spectrum, they hear the same pause. The other's floor is that of a dropout.
                if (MathF.Abs(pairs.Link(m, other)) > CloselyLinked && bands.RestsBelow(m, other))
                {
                    bands.Adopt(other, m);
                }

                // One that stands apart may simply be far from the talker, unless its noise is no room's.
                (int spoiled, int open) = Rumbles(m, other) ? (NoisyBands, 0) : Compare(m, other);
                bool isNear = pairs.Closeness(m, other) > Near && !pairs.AreDirectional(m, other);
                votes += !(isNear || levels.IsHissOrHum(m)) ? 0 : spoiled >= NoisyBands ? 1 : -1;

                // A pause shows nothing, so the verdict outlasts it.
                bool isLinked = pairs.StrongestLink(m, live) > Linked && !levels.IsHissOrHum(m);
                isClear &= (spoiled < NoisyBands / 2 && (open >= NoisyBands || isLinked)) || IsNearerTheTalker(m, other);
            }

            noisy.Hear(m, votes > 0 && MicrophoneSet.Has(bands.Settled, m), isClear && votes <= 0);
        }
    }

    private bool IsNearerTheTalker(int microphone, int other) =>
        bands.HearsBetter(microphone, other) && bands.AboveFloorDb(microphone, 0) > bands.AboveFloorDb(other, 0) + LouderDb;

    // It hears the talker as well as the other does, but for the lowest band, which a noise of its own has filled.
    private bool Rumbles(int microphone, int other)
    {
        int alike = 0;
        for (int band = 1; band < BandLevels.Bands; band++)
        {
            bool isAsHigh = bands.HeightDb(microphone, band) > MathF.Max(bands.HeightDb(other, band) - LouderDb / 2, LeastHeightDb);
            alike += isAsHigh && FloorOverDb(microphone, other, 0) > FloorOverDb(microphone, other, band) + RumbleDb ? 1 : 0;
        }

        return alike >= NoisyBands && bands.HeightDb(other, 0) is > LeastHeightDb and < MostHeightDb and float theirsDb
            && bands.HeightDb(microphone, 0) < FilledShare * theirsDb;
    }

    private float FloorOverDb(int microphone, int other, int band) => bands.FloorDb(microphone, band) - bands.FloorDb(other, band);

    // A gain moves every band's floor alike, and a nearer talker every band's mean. A steady noise raises some floors more than
    // others, and a dense crackle some means.
    private (int Spoiled, int Open) Compare(int microphone, int other)
    {
        float gainDb = float.MaxValue, nearnessDb = MathF.Max(bands.HeightDb(microphone, 0) - bands.HeightDb(other, 0), 0);
        for (int band = 0; band < BandLevels.Bands; band++)
        {
            gainDb = MathF.Min(gainDb, FloorOverDb(microphone, other, band));
        }

        (int spoiled, int open) = (0, 0);
        for (int band = 0; band < BandLevels.Bands; band++)
        {
            (float ownDb, float theirsDb) = (bands.HeightDb(microphone, band), bands.HeightDb(other, band));
            float raisedDb = FloorOverDb(microphone, other, band) - gainDb;
            bool isFilled = theirsDb is > LeastHeightDb and < MostHeightDb && ownDb < FilledShare * theirsDb && raisedDb > LouderDb;
            bool isSwollen = ownDb < MostHeightDb && ownDb - theirsDb > nearnessDb + SwollenDb && theirsDb < FilledShare * ownDb
                && FloorOverDb(microphone, other, band) > FloorOverDb(microphone, other, 0) - LouderDb / 2;
            spoiled += isFilled || isSwollen ? 1 : 0;
            open += ownDb > LeastHeightDb ? 1 : 0;
        }

        return (spoiled, open);
    }
}
