using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>A frame in which a channel is high.</summary>
/// <param name="Top">The highest.</param>
/// <param name="Twin">One that may be its copy.</param>
/// <param name="Rest">The others.</param>
/// <param name="IsLinked">Whether any is in phase with it.</param>
/// <param name="SecondDb">The greatest height among the rest.</param>
/// <param name="MarginDb">How far the highest stands above that.</param>
/// <param name="StandsOut">Whether it does so as a close microphone would.</param>
/// <param name="LossDb">How far it stands above the one that Array plays, if both are sound and apart; otherwise 0.</param>
/// <param name="IsFacedAway">Whether that one stands in the same place, and loses the talker by facing another way.</param>
internal readonly record struct Margin(
    int Top, uint Twin, uint Rest, bool IsLinked, float SecondDb, float MarginDb, bool StandsOut, float LossDb, bool IsFacedAway);

/// <summary>Measures for the <see cref="RigJudge"/> how far the highest channel stands above the others.</summary>
internal sealed class Margins(Frame frame, Heights heights, PairStatistics pairs)
{
    /// <summary>Over the second channel: of an array's microphone, of a close one, of one beyond doubt, and of one on a call.</summary>
    public const float LevelDb = 2.5f, CloseDb = 5, WideDb = 10, AloneDb = 15;

    private const float SpeakingDb = 10;

    // Crossed cardioids share much of the room's sound, but less of a talker to the side than an array's microphones do.
    private const float MatesCloseness = 0.4f, ArraysLink = 0.75f;

    // A channel that is a little late must not stand out as a word ends, nor an early one as it begins. So peaks are held, and
    // the highest channel counts as it was a radio's delay ago.
    private const float FallDbPerHop = 0.3f;
    private const int PastHops = Leakage.MostEarlyHops;

    private readonly float[] peaksDb = new float[frame.Capacity];
    private readonly float[] pastDb = new float[frame.Capacity * PastHops];

    private Span<float> Past => pastDb.AsSpan((int)(frame.Index % PastHops) * frame.Capacity, frame.Capacity);

    public void Restart()
    {
        Array.Clear(peaksDb);
        Array.Clear(pastDb);
    }

    /// <summary>Takes the newest frame. The result is null unless a channel that may be a microphone is high.</summary>
    public Margin? Follow(Credit credit, Evidence? evidence)
    {
        for (int m = 0; m < frame.Microphones; m++)
        {
            peaksDb[m] = MathF.Max(peaksDb[m] - FallDbPerHop, heights.HeightDb(m));
        }

        int top = heights.HighestOf(credit.Heard);
        Margin? margin = top >= 0 && heights.HeightDb(top) > SpeakingDb ? Measure(top, credit, evidence) : null;
        peaksDb.CopyTo(Past);
        return margin;
    }

    /// <summary>The greatest of some channels' held heights.</summary>
    public float PeakDb(uint microphones) => microphones != 0 ? peaksDb[MicrophoneSet.Greatest(microphones, peaksDb)] : 0;

    /// <summary>
    /// Whether three microphones that stand together explain a channel's height: it is one of them, or a feed that they do not hear.
    /// </summary>
    public bool IsArrays(int microphone, Credit credit) =>
        PopCount(Cluster(microphone)) >= 3 || IsStrangerTo(frame.ActiveMask, microphone, credit);

    /// <summary>
    /// The channels that stand where one does, with both unharmed. If they differ in height, it is because they face different ways.
    /// </summary>
    public uint MatesOf(int microphone, Credit credit)
    {
        uint mates = 0;
        foreach (int m in new MicrophoneSet(UnharmedBeside(microphone, credit)))
        {
            mates |= pairs.Closeness(microphone, m) > MatesCloseness ? 1u << m : 0;
        }

        return mates;
    }

