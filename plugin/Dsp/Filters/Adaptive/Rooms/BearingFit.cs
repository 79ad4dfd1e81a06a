using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Whether what has just begun to sound comes from where a stored model's talker was. Each bin of two microphones, z, has the
/// likelihood ratio L = (det A / det Φ)·(zᴴA⁻¹z / zᴴΦ⁻¹z)² of the speech's covariance against the noise's, whatever the level.
/// </summary>
internal sealed unsafe class BearingFit(Frame frame, RoomModel layout, Arena arena)
{
    // From 250 Hz to 4 kHz.
    private const int FirstBin = 8, EndBin = 128;
    private const float OverRecent = 2, RecentRatePerHop = 0.15f, Loading = 0.003f;

    private readonly WideFloat* recent = arena.Allocate<WideFloat>(EndBin / Lanes);
    private readonly WideFloat* onsets = arena.Allocate<WideFloat>(EndBin / Lanes);

    /// <summary>The share of the bins that have just risen.</summary>
    public float Onset { get; private set; }

    public void Restart() => Arena.Clear(recent, EndBin / Lanes);

    public void Hear()
    {
        WideFloat sum = WideFloat.Zero;
        for (int group = FirstBin / Lanes; group < EndBin / Lanes; group++)
        {
            WideFloat power = WideComplex.Energy(frame.Bins(group), frame.Microphones) + Of(Tiny);
            WideFloat rise = Max(WideFloat.One - recent[group] * OverRecent / power, WideFloat.Zero);
            sum += onsets[group] = rise * rise;
            recent[group] = Approach(recent[group], power, Of(RecentRatePerHop));
        }

        Onset = Vector.Sum(sum) / (EndBin - FirstBin);
    }

    /// <summary>The mean over the bins of onset·(L − 1) / (L + 1). The first microphone in use is paired with each other in turn.</summary>
    public float OfRoom(Span<float> model)
    {
        int first = BitOperations.TrailingZeroCount(frame.ActiveMask), other = first;
        WideFloat sum = WideFloat.Zero;
        for (int group = FirstBin / Lanes; group < EndBin / Lanes && frame.ActiveCount > 1; group++)
        {
            if (group * Lanes % 8 == 0)
            {
                uint later = frame.ActiveMask >> other + 1 << other + 1;
                other = BitOperations.TrailingZeroCount(later != 0 ? later : frame.ActiveMask & frame.ActiveMask - 1);
            }

            WideComplex a = frame.Bins(group)[first], b = frame.Bins(group)[other];
            WideFloat scale = WideFloat.One / Vector.SquareRoot(a.Power + b.Power + Of(Tiny));
            (a, b) = (a * scale, b * scale);
            WideFloat speech = Density(layout.Pair(model, frame.Microphones, group, first, other, ofSpeech: true), a, b);
            WideFloat noise = Density(layout.Pair(model, frame.Microphones, group, first, other, ofSpeech: false), a, b);
            sum += onsets[group] * (speech - noise) / (speech + noise + Of(Tiny));
        }

        return Vector.Sum(sum) / (EndBin - FirstBin);
    }

    // det R / (zᴴ·adj R·z)², for R of trace 1.
    private static WideFloat Density((WideFloat First, WideFloat Other, WideComplex Cross) covariance, WideComplex a, WideComplex b)
    {
        WideFloat scale = WideFloat.One / (covariance.First + covariance.Other + Of(Tiny));
        WideFloat aa = MultiplyAdd(covariance.First, scale, Of(Loading)), bb = MultiplyAdd(covariance.Other, scale, Of(Loading));
        WideComplex ba = covariance.Cross * scale;
        WideFloat form = bb * a.Power + aa * b.Power - (ba * a).TimesConjugate(b).Re * 2;
        return Max(aa * bb - ba.Power, WideFloat.Zero) / (form * form + Of(1e-12f));
    }
}
