using static ArrayVoice.Dsp.AppraiserModel;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>What the <see cref="Appraiser"/> is told of each channel and each pair. No gain or polarity changes it.</summary>
internal sealed unsafe class ChannelCues(Frame frame, Arena arena)
{
    /// <summary>Levels have a band for every four <see cref="Positions"/>. Phases have one for every four bins up to 2 kHz.</summary>
    public const int Bands = 32, PhaseBands = 16, PhaseBins = 64;

    /// <summary>
    /// A channel's cues, by their first index: the level over its usual one, the usual spectrum, how far the level swings, how evenly
    /// the phases turn, and the highest coherence with another channel.
    /// </summary>
    public const int Rise = 0, Shape = 32, Swing = 48, Steadiness = 64, Kinship = 80;

    /// <summary>A pair's: the running coherence, and how far the newest frame bears it out.</summary>
    public const int Coherence = 0, Agreement = 16;

    public const float LargestCue = 3.9f;

    private const float LevelRate = 1f / 128, PhaseRate = 1f / 32;

    // So many frames without coherence are taken to come first. One alone would agree with anything.
    private const int DoubtingUpdates = 3;

    private readonly float* own = arena.Allocate<float>(frame.Capacity * OwnCues);
    private readonly float* pairs = arena.Allocate<float>(Hermitian.Triangle(frame.Capacity) * PairCues);
    private readonly WideFloat* levels = arena.Allocate<WideFloat>(frame.Capacity * Bands / Lanes);
    private readonly WideFloat* usualRoots = arena.Allocate<WideFloat>(frame.Capacity * Bands / Lanes);
    private readonly WideFloat* meanRises = arena.Allocate<WideFloat>(frame.Capacity * Bands / Lanes);
    private readonly WideFloat* deviations = arena.Allocate<WideFloat>(frame.Capacity * Bands / Lanes);
    private readonly WideComplex* phases = arena.Allocate<WideComplex>(frame.Capacity * PhaseGroups);
    private readonly WideComplex* turns = arena.Allocate<WideComplex>(frame.Capacity * PhaseGroups);
    private readonly WideComplex* meanPhases = arena.Allocate<WideComplex>(Hermitian.Triangle(frame.Capacity) * PhaseGroups);
    private readonly float[] covariances = new float[Hermitian.Triangle(frame.Capacity)];
    private readonly uint[] witnesses = new uint[frame.Capacity];
    private readonly int[] soundingUpdates = new int[frame.Capacity];
    private int updates;

    private static int PhaseGroups => PhaseBins / Lanes;

    public static WideFloat Limited(WideFloat cue) => Clamp(cue, -LargestCue, LargestCue);

    public float* Of(int microphone) => own + microphone * OwnCues;

    public float* Of(int a, int b) => pairs + Pair(a, b) * PairCues;

    /// <summary>The newest frame's bands, in the unit of <see cref="Rise"/>: 12 dB.</summary>
    public float* Levels(int microphone) => (float*)levels + microphone * Bands;

    /// <summary>The running mean of the phase of one channel over that of an earlier one, for each bin up to 2 kHz.</summary>
    public WideComplex* MeanPhases(int later, int earlier) => meanPhases + Pair(later, earlier) * PhaseGroups;

    /// <summary>The other channels, but for its copies: they would bear out any noise.</summary>
    public uint WitnessesOf(int microphone) => witnesses[microphone];

    /// <summary>The running correlation of two channels' levels. It outlasts a distance or a delay that coherence does not.</summary>
    public float Likeness(int a, int b) =>
        covariances[Pair(a, b)] / MathF.Sqrt(covariances[Pair(a, a)] * covariances[Pair(b, b)] + 1e-4f);

    public void Restart()
    {
        updates = 0;
        Array.Clear(covariances);
        Array.Clear(soundingUpdates);
        Arena.Clear(usualRoots, frame.Capacity * Bands / Lanes);
        Arena.Clear(meanRises, frame.Capacity * Bands / Lanes);
        Arena.Clear(phases, frame.Capacity * PhaseGroups);
        Arena.Clear(turns, frame.Capacity * PhaseGroups);
        Arena.Clear(meanPhases, Hermitian.Triangle(frame.Capacity) * PhaseGroups);
    }

    /// <summary>Call in every second hop.</summary>
    /// <param name="sounding">The others count as zero, whatever a transform's rounding has left in them.</param>
    /// <param name="originals">For each channel, the first that holds the same microphone.</param>
    public void Update(uint sounding, ReadOnlySpan<int> originals)
    {
        updates = Math.Min(updates + 1, short.MaxValue);
        float rate = MathF.Max(1f / (updates + DoubtingUpdates), PhaseRate);
        for (int m = 0; m < frame.Microphones; m++)
        {
            WideFloat presence = Wide.Of(MicrophoneSet.Has(sounding, m) ? 1 : 0);
            FollowLevels(m, presence);
            FollowPhases(m, presence);
            Arena.Clear(Of(m) + Kinship, PhaseBands);
            for (int other = 0; other <= m; other++)
            {
                FollowLikeness(m, other, rate);
            }

            witnesses[m] = 0;
            for (int other = 0; other < m; other++)
            {
                FollowCoherence(m, other, Wide.Of(rate));
                if (originals[m] != originals[other])
                {
                    AddWitness(m, other);
                    AddWitness(other, m);
                }
            }
        }
    }

