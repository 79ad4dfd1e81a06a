using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Predicts each microphone's late reverberation from earlier frames of all of them (weighted prediction error).
/// The past is whitened for the array and weighted by speech presence, which is what makes it converge within seconds.
/// </summary>
internal sealed unsafe class Dereverberator
{
    // The first tap lies 40 ms back, past the early speech, and the taps 16 ms apart.
    internal const int DelayHops = 5, StrideHops = 2, IdealSize = 30, LeastTaps = 2, MostTaps = 7, LeastSize = 10;

    // The higher the band, the more briefly a room rings: further taps would only cost time from 2.5 kHz up, and more so from 4 kHz.
    internal const int MiddleBin = 80, MiddleSize = 24, TrebleBin = 128, TrebleSize = 16;

    // The variance that a filter coefficient starts with, and its fall from tap to tap. A model starts surer of itself.
    internal const float PriorVariance = 1.3f, PriorDecay = 0.75f, ModelVarianceShare = 0.05f;

    internal const float AgreementSeconds = 0.07f, GuardSlope = 2.1f;
    internal const int AgreementRadiusBins = 6, SteadinessHops = 3;

    private readonly Frame frame;
    private readonly WideComplex* filters;
    private readonly WideComplex* uppers;
    private readonly WideFloat* diagonals;
    private readonly WideComplex* pasts;
    private readonly WideComplex* predictions;
    private readonly WideComplex* regressor;
    private readonly WideComplex* errors;
    private readonly WideComplex* scratch;
    private readonly float* prior;

    // Where each element of the regressor lies in a group's past.
    private readonly int* places;
    private readonly BinRow agreement;
    private readonly BinRow predicted;
    private int microphones;
    private int size, middleSize, trebleSize;
    private int pastHops;
    private int newest;
    private int hopsUntilWhole;
    private bool hasPredicted;

    public Dereverberator(Frame frame, Arena arena)
    {
        this.frame = frame;
        int Most(Func<int, int> length) => Enumerable.Range(1, frame.Capacity).Max(length);
        filters = arena.Allocate<WideComplex>(Positions.Groups * Most(FilterVectors));
        uppers = arena.Allocate<WideComplex>(Positions.Groups * Most(count => Hermitian.Triangle(Size(count) - 1)));
        diagonals = arena.Allocate<WideFloat>(Positions.Groups * Most(Size));
        pasts = arena.Allocate<WideComplex>(Positions.Groups * Most(count => PastHops(count) * count));
        predictions = arena.Allocate<WideComplex>(Positions.Groups * frame.Capacity);
        regressor = arena.Allocate<WideComplex>(Most(Size));
        scratch = arena.Allocate<WideComplex>(Most(Size));
        errors = arena.Allocate<WideComplex>(frame.Capacity);
        prior = arena.Allocate<float>(Most(Size));
        places = arena.Allocate<int>(Most(Size));
        agreement = new BinRow(Positions.Bins, arena);
        predicted = new BinRow(Positions.Bins, arena);
    }

    public int PredictionCost => 6 * size * microphones + 60;

    public int LearningCost => 8 * size * size + 6 * size * microphones;

    /// <summary>False while a tap still reaches into a gap: the echo of what the gap has hidden would mislead the other taps.</summary>
    public bool HasWholePast => hopsUntilWhole == 0;

    public static int FilterVectors(int microphones) => Size(microphones) * microphones;

    /// <summary>The size of what the recursion knows of a group's filters: U, and then D.</summary>
    public static int CertaintyVectors(int microphones) => Size(microphones) * Size(microphones);

    /// <summary>A group's prediction filters: what Hold keeps of the room.</summary>
    public WideComplex* Filter(int group, int count) => filters + group * FilterVectors(count);

    /// <summary>The newest frame's prediction for each microphone.</summary>
    public WideComplex* Late(int group) => predictions + group * microphones;

