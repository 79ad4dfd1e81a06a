namespace ArrayVoice.Dsp;

/// <summary>When the chosen reference may take over: at once if its own talker begins, or the user has just chosen it.</summary>
internal sealed class Comeback(Frame frame, Evidence evidence, ReferenceLevel level)
{
    private const float ClearerSpeech = 0.3f, SomeSpeech = 0.3f, MostDropDb = 12;

    // After so long away, the stages have to hear so much speech with it before they know it again.
    private const int ForgettingHops = 10, LearningHops = 20;

    private int awayHops, learningHopsLeft, lastChosen = -1;
    private bool isNewlyChosen;

    public void Restart() => (awayHops, learningHopsLeft, lastChosen, isNewlyChosen) = (0, 0, -1, false);

    /// <summary>Call in every hop, once the frame has its mask.</summary>
    public bool HasToWait(int chosen, int reference)
    {
        Worths worths = evidence.Worths;
        awayHops = frame.IsActive(chosen) ? 0 : Math.Min(awayHops + 1, ForgettingHops);
        learningHopsLeft = awayHops == ForgettingHops ? LearningHops
            : Math.Max(learningHopsLeft - (worths[chosen].Speech > SomeSpeech ? 1 : 0), 0);
        (isNewlyChosen, lastChosen) = (reference != chosen && (isNewlyChosen || (lastChosen >= 0 && lastChosen != chosen)), chosen);
        if (reference == chosen || isNewlyChosen || worths[chosen].Speech > worths[reference].Speech + ClearerSpeech)
        {
            return false;
        }

        // A change to another place is heard, so it has to be worth that.
        bool isWorthIt = MicrophoneSet.Has(evidence.NeighboursOf(chosen), reference)
            || MicrophoneSet.Has(worths.Within(Worths.HardlyMore, 1u << chosen | 1u << reference), chosen);
        return !isWorthIt || (learningHopsLeft > 0 && worths.IsAppraising) || level.DropDb(chosen) > MostDropDb;
    }
}
