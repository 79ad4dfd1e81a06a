using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>
/// Which channels hear the same room as the reference, and which room that should be. Timecode, a tone, a feed and an unused
/// input need no rule of their own: they share nothing with the microphones.
/// </summary>
internal sealed class Company(
    Frame frame, DeadJudge deaths, CopyJudge copies, PairStatistics pairs, BandLevels levels, SharedSound shared, Worths worths)
{
    // An array shows itself within this many updates. A delay takes longer to find.
    private const int GraceUpdates = 10, SearchUpdates = 36;

    // Updates with something to hear, and none of it shared, after which a channel is given up, and after which that is said.
    private const int LeavingUpdates = 30, NamingUpdates = 70;

    // Two channels of a stereo mix are in phase at every frequency. A pair in a room is not.
    private const float TrebleOverBassInARoom = 0.5f;

    // Music has syllables too, but less speech in them than this. Another group must have so much more to be preferred.
    private const float SureSpeech = 0.5f, ClearerSpeech = 0.06f;

    private readonly int[] unsharedUpdates = new int[frame.Capacity];
    private readonly int[] liveUpdates = new int[frame.Capacity];
    private long updates;
    private uint proven, former, givenUp, heardSpeaking;

    /// <summary>The channels that may stand for the room. The reference is chosen from them.</summary>
    public uint Members { get; private set; }

    /// <summary>Those that have had every chance to share the room's sound, and do not.</summary>
    public uint Strangers { get; private set; }

    /// <summary>Those that have had no such chance yet.</summary>
    public uint Undecided { get; private set; }

    /// <summary>Those that were given up once and have not been in phase since. They may be a feed, so none is judged by them.</summary>
    public uint Suspects { get; private set; }

    /// <summary>The members that share the room's sound just now, and are no suspects.</summary>
    public uint Witnesses { get; private set; }

    /// <summary>Strangers that may be an array too wide to show itself, beside a feed. They have to be compared with each other.</summary>
    public uint Rivals => PopCount(Strangers & levels.HaveSpoken) > 2 && !IsArray(Members) ? Strangers & levels.HaveSpoken : 0;

    public void Restart()
    {
        Array.Clear(unsharedUpdates);
        Array.Clear(liveUpdates);
        (updates, proven, former, givenUp, heardSpeaking) = (0, 0, 0, 0, 0);
        Strangers = Suspects = Undecided = 0;
        Members = Witnesses = (1u << frame.Microphones) - 1;
    }

    /// <param name="live">The channels that carry anything.</param>
    /// <param name="reference">The one in use.</param>
    /// <param name="chosen">The user's.</param>
    public void Update(uint live, int reference, int chosen)
    {
        uint lasting = Lasting(live);
        foreach (int m in new MicrophoneSet(live))
        {
            heardSpeaking |= worths.Speech(m) > SureSpeech && !deaths.IsInert(m) ? 1u << m : 0;
        }

        // A directional channel may rightly share nothing.
        updates = frame.Array.Geometry.IsDirectional ? 0 : updates + 1;
        if (updates < GraceUpdates || !MicrophoneSet.Has(live, reference))
        {
            return;
        }

        uint sharing = pairs.Cluster(reference, live, Links.Sharing);
        uint atHub = (Shared(live) & (proven | 1u << reference)) != 0 ? Shared(live) : 0;

        // A reference that came in by chance has to go on proving itself, as the others do.
        sharing = atHub != 0 && (sharing & atHub) == 0 ? atHub : sharing | atHub;
        sharing &= proven | lasting | 1u << reference;

        // Two voices can agree by chance for a second. So one that was given up earns its way back, unless it is in phase.
        uint inPhase = pairs.Cluster(reference, live, Links.Linked), returning = sharing & givenUp & ~inPhase;
        sharing &= ~returning;
        proven |= proven == 0 || (sharing & proven) != 0 ? sharing : 0;
        (uint left, Strangers) = (0, 0);
        for (int m = 0; m < frame.Microphones; m++)
        {
            // Sound at one of the two alone says more than sound at both, which may be wind.
            int risen = MicrophoneSet.Has(live, m) ? PopCount(levels.Risen & (1u << m | 1u << reference)) : 0;
            bool counts = risen == 1 || (risen == 2 && updates % 3 == 0);
            ref int unshared = ref unsharedUpdates[m];
            unshared = MicrophoneSet.Has(sharing, m) ? 0
                : MicrophoneSet.Has(returning, m) ? unshared - (int)(updates % 2)
                : Math.Min(unshared + (counts ? 1 : 0), NamingUpdates);
            left |= unshared >= LeavingUpdates ? 1u << m : 0;
            Strangers |= unshared == NamingUpdates ? 1u << m : 0;
        }

        former |= proven & left;
        proven &= ~left;
        uint room = ChooseRoom(proven & live, live, chosen);
        if ((room & proven) == 0)
        {
            Array.Clear(unsharedUpdates);
            (proven, left, Strangers, Suspects) = (room, 0, 0, Suspects & ~room);
        }

        (Members, Undecided, Suspects, givenUp) = (proven, ~proven & ~left & lasting, (Suspects | left) & ~inPhase, left);
        Witnesses = sharing & Members & ~Suspects;
    }

    // A click between silences is too short to show what it shares.
    private uint Lasting(uint live)
    {
        uint lasting = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            liveUpdates[m] = MicrophoneSet.Has(live, m) ? Math.Min(liveUpdates[m] + 1, GraceUpdates) : 0;
            lasting |= liveUpdates[m] == GraceUpdates ? 1u << m : 0;
        }

        return lasting;
    }

    private uint Shared(uint live) => shared.Sharing == 0 ? 0 : (shared.Sharing | 1u << shared.Hub) & live;

    // The present company stays, unless another has the better claim to hold the voice.
    private uint ChooseRoom(uint present, uint live, int chosen)
    {
        uint best = present;
        for (uint others = live & ~present, group; others != 0; others &= ~group)
        {
            group = pairs.Cluster(TrailingZeroCount(others), others, Links.Sharing);
            group |= (group & Shared(live)) != 0 ? Shared(live) & others : 0;

            // While no other has spoken, the chosen one need not prove a syllable first: that would cost it.
            bool maySpeak = HasVoice(group) || (MicrophoneSet.Has(levels.Risen, chosen) && !HasVoice(best));
            bool isWanted = MicrophoneSet.Has(group, chosen) && maySpeak && !(IsInert(group) && (best & former) != 0);

            // Two have parted, and it is the one that stayed whose sound has turned into no room's.
            bool wasWronged = (group & former) != 0 && HasVoice(group) && !IsInert(group) && IsInert(best);
            bool hasBetterClaim = best == 0 || wasWronged || Outranks(group, best)
                || (!IsArray(best) && (isWanted ? !Outranks(best, group) : !MicrophoneSet.Has(best, chosen) && SpeaksRather(group, best)));
            best = hasBetterClaim ? group : best;
        }

        return best;
    }

    // A lone channel may be a microphone that has yet to be spoken to, or be out of step, so it is given time.
    private bool Outranks(uint group, uint other)
    {
        int first = TrailingZeroCount(group), otherFirst = TrailingZeroCount(other);
        if (HasVoice(other))
        {
            return IsArray(group) && !IsArray(other) && !deaths.IsInert(first) && updates >= SearchUpdates;
        }

        bool isNoRoom = deaths.IsInert(otherFirst);
        return IsArray(other) ? isNoRoom && HasVoice(group)
            : IsArray(group) || (HasVoice(group)
                ? isNoRoom || (unsharedUpdates[first] >= LeavingUpdates && worths.UsualSpeech(group) > SureSpeech)
                : isNoRoom && (other & levels.Risen) == 0 && !deaths.IsInert(first));
    }

    private bool SpeaksRather(uint group, uint other) =>
        HasVoice(group) && worths.UsualSpeech(other) < MathF.Min(SureSpeech, worths.UsualSpeech(group) - ClearerSpeech);

    private bool IsInert(uint group) => PopCount(group) == 1 && deaths.IsInert(TrailingZeroCount(group));

    private bool HasVoice(uint group) => (group & (levels.HaveSpoken | heardSpeaking)) != 0;

    // A feed has two channels at most, and a hum or a tone may be on any number.
    private bool IsArray(uint group)
    {
        uint distinct = group & ~copies.Doubled;
        foreach (int m in new MicrophoneSet(HasVoice(group) ? 0 : distinct))
        {
            distinct &= deaths.IsInert(m) ? ~(1u << m) : ~0u;
        }

        if (PopCount(distinct) != 2)
        {
            return PopCount(distinct) > 2;
        }

        (int first, int second) = (TrailingZeroCount(distinct), Log2(distinct));
        return MathF.Abs(pairs.TrebleLink(first, second)) < TrebleOverBassInARoom * MathF.Abs(pairs.Link(first, second));
    }
}