    /// <summary>Lays the memory out for the frame's microphones; <see cref="Restart(int, bool)"/> must follow for each group.</summary>
    public void Restart()
    {
        microphones = frame.Microphones;
        (size, pastHops, newest, hopsUntilWhole, hasPredicted) = (Size(microphones), PastHops(microphones), 0, 0, false);
        (middleSize, trebleSize) = (Taps(microphones, MiddleBin) * microphones, Taps(microphones, TrebleBin) * microphones);
        for (int i = 0; i < size; i++)
        {
            prior[i] = PriorVariance / microphones * MathF.Pow(PriorDecay, i / microphones);
        }
    }

    public void Restart(int group, bool isFromModel)
    {
        Arena.Clear(filters + group * size * microphones, size * microphones);
        Arena.Clear(Upper(group), Hermitian.Triangle(size - 1));
        for (int i = 0; i < size; i++)
        {
            diagonals[group * size + i] = Of(prior[i] * (isFromModel ? ModelVarianceShare : 1));
        }
    }

    public void CopyCertainty(int group, WideFloat* stored, bool export)
    {
        int upper = 2 * Hermitian.Triangle(SizeAt(group) - 1);
        Copy((WideFloat*)Upper(group), stored, upper);
        Copy(diagonals + group * size, stored + upper, SizeAt(group));

        void Copy(WideFloat* live, WideFloat* other, int count) =>
            new Span<WideFloat>(export ? live : other, count).CopyTo(new(export ? other : live, count));
    }

    public void Interrupt(int group)
    {
        Arena.Clear(pasts + group * pastHops * microphones, pastHops * microphones);
        agreement[group] = predicted[group] = WideFloat.Zero;
    }

    /// <summary>Frames from before a cut foretell nothing.</summary>
    public void ForgetBefore(int group, int ageHops)
    {
        for (int age = ageHops; age < pastHops; age++)
        {
            Arena.Clear(Past(group, age), microphones);
        }
    }

    /// <summary>Moves on by one hop. Each group must then either <see cref="Predict"/> or <see cref="Skip"/>.</summary>
    public void BeginFrame()
    {
        (newest, hopsUntilWhole) = (newest == 0 ? pastHops - 1 : newest - 1, Math.Max(hopsUntilWhole - 1, 0));
        for (int tap = 0, i = 0; i < size; tap++)
        {
            for (int m = 0; m < microphones; m++)
            {
                places[i++] = (int)(Past(0, Lag(tap)) - pasts) + m;
            }
        }
    }

    /// <summary>A gap before the first sound hides no more than the start of a take does, so nothing waits for it.</summary>
    public void Skip(int group)
    {
        Arena.Clear(Past(group, 0), microphones);
        hopsUntilWhole = hasPredicted ? pastHops + FrameLayout.HopsPerFrame : 0;
    }

    public void Predict(int group, CoherenceFactor coherence, ref BinStatistics statistics)
    {
        WideComplex* y = frame.Bins(group), late = predictions + group * microphones;
        WideComplex* now = Past(group, 0), before = Past(group, SteadinessHops);
        hasPredicted = true;
        coherence.Whiten(group, microphones, y, now);
        statistics.Steadiness = WideComplex.Likeness(now, before, microphones);
        Predictor(group).Predict(Regressor(group), late, microphones);

        WideFloat arrived = WideFloat.Zero, latePower = WideFloat.Zero, common = WideFloat.Zero;
        for (int m = 0; m < microphones; m++)
        {
            WideComplex value = y[m], prediction = late[m] = frame.IsActive(m) ? late[m] : default;
            arrived += value.Power;
            latePower += prediction.Power;
            common += value.TimesConjugate(prediction).Re;
        }

        WideFloat scale = WideFloat.One / (arrived + latePower + Of(Tiny)), keep = Of(1 - frame.Layout.HopSeconds / AgreementSeconds);
        agreement[group] = MultiplyAdd(keep, agreement[group], statistics.Agreement = common * scale);
        predicted[group] = MultiplyAdd(keep, predicted[group], latePower * scale);
        statistics.Late = latePower * (1f / frame.ActiveCount);
    }

