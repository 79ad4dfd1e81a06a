namespace ArrayVoice.Dsp;

/// <summary>
/// How far each microphone stands above its own valleys. Noise and reverberation are the same all over a room, so the valleys
/// differ only by the channels' gains, and the highest microphone is the nearest to the talker whatever those are.
/// </summary>
internal sealed unsafe class Heights(Frame frame, InputHistory input, Arena arena) : IPairMemory
{
    public const int Bands = 8, PatternHops = 168;

    private const float LevelRatePerHop = 0.5f, ValleyRatePerHop = 0.15f, NoiseHeightDb = 5;

    // A floor rises by this much for each second since a valley last touched it, so phrases leave it and a new noise does not.
    private const float RiseDbPerSecondSquared = 0.7f;

    // So far below its floor, while another microphone is not, a channel has been cut off. After so long, it has been turned down.
    private const float CutOffDb = 15, StandingDb = 5, LongestCutSeconds = 3, AtFloorDb = 1;

    private const int SettlingFrames = 12;

    private readonly int[] edgesBins = [0, 16, 32, 48, 64, 96, 128, 192, 256];
    private readonly Band[] bands = new Band[frame.Capacity * Bands];
    private readonly Channel[] channels = new Channel[frame.Capacity];
    private readonly float* patterns = arena.Allocate<float>(frame.Capacity * PatternHops * Bands);
    private int newest;

    /// <summary>The channels that have a hop of digital silence in this frame, or have fallen far below their floors.</summary>
    public uint CutOff { get; private set; }

    /// <summary>The microphone with the greatest <see cref="HeightDb"/>.</summary>
    public int Highest { get; private set; }

    /// <summary>The mean over the bands, each counted as far as any microphone has sound in it.</summary>
    public float HeightDb(int microphone) => channels[microphone].HeightDb;

    /// <summary>The mean over the bands, less the channel's own noise: it stands for the channel's gain.</summary>
    public float FloorDb(int microphone) => channels[microphone].FloorDb - channels[microphone].OwnNoiseDb;

    /// <summary>How far a noise that only this channel has, such as a fan or a hiss, is known to lift its floor.</summary>
    public ref float OwnNoiseDb(int microphone) => ref channels[microphone].OwnNoiseDb;

    /// <summary>The mean power of a band's bins, lightly smoothed.</summary>
    public float Power(int microphone, int band) => bands[microphone * Bands + band].Power;

    /// <summary>The bands' heights in dB as two vectors, up to <see cref="PatternHops"/> ago.</summary>
    public Vector4* Pattern(int microphone, int ageHops) =>
        (Vector4*)(patterns + (microphone * PatternHops + newest - ageHops + (newest < ageHops ? PatternHops : 0)) * Bands);

    public int FirstGroup(int band) => edgesBins[band] / Wide.Lanes;

    /// <summary>The highest of some microphones; −1 if there are none.</summary>
    public int HighestOf(uint set)
    {
        int highest = -1;
        foreach (int m in new MicrophoneSet(set))
        {
            highest = highest < 0 || HeightDb(m) > HeightDb(highest) ? m : highest;
        }

        return highest;
    }

    public void Restart()
    {
        Array.Clear(bands);
        Array.Clear(channels);
        Arena.Clear(patterns, frame.Capacity * PatternHops * Bands);
        (CutOff, Highest) = (0, 0);
    }

    /// <summary>Takes the newest frame.</summary>
    /// <param name="spoiled">The channels in which it is known to be no healthy microphone's. A slighter fall cuts them off.</param>
    public void Follow(uint spoiled)
    {
        uint fallen = 0, broken = 0, standing = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            broken |= input.PeaksInFrame(m, 0).Least == 0 ? 1u << m : 0;
            if (channels[m].Frames == 0 && !MicrophoneSet.Has(broken, m) && channels[Highest].Frames > SettlingFrames)
            {
                BorrowFloors(m, Highest);
            }

            float depthDb = Measure(m);
            if (depthDb < AtFloorDb && !MicrophoneSet.Has(broken, m))
            {
                KeepFloors(m);
            }

            float leastDepthDb = MicrophoneSet.Has(spoiled | CutOff, m) ? StandingDb : CutOffDb;
            fallen |= channels[m].Frames > 0 && depthDb > leastDepthDb && channels[m].CutSeconds < LongestCutSeconds ? 1u << m : 0;
            standing |= depthDb < StandingDb ? 1u << m : 0;
        }

        newest = (newest + 1) % PatternHops;
        CutOff = broken | (standing != 0 ? fallen : 0);
        for (int m = 0; m < frame.Microphones; m++)
        {
            FollowFloors(m);
            for (int band = 0; band < Bands; band++)
            {
                ((float*)Pattern(m, 0))[band] = channels[m].Frames > 0 ? BandHeightDb(m, band) : 0;
            }
        }

