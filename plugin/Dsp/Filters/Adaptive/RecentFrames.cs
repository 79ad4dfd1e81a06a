using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.RefinerModel;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>What the <see cref="Refiner"/> knows of the frames around the one going out: rows of bins between margins of zeros.</summary>
internal sealed unsafe class RecentFrames
{
    /// <summary>Up to 2 kHz, where harmonics stand apart and the network has a position for each bin.</summary>
    public const int Bins = Positions.Singles;

    /// <summary>A frame's rows: each signal's two parts, the shares, the beam's noise power and the features.</summary>
    public const int FirstShareRow = 2 * ((int)Signal.Speech + 1), FloorRow = FirstShareRow + NetworkModel.Logits,
        FirstFeatureRow = FloorRow + 1;

    private const int Margin = 8, RowFloats = Bins + Margin;

    // The last slot stays empty, and stands for frames that have not come yet.
    private readonly float* rows;
    private readonly int slots;

    // Where each frame starts, from the oldest that a tap reads.
    private readonly int[] starts;

    // Where each tap's real row starts.
    private readonly int* places;
    private int newest;

    public RecentFrames(int lookAheadHops, Arena arena)
    {
        slots = MostHopsBack + 1 + Math.Max(lookAheadHops, MostHopsAhead);
        rows = arena.Allocate<float>(Margin + (slots + 1) * Rows * RowFloats) + Margin;
        starts = new int[slots];
        places = arena.Allocate<int>(Taps.Length);
    }

    public static int Rows => FirstFeatureRow + Features.Length;

    public void Clear() => Arena.Clear(rows, slots * Rows * RowFloats);

    /// <summary>A row of the frame so many hops after the one going out.</summary>
    public float* Row(int row, int hops) => rows + starts[MostHopsBack + hops] + row * RowFloats;

    /// <summary>One of the <see cref="Taps"/>, by its number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideComplex Value(int tap, int bin) =>
        new(Vector.Load(rows + places[tap] + bin), Vector.Load(rows + places[tap] + RowFloats + bin));

    /// <summary>Takes the newest frame, and completes the one going out.</summary>
    /// <param name="parts">The newest frame's.</param>
    /// <param name="path">The one in use.</param>
    /// <param name="network">Has read that frame.</param>
    /// <param name="speech">What its gains make of the frame going out.</param>
    public void Add(VoiceParts* parts, PathEvidence path, MaskNetwork network, WideComplex* speech)
    {
        int ahead = network.LookAheadHops;
        newest = (newest + 1) % slots;
        for (int i = 0; i < slots; i++)
        {
            int age = MostHopsBack + ahead - i;
            starts[i] = (age < 0 ? slots : (newest + slots - age) % slots) * Rows * RowFloats;
        }

        int* place = places;
        foreach (Tap tap in Taps)
        {
            *place++ = (int)(Row(2 * (int)tap.Signal, tap.Hops) - rows) + tap.Bins;
        }

        for (int group = 0; group < Bins / Lanes; group++)
        {
            for (Signal signal = 0; signal < Signal.Speech; signal++)
            {
                Set(signal, ahead, group, ((WideComplex*)(parts + group))[(int)signal]);
            }

            // A frame is passed over when the look-ahead shortens.
            Set(Signal.Speech, ahead, group, default);
            Set(Signal.Speech, 0, group, speech[group]);
            At(FloorRow, ahead, group) = path.Levels[group].BeamFloor.Power;
            At(FirstShareRow, ahead, group) = network.Mask(group);
            for (int part = 0; part < VoiceParts.Gains; part++)
            {
                At(FirstShareRow + (int)Share.BeamGain + part, 0, group) = network.Gain(part, group);
            }
        }

        for (int i = 0; i < Features.Length; i++)
        {
            network.Pooled(Features[i])[..Bins].CopyTo(new(Row(FirstFeatureRow + i, ahead), Bins));
        }
    }

    private ref WideFloat At(int row, int hops, int group) => ref ((WideFloat*)Row(row, hops))[group];

    private void Set(Signal signal, int hops, int group, WideComplex value) =>
        (At(2 * (int)signal, hops, group), At(2 * (int)signal + 1, hops, group)) = (value.Re, value.Im);
}
