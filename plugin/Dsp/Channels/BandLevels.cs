namespace ArrayVoice.Dsp;

/// <summary>Each channel's level in eight bands up to 8 kHz: in the newest frame, and as it has been for a few seconds.</summary>
internal sealed unsafe class BandLevels(Frame frame, PairStatistics pairs, Arena arena)
{
    public const int Bands = 8;

    private const float SmoothingRatePerHop = 0.3f, MemorySeconds = 2, FloorRiseDbPerHop = 0.02f, FloorFallRatePerHop = 0.15f;

    // A syllable stands this far above the floor for longer than any click rings in a frame.
    private const float RiseDb = 6, SyllableDb = 12;
    private const int SyllableHops = 10;

    // No microphone hears this much less than its room's noise.
    private const float FallDb = 9;
    private const int SettlingHops = 24, LinkMemoryHops = 20, PauseHops = 20, GoneHops = 6;

    // At about 250, 500, 1000, 1500, 2500, 4000, 6000 and 8000 Hz.
    private readonly int[] endGroups = [.. ((int[])[8, 16, 32, 48, 80, 128, 192, 256]).Select(bin => bin / Wide.Lanes)];
    private readonly float* newestDb = arena.Allocate<float>(frame.Capacity * Bands);
    private readonly float* smoothDb = arena.Allocate<float>(frame.Capacity * Bands);
    private readonly float* meanDb = arena.Allocate<float>(frame.Capacity * Bands);
    private readonly float* floorDb = arena.Allocate<float>(frame.Capacity * Bands);
    private readonly Channel[] channels = new Channel[frame.Capacity];
    private readonly float leastRate = frame.Layout.RatePerHop(MemorySeconds);

    /// <summary>The channels that have carried something like a syllable since the restart.</summary>
    public uint HaveSpoken { get; private set; }

    /// <summary>Those that have been heard for long enough to compare.</summary>
    public uint Settled { get; private set; }

    /// <summary>Those that have had a pause, so that their floor is the room's noise and not the tail of a word.</summary>
    public uint Paused { get; private set; }

    /// <summary>Those that stand above their own floor now.</summary>
    public uint Risen { get; private set; }

    /// <summary>Those that lie far below it, while others do not: they have dropped out, to a hiss or to nothing.</summary>
    public uint Fallen { get; private set; }

    /// <summary>Those that have been so for long enough to say it.</summary>
    public uint Gone { get; private set; }

    public int FirstGroup(int band) => band == 0 ? 0 : endGroups[band - 1];

    /// <summary>The top band stands for all that lies above it.</summary>
    public int EndGroup(int band) => band == Bands - 1 ? frame.Layout.EnhancedGroups : endGroups[band];

    public float NewestDb(int microphone, int band) => newestDb[microphone * Bands + band];

    /// <summary>That of the speech bands together.</summary>
    public float NewestDb(int microphone) => InSpeechBands(newestDb + microphone * Bands);

    /// <summary>The levels of the last few frames in some bands from the given one on, and their heights above the pauses.</summary>
    public (WideFloat Level, WideFloat Height) SmoothedDb(int microphone, int band) => (
        Vector.Load(smoothDb + microphone * Bands + band),
        Vector.Load(smoothDb + microphone * Bands + band) - Vector.Load(floorDb + microphone * Bands + band));

    public float MeanDb(int microphone, int band) => meanDb[microphone * Bands + band];

    /// <summary>The level in the pauses.</summary>
    public float FloorDb(int microphone, int band) => floorDb[microphone * Bands + band];

    /// <summary>That of the speech bands together.</summary>
    public float FloorDb(int microphone) => InSpeechBands(floorDb + microphone * Bands);

    /// <summary>How far the newest frame lies above the level in the pauses.</summary>
    public float AboveFloorDb(int microphone, int band) => newestDb[microphone * Bands + band] - floorDb[microphone * Bands + band];

