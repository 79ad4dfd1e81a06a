using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// MVDR on the generalized principal component of a learned speech covariance and a learned noise covariance, which
/// one power step per update tracks. The noise covariance starts as the array's diffuse coherence.
/// </summary>
internal sealed unsafe class Beamformer
{
    // The modelled coherence counts as this much noise at the start, and keeps a small share for good.
    internal const float PriorSeconds = 0.012f, Shrinkage = 0.015f;
    internal const float NoiseSeconds = 2.5f, Loading = 1e-4f;

    // Speech leads a bin for about a quarter of the time, so this memory in speech is about Tau by the clock.
    internal const float SpeechOverTau = 0.25f;

    // The largest credible eigenvalue, over the whitened power of recent sound.
    internal const float MostOverUsual = 10;

    // With less, the principal component is not trusted to be the reference's talker.
    internal const float LeastBond = 0.02f;

    // Until someone has spoken, h has the reference alone. Aimed without it, the beam would raise the others without bound.
    private const float MostReferenceOverOthers = 16;

    // The states do not fit a core's cache, so the weights are asked for this far ahead.
    private const int PrefetchGroups = 2;

    private readonly Frame frame;
    private readonly WideComplex* states;
    private readonly DiffuseNoise diffuse;
    private readonly uint[] aimedWith;
    private readonly WideComplex* whitened;
    private readonly WideComplex* product;
    private int microphones;
    private int triangle;

    public Beamformer(Frame frame, Arena arena)
    {
        this.frame = frame;
        states = arena.Allocate<WideComplex>(frame.Layout.EnhancedGroups * StateVectors(frame.Capacity));
        diffuse = new(frame, arena);
        aimedWith = new uint[frame.Layout.EnhancedGroups];
        whitened = arena.Allocate<WideComplex>(frame.Capacity);
        product = arena.Allocate<WideComplex>(frame.Capacity);
    }

    /// <summary>The microphones that are learned from but not yet listened to, since their speech would pass for noise.</summary>
    public uint Newcomers { get; set; }

    public int ApplyCost => 3 * microphones * microphones + 60;

    public int LearningCost => microphones * microphones * (microphones + 30) + 100;

    /// <summary>How many vectors at the start of <see cref="State"/> Hold keeps: the two covariances and h.</summary>
    public static int HeldVectors(int microphones) => 2 * Hermitian.Triangle(microphones) + microphones;

    public WideComplex* State(int group, int count) => states + group * StateVectors(count);

    /// <summary>h, of unit length.</summary>
    public WideComplex* Steering(int group) => Speech(group) + triangle;

    /// <summary>w, of the output wᴴx.</summary>
    public WideComplex* Weights(int group) => WhitenedSteering(group) + microphones;

    /// <summary>The share of the learned noise's power that the output keeps.</summary>
    public ref WideFloat NoiseGain(int group) => ref Weights(group)[microphones].Re;

    /// <summary>Lays the memory out for the frame's microphones; <see cref="Restart(int)"/> must follow for each group.</summary>
    public void Restart() => (microphones, triangle) = (frame.Microphones, Hermitian.Triangle(frame.Microphones));

    /// <summary>Call after <see cref="FollowGeometry"/>, and follow it with <see cref="Solve"/>.</summary>
    public void Restart(int group)
    {
        Arena.Clear(Noise(group), StateVectors(microphones));
        for (int i = 0; i < triangle; i++)
        {
            Noise(group)[i].Re = diffuse.Coherence(group, triangle)[i] * PriorSeconds;
        }

        for (int m = 0; m < microphones; m++)
        {
            Steering(group)[m].Re = Of(frame.ReferenceWeights[m]);
        }
    }

    /// <summary>Only the speech covariance has a level.</summary>
    public void Amplify(int group, float powerGain) => WideComplex.Scale(Speech(group), Of(powerGain), triangle);

    public void FollowGeometry(int group) => diffuse.Follow(group, microphones);

