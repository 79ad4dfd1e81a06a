namespace ArrayVoice.Dsp;

/// <summary>How far the <see cref="RigJudge"/> may believe each channel, for a crackle stands out as a close talker does.</summary>
/// <param name="Played">The microphone that the array's voice is made of.</param>
/// <param name="Heard">Those whose frame may be a microphone's.</param>
/// <param name="Fellows">Those that share the room's sound, and do not sound like a feed.</param>
internal readonly record struct Credit(int Played, uint Heard, uint Fellows)
{
    private const float Likelier = 0.5f, SpeechShare = 0.35f;

    // In STOI. A false floor raises a microphone's height, but not its worth, and comes with some harm.
    private const float MoreWorth = 0.02f, SlightHarm = 0.02f;

    /// <summary>Those whose frame is known to be unspoiled.</summary>
    public uint Sound { get; private init; }

    /// <summary>Those of them that hold speech.</summary>
    public uint Speaking { get; private init; }

    /// <summary>Those of the sound ones that have come to no harm either, so that their floors are the room's.</summary>
    public uint Unharmed { get; private init; }

    /// <summary>Those that are worth more than the played one.</summary>
    public uint Better { get; private init; }

    /// <summary>Those that are worth less.</summary>
    public uint Worse { get; private init; }

    /// <param name="active">The channels without a plain fault.</param>
    /// <param name="played">The array's reference.</param>
    /// <param name="evidence">What the array's stages know of them; null while they rest.</param>
    public static Credit Of(uint active, int played, Evidence? evidence)
    {
        if (evidence?.Worths is not Worths worths)
        {
            return new(played, active, active);
        }

        uint heard = 0, speaking = 0, better = 0, worse = 0, unharmed = 0;
        float playedWorth = worths.Best(1u << played);
        foreach (int m in new MicrophoneSet(active & ~worths.Foreign))
        {
            Appraisal own = worths[m];
            float lead = worths.Best(1u << m) - playedWorth;
            heard |= (own.Spoiled < Likelier || own.Speech > SpeechShare) && own.Foreign < Likelier ? 1u << m : 0;
            speaking |= own.Speech > SpeechShare ? 1u << m : 0;
            unharmed |= own.Harm < SlightHarm ? 1u << m : 0;
            better |= lead > MoreWorth ? 1u << m : 0;
            worse |= lead < -MoreWorth ? 1u << m : 0;
        }

        uint sound = heard & ~worths.Doubtful;
        return new(played, heard, sound & evidence.Company.Members & ~worths.Fed)
        {
            Sound = sound,
            Speaking = sound & speaking,
            Unharmed = sound & unharmed,
            Better = better,
            Worse = worse,
        };
    }
}
