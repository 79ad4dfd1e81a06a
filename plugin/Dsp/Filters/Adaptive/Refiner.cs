using static ArrayVoice.Dsp.RefinerModel;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Gains cannot mend a bin's phase, nor part a harmonic from the echo of its last pitch. So a small network weighs the parts in the
/// neighbouring frames and bins, with complex weights, and adds their sum to the speech: deep filtering (Mack and Habets, 2020).
/// Neither the spatial stages nor the first network learn from the result.
/// </summary>
internal sealed unsafe class Refiner
{
    public const int Tiles = RecentFrames.Bins / TileBins;

    // It keeps out of pauses, whose gain has a root below the first, and out of clean speech, which lost less than the second of its power.
    private const float LeastRootGain = 0.12f, HalfDoubtShare = 0.01f;

    // With less, a tile gains nothing that the scores show, and is passed over.
    private const float LeastMeanPresence = 0.2f;

    // The same goes for all tiles but the first, behind more than 4.5 microphones.
    private const float LeastFewness = 2 / 4.5f - 0.5f;

    // Of the taps' mean power.
    private const float FaintTap = 1e-3f, FaintFloor = 1e-5f, LoudFloor = 20;

    private const float UnitsPerOctave = 0.35f, WeightPerUnit = 0.3f;
    private const int Turns = FrameLayout.HopsPerFrame;

    private readonly RefinerModel model;
    private readonly int fewnessRow = RecentFrames.FirstFeatureRow + Array.IndexOf(Features, Feature.FewMicrophones);
    private readonly float* block;
    private readonly WideComplex* advances;

    // For each group of a tile: what turns each hop's taps, what takes the answer back, and the most power that it may add.
    private readonly WideComplex* pivots, scales;
    private readonly WideFloat* limits;

    // The turned taps, each with its tile's groups.
    private readonly WideComplex* taps;

