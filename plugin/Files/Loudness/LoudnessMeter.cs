using System.Runtime.CompilerServices;

namespace ArrayVoice.Files;

/// <summary>Integrated loudness in LUFS, and true peak in dB of full scale. Either is −∞ where there is nothing to measure.</summary>
internal readonly record struct LoudnessReading(double Lufs, double TruePeakDb);

/// <summary>
/// Measures by ITU-R BS.1770, in memory that does not grow. The channels are parts of one mono mix, so it is their sum whose loudness
/// counts; the true peak is the highest of any channel and of that sum.
/// </summary>
/// <param name="sampleRateHz">Any rate.</param>
/// <param name="channels">How many are interleaved.</param>
/// <param name="findsPeak">Whether the true peak is wanted, which is most of the work.</param>
internal sealed class LoudnessMeter(int sampleRateHz, int channels, bool findsPeak = true)
{
    private const double OffsetLu = -0.691, AbsoluteGateLufs = -70, RelativeGateLu = -10;
    private const int StepsPerSecond = 10, StepsPerBlock = 4;

    // Blocks are kept as a histogram with each bin's exact power, so only the place of the relative gate is rounded.
    private const int BinsPerLu = 100, Bins = 100 * BinsPerLu;

    private readonly (double Power, long Count)[] histogram = new (double, long)[Bins];
    private readonly double[] stepEnergies = new double[StepsPerBlock];
    private readonly int stepSamples = (int)Math.Round((double)sampleRateHz / StepsPerSecond);
    private readonly TruePeakDetector detector = new(channels);
    private Biquad shelf = Biquad.Shelf(sampleRateHz), highPass = Biquad.HighPass(sampleRateHz);
    private double energy;
    private float peak;
    private long steps;
    private int samplesInStep;

    /// <summary>How many steps of 100 ms have ended.</summary>
    public long Steps => steps;

    /// <summary>The K-weighted power of the last of them.</summary>
    public double StepPower { get; private set; }

    /// <summary>What has been measured so far. It allocates nothing.</summary>
    public LoudnessReading Reading
    {
        get
        {
            double ungated = MeanLufs(fromBin: 0);
            return new(double.IsFinite(ungated) ? MeanLufs(Bin(ungated + RelativeGateLu)) : ungated, 20 * Math.Log10(peak));
        }
    }

    public static double Lufs(double power) => OffsetLu + 10 * Math.Log10(power);

    public void Add(ReadOnlySpan<float> interleaved)
    {
        for (ReadOnlySpan<float> rest = interleaved; rest.Length >= channels;)
        {
            int frames = Math.Min(rest.Length / channels, stepSamples - samplesInStep);
            Weigh(rest[..(frames * channels)]);
            rest = rest[(frames * channels)..];
            if ((samplesInStep += frames) == stepSamples)
            {
                EndStep();
            }
        }

        FindPeak(interleaved);
    }

    /// <summary>Call once, at the end.</summary>
    public LoudnessReading Finish()
    {
        FindPeak(new float[2 * TruePeakDetector.DelayFrames * channels]);
        return Reading;
    }

    /// <summary>Begins a new reading of a sound that goes on.</summary>
    public void Restart()
    {
        Array.Clear(histogram);
        peak = 0;
    }

    private static int Bin(double lufs) => (int)Math.Clamp((lufs - AbsoluteGateLufs) * BinsPerLu, 0, Bins - 1);

    // Local copies stay in registers.
    private void Weigh(ReadOnlySpan<float> interleaved)
    {
        (Biquad first, Biquad second, double sum) = (shelf, highPass, energy);
        for (int at = 0; at < interleaved.Length; at += channels)
        {
            float mix = interleaved[at];
            for (int channel = 1; channel < channels; channel++)
            {
                mix += interleaved[at + channel];
            }

            double weighted = second.Next(first.Next(float.IsFinite(mix) ? mix : 0));
            sum += weighted * weighted;
        }

        (shelf, highPass, energy) = (first, second, sum);
    }

    private void FindPeak(ReadOnlySpan<float> interleaved)
    {
        while (findsPeak && !interleaved.IsEmpty)
        {
            peak = Math.Max(peak, SamplePeak.Of(detector.Next(ref interleaved, floor: peak)));
        }
    }

    // A block of 400 ms ends every 100 ms.
    private void EndStep()
    {
        StepPower = energy / stepSamples;
        (stepEnergies[steps++ % StepsPerBlock], energy, samplesInStep) = (energy, 0, 0);
        double power = stepEnergies.Sum() / (StepsPerBlock * stepSamples);
        if (steps >= StepsPerBlock && Lufs(power) > AbsoluteGateLufs)
        {
            ref (double Power, long Count) bin = ref histogram[Bin(Lufs(power))];
            bin = (bin.Power + power, bin.Count + 1);
        }

        shelf.Settle();
        highPass.Settle();
    }

    private double MeanLufs(int fromBin)
    {
        (double power, long count) = (0, 0);
        foreach ((double Power, long Count) bin in histogram.AsSpan(fromBin))
        {
            (power, count) = (power + bin.Power, count + bin.Count);
        }

        return Lufs(power / Math.Max(1, count));
    }

    /// <summary>
    /// A stage of the K-weighting. The standard gives coefficients for 48 kHz only; these are the analogue filters whose bilinear
    /// transforms they are.
    /// </summary>
    private struct Biquad(double b0, double b1, double b2, double a1, double a2)
    {
        private double lastInput, olderInput, lastOutput, olderOutput;

        public static Biquad Shelf(int rateHz)
        {
            const double CornerHz = 1681.9744509555, Q = 0.70717523695542, High = 1.5848647011309, Middle = 1.2587209302326;
            double k = Math.Tan(Math.PI * CornerHz / rateHz), a0 = 1 + k / Q + k * k;
            return new(
                (High + Middle * k / Q + k * k) / a0, 2 * (k * k - High) / a0, (High - Middle * k / Q + k * k) / a0,
                2 * (k * k - 1) / a0, (1 - k / Q + k * k) / a0);
        }

        public static Biquad HighPass(int rateHz)
        {
            const double CornerHz = 38.135470876024, Q = 0.50032703732388;
            double k = Math.Tan(Math.PI * CornerHz / rateHz), a0 = 1 + k / Q + k * k;
            return new(1, -2, 1, 2 * (k * k - 1) / a0, (1 - k / Q + k * k) / a0);
        }

        /// <summary>The last output comes in last, so that a sample waits for one operation of the one before.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Next(double input)
        {
            double past = double.MultiplyAddEstimate(-a2, olderOutput, double.MultiplyAddEstimate(b1, lastInput, b2 * olderInput));
            double output = double.MultiplyAddEstimate(-a1, lastOutput, double.MultiplyAddEstimate(b0, input, past));
            (lastInput, olderInput, lastOutput, olderOutput) = (input, lastInput, output, lastOutput);
            return output;
        }

        /// <summary>In digital silence the state would decay into denormal numbers, which are slow.</summary>
        public void Settle() =>
            (lastOutput, olderOutput) = Math.Abs(lastOutput) + Math.Abs(olderOutput) < 1e-30 ? (0, 0) : (lastOutput, olderOutput);
    }
}