        Weigh();
    }

    /// <summary>Measures a microphone again, after something has stood in for it.</summary>
    public void Revise(int microphone)
    {
        Measure(microphone);
        Weigh();
    }

    public void Transfer(ref ModelCursor cursor, int talker, int microphone)
    {
        if (talker == microphone)
        {
            cursor.Value(ref channels[talker].Frames);
            cursor.Value(ref channels[talker].FloorDb);
            cursor.Value(ref channels[talker].OwnNoiseDb);
            foreach (ref Band band in bands.AsSpan(talker * Bands, Bands))
            {
                cursor.Value(ref band.FloorDb);
                band.KeptFloorDb = cursor.Imports ? band.FloorDb : band.KeptFloorDb;
                band.SlowDb = cursor.Imports ? MathF.Max(band.SlowDb, band.FloorDb) : band.SlowDb;
            }
        }
    }

    private float BandHeightDb(int microphone, int band) =>
        MathF.Max(bands[microphone * Bands + band].LevelDb - bands[microphone * Bands + band].FloorDb, 0);

    // Returns how far the newest frame lies below the floor, in the mean.
    private float Measure(int microphone)
    {
        float depthDb = 0;
        for (int band = 0; band < Bands; band++)
        {
            WideFloat sum = WideFloat.Zero;
            for (int group = FirstGroup(band), end = FirstGroup(band + 1); group < end; group++)
            {
                sum += frame.Bins(group)[microphone].Power;
            }

            ref Band own = ref bands[microphone * Bands + band];
            own.Newest = Vector.Sum(sum) / (edgesBins[band + 1] - edgesBins[band]) + Wide.Tiny;
            own.Power = float.Lerp(own.Power, own.Newest, LevelRatePerHop);
            own.LevelDb = 10 * MathF.Log10(own.Power);
            depthDb += own.FloorDb - own.LevelDb;
        }

        return depthDb / Bands;
    }

    private void KeepFloors(int microphone)
    {
        foreach (ref Band band in bands.AsSpan(microphone * Bands, Bands))
        {
            band.KeptFloorDb = band.FloorDb;
        }
    }

    private void FollowFloors(int microphone)
    {
        ref Channel channel = ref channels[microphone];
        float hopSeconds = frame.Layout.HopSeconds, sumDb = 0;
        if (MicrophoneSet.Has(CutOff, microphone))
        {
            // The floors have followed its fall for as long as that took to be sure.
            foreach (ref Band band in bands.AsSpan(microphone * Bands, channel.CutSeconds == 0 ? Bands : 0))
            {
                band.FloorDb = band.SlowDb = band.KeptFloorDb;
            }

            channel.CutSeconds += hopSeconds;
            return;
        }

        (channel.CutSeconds, channel.Frames) = (0, Math.Min(channel.Frames + 1, short.MaxValue));
        float rate = MathF.Max(1f / channel.Frames, ValleyRatePerHop);
        foreach (ref Band band in bands.AsSpan(microphone * Bands, Bands))
        {
            band.SlowDb = float.Lerp(band.SlowDb, band.LevelDb, rate);
            float risenDb = band.FloorDb + RiseDbPerSecondSquared * band.UntouchedSeconds * hopSeconds;
            bool isTouched = rate > ValleyRatePerHop || band.SlowDb < risenDb;
            (band.FloorDb, band.UntouchedSeconds) = isTouched ? (band.SlowDb, 0) : (risenDb, band.UntouchedSeconds + hopSeconds);
            band.KeptFloorDb = rate > ValleyRatePerHop ? band.FloorDb : band.KeptFloorDb;
            sumDb += band.FloorDb;
        }

        channel.FloorDb = sumDb / Bands;
    }

    // A channel that begins late most likely begins with a word, which is no floor.
    private void BorrowFloors(int microphone, int lender)
    {
        channels[microphone] = new() { Frames = channels[lender].Frames, FloorDb = channels[lender].FloorDb };
        for (int band = 0; band < Bands; band++)
        {
            ref Band own = ref bands[microphone * Bands + band];
            own.FloorDb = own.KeptFloorDb = own.SlowDb = bands[lender * Bands + band].FloorDb;
        }
    }

    private void Weigh()
    {
        Span<float> weights = stackalloc float[Bands];
        float total = Wide.Tiny;
        for (int band = 0; band < Bands; band++)
        {
            float mostDb = 0;
            foreach (int m in new MicrophoneSet(frame.ActiveMask))
            {
                mostDb = channels[m].Frames > 0 ? MathF.Max(mostDb, BandHeightDb(m, band)) : mostDb;
            }

            total += weights[band] = mostDb * mostDb;
        }

        for (int m = 0; m < frame.Microphones; m++)
        {
            float sumDb = 0;
            for (int band = 0; band < Bands && channels[m].Frames > 0; band++)
            {
                sumDb += weights[band] * BandHeightDb(m, band);
            }

            // Only what stands clear of a channel's own noise is credited with it.
            channels[m].HeightDb = sumDb / total + Math.Clamp(2 * (sumDb / total - NoiseHeightDb), 0, channels[m].OwnNoiseDb);
        }

        Highest = Math.Max(HighestOf(frame.ActiveMask), 0);
    }

    private struct Band
    {
        public float Newest;
        public float Power;
        public float LevelDb;
        public float SlowDb;
        public float FloorDb;
        public float KeptFloorDb;
        public float UntouchedSeconds;
    }

    private struct Channel
    {
        public float HeightDb;
        public float FloorDb;
        public float OwnNoiseDb;
        public float CutSeconds;
        public int Frames;
    }
}
