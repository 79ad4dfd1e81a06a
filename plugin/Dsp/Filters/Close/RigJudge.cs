using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>
/// Tells close microphones from an array. A close one hears a voice far higher above the room than any other does, and shares
/// no phase with them. Neither depends on the channels' gains. Each voiced frame votes, the more the wider its margin.
/// </summary>
internal sealed class RigJudge(Frame frame, Heights heights, Claims claims, PairStatistics pairs, BandLevels bands, Arena arena)
{
    // Heights: of a voice, of one that another channel hears at all, and of one that it hears clearly.
    private const float SpeakingDb = 10, HearingDb = 5, ClearDb = 8;

    // Margins over the second channel: of an array's microphone, of a close one, of one beyond doubt, and of one on a call.
    private const float LevelMarginDb = 2.5f, CloseMarginDb = 5, WideMarginDb = 10, AloneMarginDb = 15;

    // A channel that is a little late must not stand out as a word ends, nor an early one as it begins. So peaks are held, and
    // the highest channel counts as it was a radio's delay ago.
    private const float FallDbPerHop = 0.3f;
    private const int PastHops = Leakage.MostEarlyHops;

    // Votes for Close count up. The limits set how long a verdict stands against the sound: one to two seconds of voice.
    private const int CloseVotes = 10, ArrayVotes = -40, LeastVotes = -125, MostVotes = 250, MostWeight = 10, HopsPerUnvoicedVote = 3;

    // The spotter's chances. Less will do where Array would lose the talker. One who is likely to be far off makes no table.
    private const float LikelyClose = 0.5f, SurelyClose = 0.9f, LikelyFar = 0.6f;
    private const int SpottedWeight = 3;

    // A second voice on a call is given half a second to show itself. Without any vote, doubt ends after a minute.
    private const int TrialHops = 60, DoubtHops = 7500;

    private readonly Voicing voicing = new(frame, bands, arena);
    private readonly Repeats repeats = new(frame, heights);
    private readonly float[] heightsDb = new float[frame.Capacity];
    private readonly float[] pastDb = new float[frame.Capacity * PastHops];
    private uint loneVoices;
    private int votes;
    private int trialHopsLeft;
    private int doubtHopsLeft;
    private int repeatHopsLeft;
    private bool hasChosenClose;

    public bool IsClose => hasChosenClose || trialHopsLeft > 0;

    /// <summary>Whether the next words may well make it Close.</summary>
    public bool IsInDoubt => !hasChosenClose && (IsClose || (votes > ArrayVotes && doubtHopsLeft > 0));

    private Span<float> Past => pastDb.AsSpan((int)(frame.Index % PastHops) * frame.Capacity, frame.Capacity);

    public void Restart()
    {
        voicing.Restart();
        repeats.Restart();
        Array.Clear(heightsDb);
        Array.Clear(pastDb);
        (loneVoices, votes, trialHopsLeft, doubtHopsLeft, repeatHopsLeft, hasChosenClose) = (0, 0, 0, DoubtHops, 0, false);
    }

    /// <summary>Begins from a verdict that was reached otherwise.</summary>
    public void AssumeClose() => (votes, hasChosenClose) = (MostVotes, true);

    /// <summary>Goes over to Close with a judge who is further on in the same take.</summary>
    public void Adopt(RigJudge scout)
    {
        if (scout is { hasChosenClose: true, votes: > MostVotes / 2 } && !hasChosenClose)
        {
            AssumeClose();
        }
    }

