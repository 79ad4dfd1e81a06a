using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>
/// Which channels hear the same room as the reference, and which room that should be. Timecode, a tone, a feed and an unused
/// input need no rule of their own: they share nothing with the microphones.
/// </summary>
internal sealed class Company(Frame frame, CopyJudge copies, PairStatistics pairs, BandLevels levels, SharedSound shared, Worths worths)
{
    // An array shows itself within this many updates. A delay takes longer to find.
    private const int GraceUpdates = 10, SearchUpdates = 36;

    // Updates with something to hear, and none of it shared, after which a channel is given up, and after which that is said.
    private const int LeavingUpdates = 30, NamingUpdates = 70;

    // Differences in worth, and a chance or a share that is too large to pass over.
    private const float ClearLead = 0.1f, GreatLead = 0.3f, Doubt = 0.3f;

    private readonly int[] unsharedUpdates = new int[frame.Capacity];
    private readonly int[] liveUpdates = new int[frame.Capacity];
    private long updates;
    private uint proven, givenUp;

    /// <summary>The channels that may stand for the room. The reference is chosen from them.</summary>
    public uint Members { get; private set; }

    /// <summary>Those that have had every chance to share the room's sound, and do not.</summary>
    public uint Strangers { get; private set; }

    /// <summary>Those that have had no such chance yet.</summary>
    public uint Undecided { get; private set; }

    /// <summary>Those that were given up once and have not been in phase since. They may be a feed, so none is judged by them.</summary>
    public uint Suspects { get; private set; }

    /// <summary>The members, and those of the undecided that sound as if they will be. A wide array is slow to show itself.</summary>
    public uint Candidates => Members | (Undecided & worths.Likely & ~Suspects);

    /// <summary>Those that the others are judged by: while they share the room's sound, or at least sound like a microphone.</summary>
    public uint Witnesses { get; private set; }

    /// <summary>Those that have at some time shared this room's sound with another.</summary>
    public uint Veterans { get; private set; }

    public void Restart()
    {
        Array.Clear(unsharedUpdates);
        Array.Clear(liveUpdates);
        (updates, proven, givenUp, Veterans) = (0, 0, 0, 0);
        Strangers = Suspects = Undecided = 0;
        Members = Witnesses = (1u << frame.Microphones) - 1;
    }

    /// <param name="live">The channels that carry anything.</param>
    /// <param name="reference">The one in use.</param>
    /// <param name="chosen">The user's.</param>
    public void Update(uint live, int reference, int chosen)
    {
        uint lasting = Lasting(live);

        // A directional channel may rightly share nothing.
        if (frame.Array.Geometry.IsDirectional)
        {
            Restart();
        }

        if (++updates < GraceUpdates || !MicrophoneSet.Has(live, reference))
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

        // No microphone can share a trouble of the reference's own.
        (uint excused, uint left, Strangers) = (worths[reference].Spoiled > Doubt ? worths.Likely : 0, 0, 0);
        for (int m = 0; m < frame.Microphones; m++)
        {
            // Sound at one of the two alone says more than sound at both, which may be wind.
            int risen = MicrophoneSet.Has(live, m) ? PopCount(levels.Risen & (1u << m | 1u << reference)) : 0;
            bool counts = risen > 0 && ((risen == 1 && !MicrophoneSet.Has(excused, m)) || updates % 3 == 0);
            ref int unshared = ref unsharedUpdates[m];
            unshared = MicrophoneSet.Has(sharing, m) ? 0
                : MicrophoneSet.Has(returning, m) ? unshared - (int)(updates % 2)
                : Math.Min(unshared + (counts ? 1 : 0), NamingUpdates);
            left |= unshared >= LeavingUpdates ? 1u << m : 0;
            Strangers |= unshared == NamingUpdates ? 1u << m : 0;
        }

        proven &= ~left;
        uint room = ChooseRoom(proven & live, live, chosen);
        if ((room & proven) == 0)
        {
            Array.Clear(unsharedUpdates);
            (proven, left, Strangers, Suspects, Veterans) = (room, 0, 0, Suspects & ~room, (room & Veterans) != 0 ? Veterans : 0);
        }

        Veterans |= PopCount(proven) > 1 ? proven : 0;
        (Members, Undecided, Suspects, givenUp) = (proven, ~proven & ~left & lasting, (Suspects | left) & ~inPhase, left);
        Witnesses = (sharing | worths.Likely) & Candidates & ~Suspects;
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
        uint best = present, voices = live & ~(worths.Foreign | worths.Fed | copies.Doubled);
        for (uint others = live & ~present, group; others != 0; others &= ~group)
        {
            group = pairs.Cluster(TrailingZeroCount(others), others, Links.Sharing);
            group |= (group & Shared(live)) != 0 ? Shared(live) & others : 0;
            float lead = worths.Best(group) - worths.Best(best);
            bool isPreferred = MicrophoneSet.Has(group, chosen)
                ? worths[chosen].Foreign < Doubt && (lead > 0 || worths[chosen].Harm < ClearLead || PopCount(best) == 1)
                : !MicrophoneSet.Has(best, chosen) && lead > GreatLead;
            best = best == 0 || Outranks(group, best, voices) || (isPreferred && !Outranks(best, group, voices)) ? group : best;
        }

        return best;
    }

    // Even if the other was chosen. A feed has two channels at most, and beside one microphone nothing tells which is which.
    private bool Outranks(uint group, uint other, uint voices)
    {
        bool isNoRoom = (other & ~worths.Foreign) == 0 || ((other & voices) == 0 && PopCount(voices & worths.Likely) > 1);
        isNoRoom |= PopCount(group & voices) > 1 && (other & ~worths.Ruined) == 0;
        bool isOutnumbered = PopCount(group & voices) > 2 && PopCount(other & voices) <= 2 && updates >= SearchUpdates;
        float lead = worths.Best(group) - worths.Best(other);
        return (isOutnumbered && lead > -GreatLead) || (isNoRoom && lead > ClearLead);
    }
}
