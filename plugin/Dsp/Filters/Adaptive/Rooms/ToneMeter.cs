namespace ArrayVoice.Dsp;

/// <summary>The microphones' mean level in each band, over the last moments.</summary>
internal sealed unsafe class ToneMeter(Frame frame)
{
    public const int KeptHops = 32;

    // A steady noise keeps half of its frames this near the lowest.
    private const float SteadyDb = 2.5f, LeastRiseDb = 4;
    private const int BinsPerStep = 8, LeastRisenBands = 5;

    // Eight bands of 250 Hz, four of 500 Hz and four of 1 kHz.
    private static ReadOnlySpan<byte> EndSteps => [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32];

    private readonly ToneBands[] levelsDb = new ToneBands[KeptHops];
    private ToneBands lastPowers;
    private int newest;
    private int hops;

    public ref readonly ToneBands NewestDb => ref levelsDb[newest];

    public void Interrupt() => (hops, lastPowers) = (0, default);

    public void Measure()
    {
        newest = (newest + 1) % KeptHops;
        for (int band = 0, group = 0; band < ToneBands.Count; band++)
        {
            int groups = EndSteps[band] * BinsPerStep / Wide.Lanes - group;
            float power = Vector.Sum(WideComplex.Energy(frame.Bins(group), groups * frame.Microphones)) / frame.ActiveCount + Wide.Tiny;
            levelsDb[newest][band] = 10 * MathF.Log10(power + (hops == 0 ? power : lastPowers[band]));
            (lastPowers[band], group) = (power, group + groups);
        }

        hops = Math.Min(hops + 1, KeptHops);
    }

    /// <summary>Each band's lowest and highest level in the last few frames.</summary>
    public void Range(int frames, out ToneBands lowestDb, out ToneBands highestDb)
    {
        lowestDb = highestDb = NewestDb;
        for (int age = 1; age < Math.Min(frames, hops); age++)
        {
            ReadOnlySpan<float> levels = At(age);
            for (int band = 0; band < ToneBands.Count; band += Wide.Lanes)
            {
                Wide.Min(new(lowestDb[band..]), new(levels[band..])).CopyTo(lowestDb[band..]);
                Wide.Max(new(highestDb[band..]), new(levels[band..])).CopyTo(highestDb[band..]);
            }
        }
    }

    /// <summary>Whether the level has rested, in all the frames that are kept, on a steady noise above a room's floor.</summary>
    public bool HasRisen(in RoomTone room)
    {
        Range(KeptHops, out ToneBands lowestDb, out _);
        int bands = 0;
        for (int band = 0; band < ToneBands.Count && hops == KeptHops; band++)
        {
            int near = 0;
            for (int age = 0; age < hops && lowestDb[band] > room.FloorDb[band] + LeastRiseDb; age++)
            {
                near += At(age)[band] < lowestDb[band] + SteadyDb ? 1 : 0;
            }

            bands += 2 * near > hops ? 1 : 0;
        }

        return bands >= LeastRisenBands;
    }

    private ref readonly ToneBands At(int age) => ref levelsDb[(newest + KeptHops - age) % KeptHops];
}
