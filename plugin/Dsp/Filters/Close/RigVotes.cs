namespace ArrayVoice.Dsp;

/// <summary>
/// The <see cref="RigJudge"/>'s count, up for Close and down for Array. A few votes choose Close, so that no talker waits for it. It is
/// then on probation: Array goes on unheard, and takes over again unless the next words bear the choice out.
/// </summary>
internal sealed class RigVotes
{
    // The limits set how long a verdict stands against the sound: one to two seconds of voice.
    private const int LeastVotes = -125, ArrayVotes = -40, CloseVotes = 10, FirstVotes = 30, SettledVotes = 200, MostVotes = 250;

    // So that one false moment cannot both choose Close and settle it.
    private const int MostWeightOnProbation = 3;

    // A second voice on a call is given half a second to show itself. Without any vote, doubt ends after a minute.
    private const int TrialHops = 60, WaryHops = 1250, DoubtHops = 7500;

    private int votes;
    private int trialHopsLeft;
    private int reopenedHopsLeft;
    private int waryHopsLeft;
    private int doubtHopsLeft;

    public bool IsClose => IsChosen || trialHopsLeft > 0;

    /// <summary>Whether the count has chosen Close.</summary>
    public bool IsChosen { get; private set; }

    /// <summary>Whether its probation has ended.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Whether the next words may well change the rig.</summary>
    public bool IsInDoubt => !IsSettled && (IsClose || IsReopened || (votes > ArrayVotes && IsUndecided));

    /// <summary>Whether the take began, or Close gained a vote that it needed, in the last minute.</summary>
    public bool IsUndecided => doubtHopsLeft > 0;

    /// <summary>Whether <see cref="Reopen"/> was called in the last half second.</summary>
    public bool IsReopened => reopenedHopsLeft > 0;

    /// <summary>Whether Close has failed its probation in the last ten seconds.</summary>
    public bool IsWary => waryHopsLeft > 0;

    /// <summary>Whether more has spoken for an array than against.</summary>
    public bool LeansToArray => votes < 0;

    public void Restart()
    {
        (votes, IsChosen, IsSettled) = (0, false, false);
        (trialHopsLeft, reopenedHopsLeft, waryHopsLeft, doubtHopsLeft) = (0, 0, 0, DoubtHops);
    }

    public void BeginHop()
    {
        trialHopsLeft = Math.Max(trialHopsLeft - 1, 0);
        reopenedHopsLeft = Math.Max(reopenedHopsLeft - 1, 0);
        waryHopsLeft = Math.Max(waryHopsLeft - 1, 0);
        doubtHopsLeft = Math.Max(doubtHopsLeft - 1, 0);
        IsSettled |= IsChosen && !IsUndecided;
    }

    /// <summary>Begins from a verdict that was reached otherwise.</summary>
    public void AssumeClose() => (votes, IsChosen, IsSettled) = (MostVotes, true, true);

    /// <inheritdoc cref="AssumeClose"/>
    public void AssumeArray() => (votes, trialHopsLeft, IsChosen, IsSettled) = (LeastVotes, 0, false, false);

    /// <summary>Is in doubt for half a second, however sure of an array it was.</summary>
    public void Reopen() => (votes, reopenedHopsLeft) = (Math.Max(votes, ArrayVotes), TrialHops);

    /// <summary>Makes it Close for a moment, whatever the count.</summary>
    public void TryClose() => trialHopsLeft = TrialHops;

    /// <param name="vote">Positive for Close.</param>
    /// <param name="isSure">Whether it may take the count below where doubt ends.</param>
    public void Count(int vote, bool isSure = false)
    {
        int weight = IsChosen && !IsSettled ? Math.Min(vote, MostWeightOnProbation) : vote;
        votes = Math.Clamp(votes + weight, Math.Min(votes, isSure ? LeastVotes : ArrayVotes), MostVotes);
        doubtHopsLeft = vote > 0 && !IsChosen ? DoubtHops : doubtHopsLeft;
        if (IsChosen != (IsChosen ? votes > 0 : votes >= CloseVotes))
        {
            waryHopsLeft = IsChosen && !IsSettled ? WaryHops : 0;
            (IsChosen, votes) = (!IsChosen, IsChosen ? ArrayVotes : FirstVotes);
        }

        IsSettled = IsChosen && (IsSettled || votes >= SettledVotes);
    }
}