    /// <summary>Whether the played one is a microphone's mate, and about as high. That holds whatever the spotter says.</summary>
    public bool HearsAsWell(int microphone, Credit credit) =>
        MicrophoneSet.Has(MatesOf(microphone, credit), credit.Played) && peaksDb[microphone] - peaksDb[credit.Played] < CloseDb;

    /// <summary>The channels that are in phase with one, as an array's are.</summary>
    public uint LinkedWith(int microphone, Credit credit, Evidence? evidence)
    {
        uint linked = 0, mates = MatesOf(microphone, credit);
        foreach (int m in new MicrophoneSet(frame.ActiveMask))
        {
            // Array has put its channels in step, and so has brought some bleed into phase too.
            bool isLinked = MathF.Abs(pairs.Link(microphone, m)) > (MicrophoneSet.Has(mates, m) ? ArraysLink : Links.Near)
                || (MathF.Abs(evidence?.Pairs.Link(microphone, m) ?? 0) > ArraysLink && peaksDb[microphone] - peaksDb[m] < WideDb);
            linked |= isLinked ? 1u << m : 0;
        }

        return linked;
    }

    private static uint UnharmedBeside(int microphone, Credit credit) =>
        MicrophoneSet.Has(credit.Unharmed, microphone) ? credit.Unharmed & ~(1u << microphone) : 0;

    // Those that have long stood together with one, and still do.
    private uint Cluster(int microphone) =>
        pairs.Cluster(microphone, pairs.Cluster(microphone, frame.ActiveMask, Links.Near), Links.CloselyLinked, lasting: true);

    private bool IsStrangerTo(uint hosts, int microphone, Credit credit)
    {
        foreach (int host in new MicrophoneSet(hosts))
        {
            uint array = Cluster(host);
            bool isFellow = MicrophoneSet.Has(credit.Fellows, microphone) && (array & credit.Fellows) != 0;
            if (PopCount(array) >= 3 && !isFellow && !MicrophoneSet.Has(array, microphone))
            {
                return true;
            }
        }

        return false;
    }

    private Margin Measure(int top, Credit credit, Evidence? evidence)
    {
        // A trouble may hide the link with a neighbour.
        uint others = 0, linked = LinkedWith(top, credit, evidence) | ((evidence?.NeighboursOf(top) ?? 0) & ~UnharmedBeside(top, credit));
        foreach (int m in new MicrophoneSet(frame.ActiveMask & ~(1u << top)))
        {
            // A table's idle microphone may be taken for a hiss, but is rightly low.
            others |= MicrophoneSet.Has(credit.Heard, m) || heights.HeightDb(m) < SpeakingDb ? 1u << m : 0;
        }

        linked &= others;
        uint twin = TwinOf(top, others, linked), rest = others & ~twin, played = 1u << credit.Played, mates = MatesOf(top, credit);
        float topDb = MathF.Min(peaksDb[top], Past[top]), secondDb = PeakDb(rest & ~heights.CutOff);
        bool standsOut = (linked & rest) == 0 && topDb - secondDb > CloseDb && !IsArrays(top, credit) && IsApart(top, rest & ~mates);
        bool isLost = (played & rest & credit.Sound & ~heights.CutOff & ~linked) != 0 && MicrophoneSet.Has(credit.Speaking, top)
            && IsApart(top, played & ~mates) && !IsStrangerTo(played, top, credit);
        float lossDb = isLost ? topDb - PeakDb(played) : 0;
        return new(top, twin, rest, linked != 0, secondDb, topDb - secondDb, standsOut, lossDb, lossDb > CloseDb && (played & mates) != 0);
    }

    // A microphone that has just come back is far above its floor before its link has shown again.
    private bool IsApart(int top, uint others)
    {
        foreach (int m in new MicrophoneSet(others))
        {
            if (pairs.NewestLink(top, m) >= Links.CloselyLinked)
            {
                return false;
            }
        }

        return true;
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
        return peaksDb[top] - PeakDb(second) < LevelDb && peaksDb[top] - PeakDb(others & ~second) > AloneDb ? second : 0;
    }
}