    /// <summary>Returns the output, and measures its power.</summary>
    /// <param name="measuresOthers">False leaves the whitened and the blocked power as they were, which saves most of the work.</param>
    /// <param name="step">How many groups on the next one to measure them lies.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideComplex Apply(int group, WideComplex* x, ref BinStatistics statistics, bool measuresOthers = true, int step = 1)
    {
        // A mended microphone has nothing of its own, so the others are aimed without it, still at the reference's level and phase.
        uint used = MicrophoneSet.Unless(frame.ActiveMask & ~frame.Mended[group], Newcomers);
        if (aimedWith[group] != used)
        {
            Aim(group, used, Factorise(group, used));
        }

        if (used != frame.ActiveMask)
        {
            x = Select(x, used);
        }

        Prefetch(Weights(group + PrefetchGroups), Noise(group + PrefetchGroups + 1));
        if (measuresOthers)
        {
            Prefetch(Factor(group + step), Weights(group + step));

            // With A = LLᴴ, the whitened frame's energy splits into the principal component θ and the other M − 1.
            Hermitian.SolveLower(Factor(group), x, whitened, microphones);
            statistics.Whitened = WideComplex.Energy(whitened, microphones);
            WideFloat others = statistics.Whitened - WideComplex.Dot(WhitenedSteering(group), whitened, microphones).Power;
            statistics.Blocked = Max(others, WideFloat.Zero) * OutputScale(group) * (1f / Math.Max(BitOperations.PopCount(used) - 1, 1));
        }

        WideComplex output = WideComplex.Dot(Weights(group), x, microphones);
        statistics.Beam = output.Power + Of(Tiny);
        return output;
    }

    /// <param name="seconds">The time that this frame stands for, times its share of noise.</param>
    /// <param name="variance">The frame's power: each frame counts alike, so a bang counts no more than a hum.</param>
    public void LearnNoise(int group, WideComplex* x, WideFloat seconds, WideFloat variance) =>
        Hermitian.Accumulate(Noise(group), WideFloat.One - seconds * (1 / NoiseSeconds), seconds / variance, x, microphones);

    /// <param name="weight">The frame's share of speech.</param>
    /// <param name="ageing">How far the frame ages what was learned, from 0 to 1.</param>
    /// <param name="seconds">The time that the frame stands for.</param>
    /// <param name="usualPower">The whitened power of recent sound.</param>
    public void LearnSpeech(int group, WideComplex* x, WideFloat weight, WideFloat ageing, float seconds, WideFloat usualPower)
    {
        // Wind or handling noise, taken for speech, has a huge generalized eigenvalue and would hold the beam for many
        // seconds. So an eigenvalue far above all recent sound empties the covariance.
        float frames = SpeechOverTau * frame.Controls.TauSeconds / seconds;
        Vector<int> isCredible = Vector.LessThanOrEqual(Eigenvalue(group), usualPower * (MostOverUsual * (1 + frames)));
        WideFloat keep = Vector.ConditionalSelect(isCredible, WideFloat.One / (WideFloat.One + ageing * (1 / frames)), WideFloat.Zero);
        Hermitian.Accumulate(Speech(group), keep, weight, x, microphones);
    }

    /// <summary>
    /// A masked microphone's noise has faded from the covariance, so that it would return as the quietest of all and take the
    /// beam. It is topped up to the others', with noise that it shares with none. Its speech has faded too, which as the
    /// reference would silence the beam: it starts as that of one that stayed.
    /// </summary>
    public void Admit(int group, uint returning)
    {
        WideFloat power = ActivePower(Noise(group)) * (1f / Math.Max(BitOperations.PopCount(frame.ActiveMask & ~returning), 1));
        foreach (int m in new MicrophoneSet(returning))
        {
            ref WideFloat own = ref Noise(group)[Hermitian.Triangle(m) + m].Re;
            own = Max(own, power - own * (frame.ActiveCount - 1));
            if (frame.ReferenceWeights[m] != 0 && (frame.ActiveMask & ~returning) != 0)
            {
                CopySpeech(group, BitOperations.TrailingZeroCount(frame.ActiveMask & ~returning), m);
            }
        }
    }

