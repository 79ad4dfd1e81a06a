namespace ArrayVoice.Dsp;

/// <summary>Frame sizes and bands at one sample rate. Bin index 0 is the first bin above DC, which is dropped.</summary>
public sealed class FrameLayout
{
    public const int MinimumRateHz = 16_000;
    public const int MaximumRateHz = 192_000;
    public const int MaximumMicrophones = 16;
    public const int HopsPerFrame = 4;

    /// <summary>That of the network that ships. An engine takes its own from its model.</summary>
    public const int LookAheadHops = 3;

    /// <summary>The frame, the look-ahead, and the hop over which a frame's work is spread.</summary>
    public const int LatencyHops = HopsPerFrame + LookAheadHops + 1;

    private const double IdealFrameSeconds = 0.032;
    private const double LongestFrameSeconds = 0.035;
    private const double AudibleHz = 20_000;

    // Band edges fall on whole groups at any lane count, so that a held model fits every build.
    private const int BandStepBins = 16;

    /// <summary>A rate outside the limits gets the layout of the nearest one inside.</summary>
    public FrameLayout(double sampleRateHz)
    {
        SampleRateHz = sampleRateHz >= MinimumRateHz ? Math.Min(sampleRateHz, MaximumRateHz) : MinimumRateHz;
        FrameSamples = Enumerable.Range(1, (int)(LongestFrameSeconds * SampleRateHz) / Fft.SizeStep)
            .Select(steps => steps * Fft.SizeStep)
            .Where(Fft.Supports)
            .MinBy(size => Math.Abs(Math.Log(size / (IdealFrameSeconds * SampleRateHz))));
        (HopSeconds, BinWidthHz) = ((float)(HopSamples / SampleRateHz), (float)(SampleRateHz / FrameSamples));
        EnhancedBins = BinsUpTo(AudibleHz);
    }

    /// <summary>How many bins this build processes at once.</summary>
    public static int SimdLanes => Wide.Lanes;

    public double SampleRateHz { get; }

    public int FrameSamples { get; }

    public int HopSamples => FrameSamples / HopsPerFrame;

    public int LatencySamples => LatencyHops * HopSamples;

    public float HopSeconds { get; }

    public float BinWidthHz { get; }

    public int Bins => FrameSamples / 2;

    /// <summary>The bins that the filters work on: the audible band.</summary>
    public int EnhancedBins { get; }

    internal int Groups => Bins / Wide.Lanes;

    internal int EnhancedGroups => EnhancedBins / Wide.Lanes;

    public static bool Supports(double sampleRateHz) => sampleRateHz is >= MinimumRateHz and <= MaximumRateHz;

    public float FrequencyHz(int bin) => (bin + 1) * BinWidthHz;

    /// <summary>The share by which a one-pole average with this time constant moves in one hop.</summary>
    public float RatePerHop(float tauSeconds) => 1 - MathF.Exp(-HopSeconds / tauSeconds);

    internal int BinsUpTo(double frequencyHz) => Math.Min(Bins, (int)Math.Ceiling(frequencyHz / BinWidthHz / BandStepBins) * BandStepBins);

    /// <summary>Shares a length out evenly among the groups of the enhanced band.</summary>
    internal Range PartOf(int length, int group) =>
        (int)((long)length * group / EnhancedGroups)..(int)((group + 1L) * length / EnhancedGroups);

    internal WideFloat FrequenciesHz(int group) => Vector.CreateSequence(group * Wide.Lanes + 1f, 1f) * BinWidthHz;
}