    private static int Pair(int a, int b) => Hermitian.Triangle(Math.Max(a, b)) + Math.Min(a, b);

    // The usual level is a mean of the power's fourth root, which neither a fade nor a burst moves far. Silence does not count.
    private void FollowLevels(int microphone, WideFloat presence)
    {
        WideFloat* powers = stackalloc WideFloat[Positions.Groups], pooled = stackalloc WideFloat[Positions.Count / Lanes];
        WideFloat* usualLog2 = stackalloc WideFloat[Bands / Lanes], cues = (WideFloat*)Of(microphone);
        WideComplex* bins = frame.Bins(0) + microphone;
        for (int group = 0; group < Positions.Groups; group++, bins += frame.Microphones)
        {
            powers[group] = bins->Power;
        }

        Positions.Pool(powers, pooled);
        int heard = soundingUpdates[microphone] = Math.Min(soundingUpdates[microphone] + (int)presence[0], short.MaxValue);
        (WideFloat rate, WideFloat sumLog2) = (heard == 0 ? WideFloat.One : presence * MathF.Max(1f / heard, LevelRate), WideFloat.Zero);
        int first = microphone * Bands / Lanes;
        for (int i = 0; i < Bands / Lanes; i++)
        {
            WideFloat root = Vector.SquareRoot(Vector.SquareRoot(MultiplyAdd(SumFours(pooled + 4 * i), presence, Wide.Of(Tiny))));
            sumLog2 += usualLog2[i] = FastMath.Log2(usualRoots[first + i] = Approach(usualRoots[first + i], root, rate));
            WideFloat rise = cues[Rise / Lanes + i] = Limited((levels[first + i] = FastMath.Log2(root)) - usualLog2[i]);
            deviations[first + i] = rise - (meanRises[first + i] = Approach(meanRises[first + i], rise, rate));
        }

        WideFloat twiceMeanLog2 = Wide.Of(Vector.Sum(sumLog2) * (2f / Bands));
        for (int i = 0; i < Bands / 2 / Lanes; i++)
        {
            cues[Shape / Lanes + i] = Limited((SumPairs(usualLog2[2 * i], usualLog2[2 * i + 1]) - twiceMeanLog2) * 0.5f);
            cues[Swing / Lanes + i] = Limited(SumPairs(meanRises[first + 2 * i], meanRises[first + 2 * i + 1]));
        }
    }

    // A steady partial turns by the same angle from each frame to the next, and a voice's do so only roughly.
    private void FollowPhases(int microphone, WideFloat presence)
    {
        WideFloat* evenness = stackalloc WideFloat[PhaseGroups], cues = (WideFloat*)Of(microphone);
        WideComplex* last = phases + microphone * PhaseGroups, lastTurn = turns + microphone * PhaseGroups;
        for (int group = 0; group < PhaseGroups; group++)
        {
            WideComplex y = frame.Bins(group)[microphone];
            WideComplex phase = y * (presence / Vector.SquareRoot(y.Power + Wide.Of(Tiny))), turn = phase.TimesConjugate(last[group]);
            evenness[group] = turn.TimesConjugate(lastTurn[group]).Re;
            last[group] = phase;
            lastTurn[group] = turn;
        }

        for (int i = 0; i < PhaseBands / Lanes; i++)
        {
            cues[Steadiness / Lanes + i] = SumFours(evenness + 4 * i) * 0.25f;
        }
    }

    private void FollowLikeness(int later, int earlier, float rate)
    {
        WideFloat sum = WideFloat.Zero;
        for (int i = 0; i < Bands / Lanes; i++)
        {
            sum = MultiplyAdd(deviations[later * Bands / Lanes + i], deviations[earlier * Bands / Lanes + i], sum);
        }

        ref float covariance = ref covariances[Pair(later, earlier)];
        covariance += rate * (Vector.Sum(sum) - covariance);
    }

    private void FollowCoherence(int later, int earlier, WideFloat rate)
    {
        WideFloat* powers = stackalloc WideFloat[PhaseGroups], agreements = stackalloc WideFloat[PhaseGroups];
        WideComplex* mean = MeanPhases(later, earlier);
        WideComplex* ours = phases + later * PhaseGroups, theirs = phases + earlier * PhaseGroups;
        for (int group = 0; group < PhaseGroups; group++)
        {
            WideComplex cross = ours[group].TimesConjugate(theirs[group]), before = mean[group];
            agreements[group] = cross.TimesConjugate(before).Re;
            powers[group] = (mean[group] = before.Plus(cross - before, rate)).Power;
        }

        WideFloat* cues = (WideFloat*)Of(later, earlier);
        for (int i = 0; i < PhaseBands / Lanes; i++)
        {
            cues[Coherence / Lanes + i] = Vector.SquareRoot(SumFours(powers + 4 * i) * 0.25f);
            cues[Agreement / Lanes + i] = SumFours(agreements + 4 * i) * 0.25f;
        }
    }

    private void AddWitness(int microphone, int witness)
    {
        witnesses[microphone] |= 1u << witness;
        WideFloat* kinship = (WideFloat*)(Of(microphone) + Kinship), coherence = (WideFloat*)(Of(microphone, witness) + Coherence);
        for (int i = 0; i < PhaseBands / Lanes; i++)
        {
            kinship[i] = Max(kinship[i], coherence[i]);
        }
    }
}