    /// <summary>How far the mean lies above the level in the pauses. A channel's own noise fills them, and lowers it.</summary>
    public float HeightDb(int microphone, int band) => meanDb[microphone * Bands + band] - floorDb[microphone * Bands + band];

    /// <summary>The mean height of the bands.</summary>
    public float HeightDb(int microphone)
    {
        float sumDb = 0;
        for (int band = 0; band < Bands; band++)
        {
            sumDb += HeightDb(microphone, band);
        }

        return sumDb / Bands;
    }

    /// <summary>How far the newest frame's speech bands lie above those just before it.</summary>
    public float StepDb(int microphone) => NewestDb(microphone) - InSpeechBands(smoothDb + microphone * Bands);

    /// <summary>Turns a gain for each band into one for each bin, by a straight line in decibels between the bands' middles.</summary>
    public void Spread(ReadOnlySpan<float> gainsDb, WideFloat* gains)
    {
        for (int band = 0; band < Bands; band++)
        {
            float ownDb = gainsDb[band], belowDb = gainsDb[Math.Max(band - 1, 0)], aboveDb = gainsDb[Math.Min(band + 1, Bands - 1)];
            int first = FirstGroup(band), groups = endGroups[band] - first;
            for (int group = 0; first + group < EndGroup(band); group++)
            {
                WideFloat place = Vector.CreateSequence(group * Wide.Lanes + 0.5f, 1) * (1f / (groups * Wide.Lanes)) - Wide.Of(0.5f);
                WideFloat slopeDb = Vector.ConditionalSelect(Vector.IsNegative(place), Wide.Of(ownDb - belowDb), Wide.Of(aboveDb - ownDb));
                WideFloat gainDb = Wide.MultiplyAdd(place, slopeDb, Wide.Of(ownDb));
                gains[first + group] = FastMath.Exp2(gainDb * (0.5f / FastMath.DecibelsPerOctave));
            }
        }
    }

    public void Restart()
    {
        ForgetLevels();
        HaveSpoken = 0;
    }

    public void ForgetLevels()
    {
        Array.Clear(channels);
        Paused = Settled = Risen = Fallen = Gone = 0;
    }

    /// <param name="members">The channels that hear one room.</param>
    /// <param name="neighbours">Those that hear the same, and so can be compared before there has been a pause.</param>
    /// <param name="linked">Those that are known to hear it now, however faintly.</param>
    public void Measure(uint members, uint neighbours, uint linked)
    {
        nint stride = frame.Microphones;
        for (int m = 0; m < stride; m++)
        {
            WideComplex* bin = frame.Bins(0) + m;
            for (int band = 0, group = 0; band < Bands; band++)
            {
                WideFloat sum = Wide.Of(Wide.Tiny);
                for (int end = endGroups[band]; group < end; group++, bin += stride)
                {
                    sum += bin->Power;
                }

                newestDb[m * Bands + band] = Vector.Sum(sum);
            }
        }

        for (WideFloat* level = (WideFloat*)newestDb, end = level + stride * Bands / Wide.Lanes; level < end; level++)
        {
            *level = FastMath.Log2(*level) * FastMath.DecibelsPerOctave;
        }

        float highestDb = float.MinValue;
        foreach (int m in new MicrophoneSet(members))
        {
            highestDb = MathF.Max(highestDb, AboveFloorDb(m));
        }

        uint fallen = 0;
        Gone = 0;
        foreach (int m in new MicrophoneSet(members))
        {
            ref Channel channel = ref channels[m];
            if (channel.FallenHops > LinkMemoryHops && MicrophoneSet.Has(linked, m))
            {
                // It has only been turned down.
                channel.FloorDb = channel.PauseDb = InSpeechBands(newestDb + m * Bands);
            }

            float limitDb = MicrophoneSet.Has(Fallen, m) ? FallDb / 2 : FallDb;
            bool hasFallen = MicrophoneSet.Has(Settled & (neighbours | Paused | Fallen), m)
                && AboveFloorDb(m) < MathF.Min(highestDb, 0) - limitDb
                && (channel.FallenHops > 0 || pairs.NewestCoherence(m, members) < Links.Sharing);
            channel.FallenHops = hasFallen ? Math.Min(channel.FallenHops + 1, short.MaxValue) : 0;
            fallen |= hasFallen ? 1u << m : 0;
            Gone |= channel.FallenHops > GoneHops ? 1u << m : 0;
        }

        Fallen = fallen;
    }

