namespace ArrayVoice.Dsp;

/// <summary>
/// Tells which channels hold no speech while another microphone of the room does. It has the last word on the reference, so it goes
/// by the listeners and heeds no verdict on a channel's health.
/// </summary>
internal sealed class SpeechJudge(Frame frame, PairStatistics pairs, DeadJudge deaths, Worths worths)
{
    // Of the speaker's share of speech.
    private const float LeastShare = 0.4f, LeastInertShare = 0.6f;

    // Updates of clear speech. Hearing counts twice as much as missing.
    private const float ConvictingUpdates = 8, MostUpdates = 12, HearingWeight = 2;

    private readonly float[] missedUpdates = new float[frame.Capacity];

    /// <summary>The channels that have missed about a syllable, until they have heard as much.</summary>
    public uint Speechless { get; private set; }

    /// <summary>The microphone that had the most speech when there last was any.</summary>
    public int Speaker { get; private set; }

    public void Restart()
    {
        Array.Clear(missedUpdates);
        (Speechless, Speaker) = (0, 0);
    }

    /// <summary>Call after <see cref="Worths.Update"/>.</summary>
    /// <param name="live">The channels that carry anything.</param>
    /// <param name="members">Those of them that hear one room.</param>
    /// <param name="doubled">Those that have no vote, since they copy another.</param>
    public void Update(uint live, uint members, uint doubled)
    {
        if (!worths.IsListening)
        {
            Restart();
            return;
        }

        (float mostSpeech, int speaker) = (0, Speaker);
        foreach (int m in new MicrophoneSet(members))
        {
            (mostSpeech, speaker) = worths.Speech(m) > mostSpeech ? (worths.Speech(m), m) : (mostSpeech, speaker);
        }

        float weight = VoiceGuard.SpeechWeight(mostSpeech);
        Speaker = weight > 0 ? speaker : Speaker;
        foreach (int m in new MicrophoneSet(weight > 0 ? live : 0))
        {
            bool isInert = deaths.IsInert(m);
            float share = isInert || ShouldHear(m, speaker, live & ~doubled) ? worths.Speech(m) / mostSpeech : 1;
            ref float missed = ref missedUpdates[m];
            missed += weight * Math.Clamp(2 - 2 * share / (isInert ? LeastInertShare : LeastShare), -HearingWeight, 1);
            missed = Math.Clamp(missed, 0, MostUpdates);
            Speechless = missed > ConvictingUpdates ? Speechless | 1u << m : missed == 0 ? Speechless & ~(1u << m) : Speechless;
        }
    }

    // A far microphone rightly has little of a talker. And a rustle can pass for speech, so two that agree outvote the speaker.
    private bool ShouldHear(int microphone, int speaker, uint voters) =>
        MathF.Abs(pairs.Link(microphone, speaker)) > Links.LooselyLinked && !pairs.AreDirectional(microphone, speaker)
        && pairs.StrongestLink(microphone, voters & ~(1u << speaker)) < Links.Linked;
}