    public Refiner(EngineDescription engine, Arena arena)
    {
        (model, Recent) = (engine.Refiner, new(engine.LookAheadHops, arena));
        block = arena.Allocate<float>(Weights[Weights.Count]);
        taps = arena.Allocate<WideComplex>(Taps.Length * TileGroups);
        pivots = arena.Allocate<WideComplex>(Turns * TileGroups);
        scales = arena.Allocate<WideComplex>(TileGroups);
        limits = arena.Allocate<WideFloat>(TileGroups);

        // A tone at the centre of bin k advances by jᵏ in each hop, which repeats every four bins and hops. The first bin has k = 1.
        advances = arena.Allocate<WideComplex>(Turns);
        for (int hops = 0; hops < Turns; hops++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                float* advance = (float*)(advances + hops) + lane;
                (advance[Lanes], advance[0]) = float.SinCosPi(0.5f * hops * (lane + 1));
            }
        }
    }

    public RecentFrames Recent { get; }

    private static int TileGroups => TileBins / Lanes;

    /// <param name="tile">Which <see cref="TileBins"/> bins.</param>
    /// <param name="speech">The frame going out, which <see cref="Recent"/> has been given.</param>
    public void Refine(int tile, WideComplex* speech)
    {
        int firstBin = tile * TileBins;
        if (HasLittleSpeech(firstBin) || (tile > 0 && *Recent.Row(fewnessRow, 0) < LeastFewness))
        {
            return;
        }

        for (int group = 0; group < TileGroups; group++)
        {
            Measure(group, firstBin + group * Lanes);
        }

        DescribeTaps(firstBin);
        DescribeVerdicts(firstBin);
        Gate(model.FirstLayer, accumulates: false);
        Gate(model.SecondLayer, accumulates: true);
        model.WeightLayer.Run(block);
        for (int group = 0; group < TileGroups; group++)
        {
            WideComplex sum = default;
            float* weight = block + Weights[0] + group * Lanes;
            for (WideComplex* tap = taps + group, end = taps + Taps.Length * TileGroups; tap < end; tap += TileGroups)
            {
                sum += *tap * new WideComplex(Vector.Load(weight), Vector.Load(weight + Planes.Stride));
                weight += 2 * Planes.Stride;
            }

            sum *= scales[group];
            WideFloat share = Vector.SquareRoot(limits[group] / (limits[group] + sum.Power));
            speech[tile * TileGroups + group] = speech[tile * TileGroups + group].Plus(sum, share);
        }
    }

    private bool HasLittleSpeech(int firstBin)
    {
        WideFloat sum = WideFloat.Zero;
        for (int bin = firstBin; bin < firstBin + TileBins; bin += Lanes)
        {
            sum += Presence(bin);
        }

        return Vector.Sum(sum) <= LeastMeanPresence * TileBins;
    }

    private WideFloat Presence(int bin) => Max(RootOf(Share.BeamGain, 0, bin) - Of(LeastRootGain), WideFloat.Zero);

    private WideFloat RootOf(Share share, int hops, int bin) =>
        Vector.SquareRoot(Vector.Load(Recent.Row(RecentFrames.FirstShareRow + (int)share, hops) + bin));

    // The taps are turned so that the beam is real and a centred tone stands still, and scaled to a mean power of 1. So the network
    // meets neither level nor phase.
    private void Measure(int group, int bin)
    {
        WideFloat own = Of(Tiny), others = WideFloat.Zero;
        WideComplex removed = Recent.Value((int)Signal.Speech, bin), beam = Recent.Value((int)Signal.Beam, bin);
        for (int i = 0; i < VoiceParts.Count; i++)
        {
            (own, removed) = (own + Recent.Value(i, bin).Power, removed - Recent.Value(i, bin));
        }

        for (int i = VoiceParts.Count, count = Taps.Length; i < count; i++)
        {
            others += Recent.Value(i, bin).Power;
        }

        WideFloat power = (own + others) * (1f / Taps.Length) + Of(Tiny), level = Vector.SquareRoot(power);
        WideComplex phase = beam * (WideFloat.One / Vector.SquareRoot(beam.Power + Of(Tiny))), pivot = phase * (WideFloat.One / level);
        for (int hops = 0; hops < Turns; hops++)
        {
            pivots[hops * TileGroups + group] = pivot * advances[hops];
        }

        WideFloat floor = Clamp(Vector.Load(Recent.Row(RecentFrames.FloorRow, 0) + bin) / power, FaintFloor, LoudFloor);
        (FastMath.Log2(floor) * (UnitsPerOctave / 2)).Store(block + FloorInput[0] + group * Lanes);
        WideFloat doubt = Vector.SquareRoot(removed.Power / MultiplyAdd(power, Of(HalfDoubtShare), removed.Power));
        scales[group] = phase * (level * Presence(bin) * doubt * WeightPerUnit);

        // With no more than the bin's own parts have, a loud neighbour cannot echo into a quiet frame.
        limits[group] = own;
    }

    // The levels have a loop of their own: a shorter chain of steps lets the CPU overlap more of them.
    private void DescribeTaps(int firstBin)
    {
        Tap[] all = Taps;
        float* first = block + TapInputs[0], inputs = first;
        WideComplex* tap = taps;
        for (int i = 0; i < all.Length; i++, inputs += 3 * Planes.Stride)
        {
            WideComplex* pivot = pivots + (all[i].Hops & Turns - 1) * TileGroups;
            for (int bin = 0; bin < TileBins; bin += Lanes)
            {
                WideComplex turned = *tap++ = Recent.Value(i, firstBin + bin).TimesConjugate(*pivot++);
                FastMath.Log2(turned.Power + Of(FaintTap)).Store(inputs + 2 * Planes.Stride + bin);
            }
        }

        inputs = first;
        for (WideComplex* turned = taps; turned < tap; inputs += 3 * Planes.Stride)
        {
            for (float* input = inputs; input < inputs + TileBins; input += Lanes, turned++)
            {
                WideFloat levelLog2 = Vector.Load(input + 2 * Planes.Stride), compression = FastMath.Exp2(levelLog2 * -0.25f);
                (turned->Re * compression).Store(input);
                (turned->Im * compression).Store(input + Planes.Stride);
                ((levelLog2 + WideFloat.One) * UnitsPerOctave).Store(input + 2 * Planes.Stride);
            }
        }
    }

    private void DescribeVerdicts(int firstBin)
    {
        for (int i = 0; i < Shares.Length; i++)
        {
            ((Share share, int hops), int row) = (Shares[i], ShareInputs[i]);
            for (int bin = 0; bin < TileBins; bin += Lanes)
            {
                (RootOf(share, hops, firstBin + bin) * 2 - WideFloat.One).Store(block + row + bin);
            }
        }

        for (int i = 0; i < Features.Length; i++)
        {
            new Span<float>(Recent.Row(RecentFrames.FirstFeatureRow + i, 0) + firstBin, TileBins)
                .CopyTo(new(block + FeatureInputs[i], TileBins));
        }
    }

    // hidden ← max(gate, 0)·value, or that more
    private void Gate(SharedLayer layer, bool accumulates)
    {
        layer.Run(block);
        float* gates = block + Proposal[0], values = block + Proposal[Hidden.Count], hidden = block + Hidden[0];
        for (nint row = 0, end = Hidden.Count * Planes.Stride; row < end; row += Planes.Stride)
        {
            for (nint i = row; i < row + TileBins; i += Lanes)
            {
                WideFloat before = accumulates ? Vector.Load(hidden + i) : WideFloat.Zero;
                MultiplyAdd(Max(Vector.Load(gates + i), WideFloat.Zero), Vector.Load(values + i), before).Store(hidden + i);
            }
        }
    }
}
