namespace ArrayVoice.Dsp;

/// <summary>Finds flat tops: hop after hop in which many samples sit at the same highest level, whatever that is.</summary>
internal sealed unsafe class ClipDetector(FrameLayout layout, InputHistory input)
{
    // A sine spends 1.3 % of its time this close to its peak.
    private const float Flatness = 0.9998f, FlatShare = 0.02f;

    // Below this, 16-bit samples repeat their peak by chance.
    private const float LeastCeiling = 1e-3f;
    private const float HopsToConvict = 3, MemorySeconds = 1, HoldSeconds = 4, CeilingSeconds = 0.25f;

    private readonly Channel[] channels = new Channel[input.Channels];
    private readonly float kept = 1 - layout.RatePerHop(MemorySeconds);
    private readonly int holdHops = (int)(HoldSeconds / layout.HopSeconds);
    private readonly int ceilingHops = (int)(CeilingSeconds / layout.HopSeconds);

    /// <summary>A bit for each microphone that clips; when most of them do, only for those that are worse than the rest.</summary>
    public uint Clipping { get; private set; }

    public void Restart()
    {
        Array.Clear(channels);
        Clipping = 0;
    }

    /// <summary>Looks at the last completed hop.</summary>
    /// <param name="microphones">How many channels there are.</param>
    /// <param name="members">Those that hear one room.</param>
    /// <param name="poor">Those that are worth clearly less than the best.</param>
    public void Update(int microphones, uint members, uint poor)
    {
        uint convicted = 0;
        int suspects = 0;
        for (int m = 0; m < microphones; m++)
        {
            ref Channel channel = ref channels[m];
            Follow(ref channel, m);
            suspects += channel.SuspectHops > 0 && MicrophoneSet.Has(members, m) ? 1 : 0;
            convicted |= channel.IsConvicted ? 1u << m : 0;
        }

        Clipping = 2 * suspects > BitOperations.PopCount(members) ? convicted & poor : convicted;
    }

    private void Follow(ref Channel channel, int microphone)
    {
        float peak = input.Peak(microphone, 1);
        bool isAtCeiling = peak >= channel.Ceiling * Flatness || --channel.CeilingHops <= 0;
        if (isAtCeiling)
        {
            (channel.Ceiling, channel.CeilingHops) = (peak, ceilingHops);
        }

        bool isFlat = isAtCeiling && peak >= LeastCeiling && CountAbove(microphone, peak * Flatness) >= FlatShare * layout.HopSamples;
        if (isFlat && MathF.Min(peak, channel.Rail) < Flatness * MathF.Max(peak, channel.Rail))
        {
            (channel.Rail, channel.FlatHops) = (peak, 0);
        }

        channel.FlatHops = channel.FlatHops * kept + (isFlat ? 1 : 0);
        channel.SuspectHops = isFlat ? holdHops : Math.Max(channel.SuspectHops - 1, 0);
        channel.IsConvicted = channel.SuspectHops > 0 && (channel.IsConvicted || channel.FlatHops > HopsToConvict);
    }

    private int CountAbove(int microphone, float level)
    {
        Vector<int> count = Vector<int>.Zero;
        for (WideFloat* value = (WideFloat*)input.Hop(microphone, 1), end = value + layout.HopSamples / Wide.Lanes; value < end; value++)
        {
            count -= Vector.GreaterThanOrEqual(Vector.Abs(*value), Wide.Of(level));
        }

        return Vector.Sum(count);
    }

    private struct Channel
    {
        public float Ceiling;
        public int CeilingHops;
        public float Rail;
        public float FlatHops;
        public int SuspectHops;
        public bool IsConvicted;
    }
}