    /// <summary>Takes the newest frame.</summary>
    /// <param name="played">The microphones that the array's voice is made of.</param>
    /// <param name="evidence">What the array's stages know of the channels; null while they rest.</param>
    public void Follow(uint played, Evidence? evidence)
    {
        for (int m = 0; m < frame.Microphones; m++)
        {
            heightsDb[m] = MathF.Max(heightsDb[m] - FallDbPerHop, heights.HeightDb(m));
        }

        (trialHopsLeft, doubtHopsLeft) = (Math.Max(trialHopsLeft - 1, 0), Math.Max(doubtHopsLeft - 1, 0));
        repeatHopsLeft = Math.Max(repeatHopsLeft - 1, 0);
        Credit credit = Credit.Of(frame.ActiveMask, evidence);
        if (credit.Heard != 0)
        {
            int top = heights.HighestOf(credit.Heard);
            uint others = 0, linked = 0, neighbours = evidence?.NeighboursOf(top) ?? 0;
            foreach (int m in new MicrophoneSet(frame.ActiveMask & ~(1u << top)))
            {
                // A table's idle microphone may be taken for a hiss, but is rightly low.
                others |= MicrophoneSet.Has(credit.Heard, m) || heights.HeightDb(m) < SpeakingDb ? 1u << m : 0;
                linked |= MicrophoneSet.Has(neighbours, m) || MathF.Abs(pairs.Link(top, m)) > Links.Near ? others & 1u << m : 0;
            }

            if (heights.HeightDb(top) > SpeakingDb)
            {
                JudgeSound(Measure(top, others, linked), credit, played);
            }

            // An array's microphones share even the noise.
            votes -= linked != 0 && !hasChosenClose && votes > ArrayVotes ? 1 : 0;
        }

        if (!hasChosenClose && repeatHopsLeft == 0 && IsSpottedClose(played))
        {
            Count(SpottedWeight, ArrayVotes);
        }

        heightsDb.CopyTo(Past);
    }

    // Effects falsify the heights, but the spotter still hears a talker right at one microphone, and as bleed in another.
    private bool IsSpottedClose(uint played)
    {
        int owner = heights.HighestOf(claims.Owning & frame.ActiveMask);
        uint bleeding = 0;
        foreach (int m in new MicrophoneSet(owner >= 0 ? claims.Bleeding & frame.ActiveMask : 0))
        {
            bleeding |= MathF.Abs(pairs.Link(owner, m)) < Links.Near ? 1u << m : 0;
        }

        return bleeding != 0 && claims[owner].Close > ((bleeding & played) != 0 ? LikelyClose : SurelyClose)
            && !IsBesideAnArray(frame.ActiveMask);
    }

    private float HighestDb(uint microphones)
    {
        float highestDb = 0;
        foreach (int m in new MicrophoneSet(microphones))
        {
            highestDb = MathF.Max(highestDb, heightsDb[m]);
        }

        return highestDb;
    }

    // One other channel may be the highest one's safety copy, so the two stand out together or not at all. It is in phase, or else,
    // if it is filtered, as high while all the rest are far lower.
    private uint TwinOf(int top, uint others, uint linked)
    {
        if (PopCount(others) < 2 || linked != 0)
        {
            return PopCount(linked) == 1 && others != linked ? linked : 0;
        }

        uint second = 1u << heights.HighestOf(others);
        bool isLevel = heightsDb[top] - HighestDb(second) < LevelMarginDb;
        return isLevel && heightsDb[top] - HighestDb(others & ~second) > AloneMarginDb ? second : 0;
    }

    private Sound Measure(int top, uint others, uint linked)
    {
        uint twin = TwinOf(top, others, linked), rest = others & ~twin;
        float secondDb = HighestDb(rest & ~heights.CutOff), marginDb = MathF.Min(heightsDb[top], Past[top]) - secondDb;
        bool standsOut = (linked & rest) == 0 && marginDb > CloseMarginDb && !IsBesideAnArray(others | 1u << top);

        // A microphone that has just come back is far above its floor before its link has shown again.
        foreach (int m in new MicrophoneSet(standsOut ? rest : 0))
        {
            standsOut &= pairs.NewestLink(top, m) < Links.CloselyLinked;
        }

        return new(top, twin, rest, linked != 0, secondDb, marginDb, standsOut);
    }

