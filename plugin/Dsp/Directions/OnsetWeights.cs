using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// How much each bin of a frame says about where a talker is. A bin that has just risen holds the direct sound, ahead of
/// its reflections and above any steady noise; and a frame counts as far as it is voiced, which clatter is not.
/// </summary>
internal sealed unsafe class OnsetWeights(Frame frame, int groups, int hopsPerFrame, Arena arena)
{
    private const float EnvelopeSeconds = 0.12f, LeastRise = 1.5f;
    private const float VoicedFromHz = 125, VoicedToHz = 900;

    // The share of a frame's power that lies below 1 kHz: at least this for a vowel, under half of it for a clink.
    private const float VoicedShare = 0.6f;

    private readonly WideFloat* envelopes = arena.Allocate<WideFloat>(groups);
    private readonly SpeechDetector voicing = new(frame.Layout, hopsPerFrame, VoicedFromHz, VoicedToHz);
    private readonly int lowGroups = frame.Layout.BinsUpTo(VoicedToHz) / Lanes;
    private readonly float kept = 1 - frame.Layout.RatePerHop(EnvelopeSeconds / hopsPerFrame);

    /// <summary>From 0 to 1, by group.</summary>
    public WideFloat* Weights { get; } = arena.Allocate<WideFloat>(groups);

    public void Restart()
    {
        Arena.Clear(envelopes, groups);
        voicing.Restart();
    }

    /// <summary>Sets the weights from the newest frame, and returns their mean.</summary>
    public float Update()
    {
        voicing.Update(frame.Reference);
        float low = Vector.Sum(WideComplex.Energy(frame.Reference, lowGroups));
        float lowShare = low / (Vector.Sum(WideComplex.Energy(frame.Reference, groups)) + Tiny);
        float voiced = voicing.Presence * Math.Clamp(2 * lowShare / VoicedShare - 1, 0, 1);
        WideFloat sum = WideFloat.Zero;
        for (int group = 0; group < groups; group++)
        {
            WideFloat power = WideComplex.Energy(frame.Bins(group), frame.Microphones) + Of(Tiny);
            sum += Weights[group] = Max(WideFloat.One - LeastRise * envelopes[group] / power, WideFloat.Zero) * voiced;
            envelopes[group] = Max(power, envelopes[group] * kept);
        }

        return Vector.Sum(sum) / (groups * Lanes);
    }
}