    /// <summary>
    /// Moves the start of the next power step toward a frame: h ← h + weight·x/|x|, in phase with h. The step keeps only as much of that
    /// as the speech covariance bears out.
    /// </summary>
    public void Pull(int group, WideComplex* x, WideFloat weight)
    {
        WideComplex* h = Steering(group);
        WideComplex phase = WideComplex.Dot(x, h, microphones);
        phase *= weight / (Vector.SquareRoot(phase.Power + Of(Tiny)) * Vector.SquareRoot(WideComplex.Energy(x, microphones) + Of(Tiny)));
        for (int m = 0; m < microphones; m++)
        {
            product[m] = h[m].Plus(x[m], phase);
        }

        WideComplex.Normalise(product, h, microphones);
    }

    /// <summary>One power step, h ← ΦA⁻¹h, and the weights for it.</summary>
    /// <param name="step">How many groups on the next one to learn lies. Its state is fetched in pieces while the solves wait.</param>
    public void Solve(int group, int step = 1)
    {
        WideComplex* factor = Factor(group), h = Steering(group), w = Weights(group);
        int next = group + step;
        Prefetch(Noise(next), Speech(next));
        WideFloat noisePower = Factorise(group, frame.ActiveMask);
        Prefetch(Speech(next), Factor(next));
        Hermitian.SolveLower(factor, h, w, microphones);
        Prefetch(Factor(next), Noise(next + 1));
        Hermitian.SolveUpper(factor, w, microphones);
        Prefetch(diffuse.Coherence(next, triangle), diffuse.Coherence(next + 1, triangle));
        WideFloat speechPower = Hermitian.Trace(Speech(group), microphones) + Of(Tiny);
        WideComplex.Scale(w, noisePower / speechPower, microphones);
        Hermitian.Multiply(Speech(group), w, product, microphones);
        Select(product, frame.ActiveMask);
        WideFloat grown = WideComplex.Energy(product, microphones);
        Eigenvalue(group) = speechPower * Vector.SquareRoot(grown) / noisePower;
        if (frame.ActiveCount > 1)
        {
            Anchor(group, w, grown, speechPower);
        }

        for (int m = 0; m < microphones; m++)
        {
            // A trace of the old h stays, and of every microphone, so that h is never zero, even before any speech.
            product[m] = frame.IsActive(m) ? product[m].Plus(h[m], Of(1e-6f)) + new WideComplex(Of(1e-12f), WideFloat.Zero) : default;
        }

        WideComplex.Normalise(product, h, microphones);
        Aim(group, frame.ActiveMask, noisePower);
    }

    // The clearest source need not be one that the reference hears: it may be a feed, or a channel's crackle. Where the product Φw
    // has little to do with the reference, it gives way to Φ·e_ref, which is what every channel has in common with the reference.
    private void Anchor(int group, WideComplex* w, WideFloat energy, WideFloat speechPower)
    {
        WideComplex* common = whitened;
        Arena.Clear(common, microphones);
        foreach (int column in new MicrophoneSet(frame.ReferenceMask))
        {
            for (int m = 0; m < microphones; m++)
            {
                common[m] = common[m].Plus(Hermitian.Element(Speech(group), m, column), Of(frame.ReferenceWeights[column]));
            }
        }

        // The bond is the beam's coherence with the reference. Among neighbours, it is less if the reference is also the faintest.
        WideComplex heard = frame.AtReference(product);
        WideFloat own = frame.AtReference(common).Re + speechPower * 1e-9f, beam = WideComplex.Dot(w, product, microphones).Re;
        WideComplex regression = heard.Conjugate * (WideFloat.One / Max(beam * own, Of(Tiny)));
        WideFloat loudness = frame.IsWidelySpaced ? WideFloat.One : heard.Power * frame.ActiveCount / (energy + Of(Tiny));
        WideFloat bond = (heard * regression).Re * Min(loudness, WideFloat.One);
        WideFloat share = Clamp(WideFloat.One - bond * (1 / LeastBond), 0, 1);
        for (int m = 0; m < microphones; m++)
        {
            product[m] = (product[m] * regression * (WideFloat.One - share)).Plus(common[m], share / own);
        }
    }