    /// <summary>Takes the newest frame into the running figures of some channels.</summary>
    public void Learn(uint microphones)
    {
        foreach (int m in new MicrophoneSet(Risen & ~microphones))
        {
            channels[m].RisenHops = 0;
        }

        Risen = 0;
        foreach (int m in new MicrophoneSet(microphones))
        {
            ref Channel channel = ref channels[m];
            float first = 1f / ++channel.Hops;
            WideFloat quickly = Wide.Of(MathF.Max(first, SmoothingRatePerHop)), slowly = Wide.Of(MathF.Max(first, leastRate));
            for (int i = m * Bands; i < (m + 1) * Bands; i += Wide.Lanes)
            {
                WideFloat smooth = Follow(smoothDb + i, Vector.Load(newestDb + i), quickly);
                WideFloat floor = channel.Hops <= FrameLayout.HopsPerFrame ? smooth : Vector.Load(floorDb + i) + Wide.Of(FloorRiseDbPerHop);
                Wide.Min(floor, smooth).Store(floorDb + i);
                Follow(meanDb + i, smooth, slowly);
            }

            Settled |= channel.Hops > SettlingHops ? 1u << m : 0;
            FollowSyllables(ref channel, m);
        }
    }

    private static float InSpeechBands(float* levelsDb) => Vector4.Sum(Vector4.Load(levelsDb + 1)) / 4;

    private static WideFloat Follow(float* state, WideFloat value, WideFloat rate)
    {
        WideFloat next = Wide.MultiplyAdd(rate, value, Vector.Load(state) * (WideFloat.One - rate));
        next.Store(state);
        return next;
    }

    private float AboveFloorDb(int microphone)
    {
        ref Channel channel = ref channels[microphone];
        float lowestDb = MicrophoneSet.Has(Paused, microphone) ? MathF.Min(channel.PauseDb, channel.FloorDb) : channel.FloorDb;
        return InSpeechBands(newestDb + microphone * Bands) - lowestDb;
    }

    private void FollowSyllables(ref Channel channel, int microphone)
    {
        float levelDb = InSpeechBands(newestDb + microphone * Bands);
        channel.FloorDb = channel.Hops == 1
            ? levelDb
            : MathF.Min(channel.FloorDb + FloorRiseDbPerHop, float.Lerp(channel.FloorDb, levelDb, FloorFallRatePerHop) + FloorRiseDbPerHop);
        channel.PauseHops = MathF.Abs(levelDb - channel.FloorDb) < RiseDb / 2 ? channel.PauseHops + 1 : 0;
        if (channel.PauseHops >= PauseHops)
        {
            (channel.PauseDb, channel.PauseHops, Paused) = (channel.FloorDb, 0, Paused | 1u << microphone);
        }

        bool hasRisen = levelDb > channel.FloorDb + RiseDb;
        channel.PeakDb = channel.RisenHops == 0 ? levelDb : MathF.Max(channel.PeakDb, levelDb);
        channel.RisenHops = hasRisen && levelDb > channel.PeakDb - SyllableDb ? channel.RisenHops + 1 : 0;
        Risen |= hasRisen ? 1u << microphone : 0;
        HaveSpoken |= channel.RisenHops >= SyllableHops ? 1u << microphone : 0;
    }

    private struct Channel
    {
        public long Hops;
        public float FloorDb;
        public float PauseDb;
        public int PauseHops;
        public float PeakDb;
        public int RisenHops;
        public int FallenHops;
    }
}
