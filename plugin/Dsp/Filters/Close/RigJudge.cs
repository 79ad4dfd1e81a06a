namespace ArrayVoice.Dsp;

/// <summary>
/// Tells close microphones from an array. A close one hears a voice far higher above the room than any other does, and shares
/// no phase with them. Neither depends on the channels' gains. Each voiced frame votes, the more the wider its margin.
/// </summary>
internal sealed class RigJudge(Frame frame, Heights heights, Claims claims, PairStatistics pairs, BandLevels bands, Arena arena)
{
    // The heights of a voice that another channel hears at all, and of one that it hears clearly.
    private const float HearingDb = 5, ClearDb = 8;

    // The spotter's chances. Less will do where Array would lose the talker. One who is likely to be far off makes no table.
    private const float LikelyClose = 0.5f, SurelyClose = 0.9f, LikelyFar = 0.6f;

    private const int MostWeight = 10, SpottedWeight = 3, HopsPerUnvoicedVote = 3, RepeatHops = 250;

    private readonly Margins margins = new(frame, heights, pairs);
    private readonly Voicing voicing = new(frame, bands, arena);
    private readonly Repeats repeats = new(frame, heights);
    private uint loneVoices;
    private int repeatHopsLeft;

    public RigVotes Votes { get; } = new();

    public void Restart()
    {
        margins.Restart();
        voicing.Restart();
        repeats.Restart();
        Votes.Restart();
        (loneVoices, repeatHopsLeft) = (0, 0);
    }

    /// <summary>Takes the newest frame.</summary>
    /// <param name="credit">Its channels'.</param>
    /// <param name="evidence">What the array's stages know of them; null while they rest.</param>
    public void Follow(Credit credit, Evidence? evidence)
    {
        Votes.BeginHop();
        repeatHopsLeft = Math.Max(repeatHopsLeft - 1, 0);
        if (margins.Follow(credit, evidence) is Margin margin)
        {
            JudgeSound(margin, credit);
        }

        // After a cut, the appraiser may take a close talker for a fault of the last take's array. So the spotter is asked too.
        float link = pairs.StrongestLink(credit.Played, frame.ActiveMask);
        if (link < Links.Near && !Votes.IsWary && heights.HighestOf(frame.ActiveMask & ~(evidence?.Worths.Foreign ?? 0)) is >= 0 and int top
            && heights.HeightDb(top) - margins.PeakDb(1u << credit.Played) > Margins.WideDb)
        {
            Votes.Reopen();
        }

        // An array's microphones share even the noise. That counts only if Array plays one of them.
        bool sharesNoise = link > Links.Near || evidence?.Pairs.StrongestLink(credit.Played, frame.ActiveMask) > Links.Linked;
        if (sharesNoise && !Votes.IsChosen && !Votes.IsReopened)
        {
            Votes.Count(-1);
        }

        if (!Votes.IsSettled)
        {
            int owner = heights.HighestOf(claims.Owning & frame.ActiveMask);
            Votes.Count(owner >= 0 && IsSpottedClose(owner, credit, evidence) ? SpottedWeight : VoteOnProbation(credit));
        }
    }

    // Effects falsify the heights, but the spotter still hears a talker right at one microphone: as bleed in another, or not in Array's.
    private bool IsSpottedClose(int owner, Credit credit, Evidence? evidence)
    {
        uint apart = frame.ActiveMask & ~margins.LinkedWith(owner, credit, evidence) & ~(1u << owner), bleeding = claims.Bleeding & apart;
        return (bleeding != 0 || MicrophoneSet.Has(apart & ~claims.Talking, credit.Played)) && !margins.HearsAsWell(owner, credit)
            && claims[owner].Close > (MicrophoneSet.Has(bleeding, credit.Played) ? LikelyClose : SurelyClose)
            && repeatHopsLeft == 0 && !margins.IsArrays(owner, credit);
    }

    // A talker whom another microphone has better than Array's bears Close out. One whom several have alike, Array's among them, does not.
    private int VoteOnProbation(Credit credit)
    {
        uint played = 1u << credit.Played, others = claims.Talking & ~played;
        bool isShared = (claims.Talking & played) != 0 && others != 0 && claims.Close == 0 && (others & credit.Better) == 0
            && margins.PeakDb(played) - margins.PeakDb(others) < Margins.CloseDb
            && margins.PeakDb(others & margins.MatesOf(credit.Played, credit)) - margins.PeakDb(played) < Margins.CloseDb;
        return !Votes.IsChosen ? 0 : MicrophoneSet.Has(others & credit.Better & credit.Sound, heights.Highest) ? 1 : isShared ? -1 : 0;
    }