    private void JudgeSound(Sound sound, Credit credit, uint played)
    {
        int top = sound.Top;
        if (!sound.IsLinked && doubtHopsLeft > 0 && repeats.IsRepeating(top, sound.Rest))
        {
            (votes, hasChosenClose, trialHopsLeft, repeatHopsLeft) = (LeastVotes, false, 0, -2 * LeastVotes);
        }

        if ((loneVoices & sound.Rest) != 0 && votes >= 0 && !sound.IsLinked && !IsClose
            && heights.HeightDb(top) - heights.HeightDb(heights.HighestOf(sound.Rest)) > AloneMarginDb)
        {
            trialHopsLeft = TrialHops;
        }

        // Until anything has spoken for an array, a sound that the others hear too counts a little without being voiced.
        bool isVoice = voicing.Follow(top, uint.MaxValue) || (MicrophoneSet.Has(credit.Speaking, top) && sound.MarginDb > WideMarginDb);
        if (isVoice || (votes >= 0 && sound.SecondDb > ClearDb && frame.Index % HopsPerUnvoicedVote == 0))
        {
            Count(Vote(sound, credit, played, isVoice), least: sound.IsLinked && !sound.StandsOut ? LeastVotes : ArrayVotes);
        }
    }

    private int Vote(Sound sound, Credit credit, uint played, bool isVoice)
    {
        // A sound microphone's talker whom Array would lose outweighs all that has spoken for an array.
        bool isUnplayed = (played & (sound.Twin | 1u << sound.Top)) == 0;
        bool isBelieved = votes >= 0 || (isUnplayed && sound.MarginDb > WideMarginDb && MicrophoneSet.Has(credit.Sound, sound.Top));

        // One voice that nothing else hears may be one microphone among unused inputs: Array will do, if it plays that one.
        bool isAlone = sound.StandsOut && sound.SecondDb < HearingDb;
        bool counts = isAlone ? (loneVoices & sound.Rest) != 0 || (isUnplayed && isBelieved)
            : sound.Twin == 0 || isUnplayed || hasChosenClose;
        loneVoices |= isAlone && !sound.IsLinked ? 1u << sound.Top : 0;
        Spotting spotting = claims[sound.Top];
        if (spotting.Speaks - spotting.Close > LikelyFar && !hasChosenClose)
        {
            return sound.IsLinked || !sound.StandsOut ? -1 : 0;
        }

        if (sound.StandsOut && counts && repeatHopsLeft == 0)
        {
            return isVoice && isBelieved ? Math.Min(1 + (int)(sound.MarginDb - CloseMarginDb), MostWeight) : 1;
        }

        bool isLevel = sound.Rest != 0 && heightsDb[sound.Top] - sound.SecondDb < LevelMarginDb && !hasChosenClose
            && !MicrophoneSet.Has(claims.Close, sound.Top);
        return (sound.IsLinked || isLevel) && (isAlone || !sound.StandsOut) ? -1 : 0;
    }

    private void Count(int vote, int least)
    {
        votes = Math.Clamp(votes + vote, Math.Min(votes, least), MostVotes);
        doubtHopsLeft = vote > 0 && !hasChosenClose ? DoubtHops : doubtHopsLeft;
        if (hasChosenClose != (hasChosenClose ? votes > 0 : votes >= CloseVotes))
        {
            (hasChosenClose, votes, loneVoices) = (!hasChosenClose, hasChosenClose ? ArrayVotes : MostVotes / 2, 0);
        }
    }

    // Three that stand together are an array, whatever else is on the track.
    private bool IsBesideAnArray(uint microphones)
    {
        foreach (int m in new MicrophoneSet(microphones))
        {
            if (PopCount(pairs.Cluster(m, microphones, Links.CloselyLinked, lasting: true)) >= 3)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A frame in which a channel is high.</summary>
    /// <param name="Top">The highest.</param>
    /// <param name="Twin">One that may be its copy.</param>
    /// <param name="Rest">The others.</param>
    /// <param name="IsLinked">Whether any is in phase with it.</param>
    /// <param name="SecondDb">The greatest height among the rest.</param>
    /// <param name="MarginDb">How far the highest stands above that.</param>
    /// <param name="StandsOut">Whether it does so as a close microphone would.</param>
    private readonly record struct Sound(int Top, uint Twin, uint Rest, bool IsLinked, float SecondDb, float MarginDb, bool StandsOut);
}