    /// <summary>x = y − late, as far as the prediction agrees with what arrived: an unconverged filter does no harm.</summary>
    public void Subtract(int group, WideComplex* x, float trust, ref BinStatistics statistics)
    {
        WideFloat ratio = agreement.SumAround(group, AgreementRadiusBins) / (predicted.SumAround(group, AgreementRadiusBins) + Of(1e-8f));
        WideFloat share = statistics.Guard = Clamp(ratio * GuardSlope, 0, 1) * (frame.Controls.Dereverb * trust);
        WideComplex* y = frame.Bins(group), late = predictions + group * microphones;
        for (int m = 0; m < microphones; m++)
        {
            x[m] = y[m].Minus(late[m], share);
        }
    }

    /// <param name="variance">The power that cannot be predicted: early speech and noise.</param>
    /// <param name="forgetting">The share of its certainty that the filter gives up.</param>
    /// <param name="step">How many groups on the next one to learn lies.</param>
    public void Learn(int group, WideFloat variance, float forgetting, int step = 1)
    {
        WideComplex* y = frame.Bins(group), late = predictions + group * microphones;
        for (int m = 0; m < microphones; m++)
        {
            errors[m] = y[m] - late[m];
        }

        // Metres away, a microphone hears its talker before the reference does, and its first tap would reach into the early speech.
        uint early = frame.IsWidelySpaced ? frame.ActiveMask & ~frame.ReferenceMask : 0;
        WideComplex* past = Regressor(group);
        foreach (int m in new MicrophoneSet(early))
        {
            past[m] = default;
        }

        LinearPredictor predictor = Predictor(group) with { NextUpper = step * Hermitian.Triangle(size - 1) };
        predictor.Learn(past, errors, microphones, variance, Of(1 + forgetting), prior, scratch);
        foreach (int m in new MicrophoneSet(early))
        {
            for (int output = 0; output < microphones; output++)
            {
                Filter(group, microphones)[output * size + m] = default;
            }
        }
    }

    /// <summary>Scales the newest frame by how much of it is speech, before later frames are predicted from it.</summary>
    public void Weigh(int group, WideFloat weight)
    {
        WideComplex* now = Past(group, 0);
        for (int m = 0; m < microphones; m++)
        {
            now[m] *= weight;
        }
    }

    // More microphones need fewer taps, so the regressor keeps about one length. One microphone has only time to go on.
    internal static int Taps(int microphones) =>
        Math.Max(Math.Clamp((IdealSize + microphones / 2) / microphones, LeastTaps, MostTaps), LeastSize / microphones);

    internal static int Taps(int microphones, int bin) => bin < MiddleBin
        ? Taps(microphones)
        : Math.Min(((bin < TrebleBin ? MiddleSize : TrebleSize) + microphones / 2) / microphones, Taps(microphones));

    private static int Size(int microphones) => Taps(microphones) * microphones;

    private static int Lag(int tap) => DelayHops + StrideHops * tap;

    private static int PastHops(int microphones) => Lag(Taps(microphones) - 1) + 1;

    private WideComplex* Past(int group, int age) =>
        pasts + (group * pastHops + (newest + age < pastHops ? newest + age : newest + age - pastHops)) * microphones;

    private WideComplex* Upper(int group) => uppers + group * Hermitian.Triangle(size - 1);

    private int SizeAt(int group) => group * Lanes < MiddleBin ? size : group * Lanes < TrebleBin ? middleSize : trebleSize;

    private LinearPredictor Predictor(int group) =>
        new(SizeAt(group), filters + group * size * microphones, size, Upper(group), diagonals + group * size);

    /// <summary>What a group's newest frame is predicted from. It is valid until the next call.</summary>
    public WideComplex* Regressor(int group)
    {
        WideComplex* past = pasts + group * pastHops * microphones, target = regressor;
        for (int* place = places, end = place + SizeAt(group); place < end; place++)
        {
            Prefetch(past + pastHops * microphones + *place);
            *target++ = past[*place];
        }

        return regressor;
    }
}