    private void JudgeSound(Margin margin, Credit credit)
    {
        int top = margin.Top;
        if (!margin.IsLinked && Votes.IsUndecided && repeats.IsRepeating(top, margin.Rest))
        {
            Votes.AssumeArray();
            repeatHopsLeft = RepeatHops;
        }

        if ((loneVoices & margin.Rest) != 0 && !Votes.LeansToArray && !margin.IsLinked && !Votes.IsClose
            && heights.HeightDb(top) - heights.HeightDb(heights.HighestOf(margin.Rest)) > Margins.AloneDb)
        {
            Votes.TryClose();
        }

        if (margin.IsFacedAway)
        {
            Votes.Reopen();
        }

        // Until anything has spoken for an array, a sound that the others hear too counts a little without being voiced.
        bool isVoice = voicing.Follow(top, uint.MaxValue) || margin.IsFacedAway
            || (MicrophoneSet.Has(credit.Speaking, top) && margin.MarginDb > Margins.WideDb);
        if (isVoice || (!Votes.LeansToArray && margin.SecondDb > ClearDb && frame.Index % HopsPerUnvoicedVote == 0))
        {
            bool isAlone = margin.StandsOut && margin.SecondDb < HearingDb;
            int vote = repeatHopsLeft == 0 ? VoteForClose(margin, credit, isVoice, isAlone) : 0;
            loneVoices |= isAlone && !margin.IsLinked ? 1u << top : 0;
            Votes.Count(vote > 0 || !IsLikeAnArray(margin, isAlone) ? vote : -1, isSure: margin.IsLinked && !margin.StandsOut);
        }
    }

    private bool IsFar(int microphone) => claims[microphone].Speaks - claims[microphone].Close > LikelyFar && !Votes.IsSettled;

    private int VoteForClose(Margin margin, Credit credit, bool isVoice, bool isAlone)
    {
        int top = margin.Top;
        bool isUnplayed = !MicrophoneSet.Has(margin.Twin | 1u << top, credit.Played);
        bool isBetter = isUnplayed && MicrophoneSet.Has(credit.Better, top), isWorse = MicrophoneSet.Has(credit.Worse, top);

        // Whatever the other channels hold, Array must not go on with a microphone that hears the talker far lower than another does.
        bool isLost = margin.IsFacedAway || (margin.LossDb > (isBetter ? Margins.CloseDb : Margins.WideDb) && !(isWorse && IsFar(top)));
        if (isVoice && isLost && !Votes.IsSettled)
        {
            return Weight(margin.LossDb);
        }

        // Once Array rests, mates are no longer known as such. But they go on differing in height, as an array's microphones do not.
        if (Votes.IsSettled && !margin.StandsOut)
        {
            return margin.Twin == 0 && margin.MarginDb > Margins.CloseDb ? 1 : 0;
        }

        // A sound microphone's talker whom Array would lose outweighs all that has spoken for an array.
        bool isBelieved = !Votes.LeansToArray || (isUnplayed && margin.MarginDb > Margins.WideDb && MicrophoneSet.Has(credit.Sound, top));

        // One voice that nothing else hears may be one microphone among unused inputs: Array will do, if it plays that one.
        bool counts = isAlone ? (loneVoices & margin.Rest) != 0 || (isUnplayed && isBelieved)
            : margin.Twin == 0 || isUnplayed || Votes.IsChosen;
        bool isDoubted = (IsFar(top) && !isBetter) || (isWorse && !Votes.IsSettled && !MicrophoneSet.Has(claims.Close, top));
        return !margin.StandsOut || !counts || isDoubted ? 0 : isVoice && isBelieved ? Weight(margin.MarginDb) : 1;
    }

    private int Weight(float marginDb) => Votes.IsWary ? 1 : Math.Min(1 + (int)(marginDb - Margins.CloseDb), MostWeight);

    private bool IsLikeAnArray(Margin margin, bool isAlone)
    {
        bool isLevel = margin.Rest != 0 && margins.PeakDb(1u << margin.Top) - margin.SecondDb < Margins.LevelDb && !Votes.IsSettled
            && !MicrophoneSet.Has(claims.Close, margin.Top);
        return IsFar(margin.Top) ? margin.IsLinked || !margin.StandsOut : (margin.IsLinked || isLevel) && (isAlone || !margin.StandsOut);
    }
}
