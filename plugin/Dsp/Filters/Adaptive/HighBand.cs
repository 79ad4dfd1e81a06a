using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// The mask and the gains above the network's bins. Speech up there is mostly fricatives, broad in frequency and in
/// step with what lies just below: a smoothed Wiener gain does, held down while the network's top bins hear no speech.
/// </summary>
internal sealed class HighBand(FrameLayout layout, Arena arena)
{
    /// <summary>The network's top bins, which guide this band.</summary>
    public const int GuideBins = 64;

    // With the SNR's own smoothing, this pole delays it by the look-ahead, which centres it on the frame going out.
    internal const float RatePerHop = 0.35f;
    internal const float NoiseOverestimate = 1.15f, Headroom = 3;
    internal const float LargestSnr = 1000, LeastGainSum = 0.01f;
    internal const int RadiusBins = 5;

    private readonly BinRow centredSnr = new(layout.EnhancedBins, arena);
    private BinRow snr;
    private float maskBelow;
    private float gainBelow;

    /// <summary>The rest's gain over the beam's.</summary>
    public float RestShare { get; private set; }

    public void Clear() => centredSnr.Values.Clear();

    /// <summary>Takes the SNR of the path in use and the sums over the guiding bins, once in each frame.</summary>
    public void Follow(BinRow newestSnr, float maskSum, float beamGainSum, float restGainSum)
    {
        snr = newestSnr;
        (maskBelow, gainBelow, RestShare) =
            (maskSum / GuideBins, beamGainSum / GuideBins, MathF.Min(1, restGainSum / (beamGainSum + LeastGainSum)));
        for (int group = Positions.Groups - BinRow.Margin / Lanes; group < layout.EnhancedGroups; group++)
        {
            centredSnr[group] = Approach(centredSnr[group], Min(snr[group], Of(LargestSnr)), Of(RatePerHop));
        }
    }

    public WideFloat Mask(int group) => Wiener(snr, group) * MathF.Min(1, Headroom * maskBelow);

    public WideFloat Gain(int group) => Max(Wiener(centredSnr, group), Of(gainBelow * gainBelow)) * MathF.Min(1, Headroom * gainBelow);

    private static WideFloat Wiener(BinRow snr, int group) =>
        Max(WideFloat.One - Of(NoiseOverestimate * (2 * RadiusBins + 1)) / (snr.SumAround(group, RadiusBins) + Of(1e-6f)), WideFloat.Zero);
}