    private void Aim(int group, uint used, WideFloat noisePower)
    {
        WideComplex* factor = Factor(group), h = Steering(group), unit = WhitenedSteering(group), w = Weights(group);
        aimedWith[group] = used;
        WideComplex reference = frame.AtReference(h);
        Select(h, used);
        if (used != frame.ActiveMask)
        {
            WideFloat most = WideComplex.Energy(product, microphones) * (MostReferenceOverOthers / BitOperations.PopCount(used));
            reference *= Vector.SquareRoot(Min(most / (reference.Power + Of(Tiny)), WideFloat.One));
        }

        Hermitian.SolveLower(factor, product, product, microphones);
        WideComplex scale = reference * WideComplex.Normalise(product, unit, microphones);
        OutputScale(group) = scale.Power;
        NoiseGain(group) = scale.Power / noisePower;
        for (int m = 0; m < microphones; m++)
        {
            w[m] = unit[m].TimesConjugate(scale);
        }

        Hermitian.SolveUpper(factor, w, microphones);
    }

    // Noise, speech, h, the factor, the whitened h, w, and three scalars.
    private static int StateVectors(int microphones) => 3 * Hermitian.Triangle(microphones) + 3 * microphones + 2;

    private WideComplex* Noise(int group) => states + group * (3 * triangle + 3 * microphones + 2);

    private WideComplex* Speech(int group) => Noise(group) + triangle;

    private WideComplex* Factor(int group) => Steering(group) + microphones;

    private WideComplex* WhitenedSteering(int group) => Factor(group) + triangle;

    private ref WideFloat Eigenvalue(int group) => ref Weights(group)[microphones + 1].Re;

    private ref WideFloat OutputScale(int group) => ref Weights(group)[microphones].Im;

    private void CopySpeech(int group, int from, int to)
    {
        WideComplex* speech = Speech(group);
        Steering(group)[to] = Steering(group)[from];
        for (int m = 0; m < microphones; m++)
        {
            WideComplex element = Hermitian.Element(speech, from, m == to ? from : m);
            speech[Hermitian.Triangle(Math.Max(to, m)) + Math.Min(to, m)] = m <= to ? element : element.Conjugate;
        }
    }

    private WideComplex* Select(WideComplex* vector, uint used)
    {
        for (int m = 0; m < microphones; m++)
        {
            product[m] = MicrophoneSet.Has(used, m) ? vector[m] : default;
        }

        return product;
    }

    // Factorises the noise covariance, drawn a little toward the diffuse model, and returns its mean power. An unused microphone
    // stands alone.
    private WideFloat Factorise(int group, uint used)
    {
        WideComplex* noise = Noise(group), target = Factor(group);
        WideFloat* model = diffuse.Coherence(group, triangle);
        WideFloat power = Max(ActivePower(noise) * (1f / frame.ActiveCount), Of(1e-6f)), shrinkage = power * Shrinkage;
        for (int i = 0; i < triangle; i++)
        {
            target[i] = new(MultiplyAdd(model[i], shrinkage, noise[i].Re), noise[i].Im);
        }

        for (int i = 0; i < microphones && BitOperations.PopCount(used) < microphones; i++)
        {
            for (int j = 0; j <= i; j++, target++)
            {
                if (!MicrophoneSet.Has(used, i) || !MicrophoneSet.Has(used, j))
                {
                    *target = new(i == j ? power : WideFloat.Zero, WideFloat.Zero);
                }
            }
        }

        Hermitian.Factorise(Factor(group), power * Loading, microphones);
        return power;
    }

    private WideFloat ActivePower(WideComplex* matrix)
    {
        WideFloat sum = WideFloat.Zero;
        foreach (int m in new MicrophoneSet(frame.ActiveMask))
        {
            sum += matrix[Hermitian.Triangle(m) + m].Re;
        }

        return sum;
    }
}
