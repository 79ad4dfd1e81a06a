namespace ArrayVoice.Dsp;

/// <summary>How far the <see cref="RigJudge"/> may believe each channel, for a crackle stands out as a close talker does.</summary>
/// <param name="Heard">Those whose frame may be a microphone's.</param>
/// <param name="Sound">Those whose frame is known to be unspoiled.</param>
/// <param name="Speaking">Those of them that hold speech.</param>
internal readonly record struct Credit(uint Heard, uint Sound, uint Speaking)
{
    private const float Likelier = 0.5f, SpeechShare = 0.35f;

    /// <param name="active">The channels without a plain fault.</param>
    /// <param name="evidence">What the array's stages know of them; null while they rest.</param>
    public static Credit Of(uint active, Evidence? evidence)
    {
        if (evidence is null)
        {
            return new(active, 0, 0);
        }

        uint heard = 0, speaking = 0;
        foreach (int m in new MicrophoneSet(active & ~evidence.Worths.Foreign))
        {
            Appraisal own = evidence.Worths[m];
            heard |= (own.Spoiled < Likelier || own.Speech > SpeechShare) && own.Foreign < Likelier ? 1u << m : 0;
            speaking |= own.Speech > SpeechShare ? 1u << m : 0;
        }

        uint sound = heard & ~evidence.Worths.Doubtful;
        return new(heard, sound, sound & speaking);
    }
}
