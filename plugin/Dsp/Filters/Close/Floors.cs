using static System.Numerics.BitOperations;

namespace ArrayVoice.Dsp;

/// <summary>
/// Each microphone's level when nobody speaks, in each band. It follows the valleys of the sound. But a gate makes valleys of its own,
/// so the floor of a gated channel goes no lower than where it last came to rest.
/// </summary>
internal sealed class Floors(Frame frame) : IPairMemory
{
    private const int Bands = Heights.Bands;
    private const float ValleyRatePerHop = 0.15f;

    // A valley rises by this much for each second since the sound last touched it, so phrases leave it and a new noise does not.
    private const float RiseDbPerSecondSquared = 0.7f;

    // So far below its floor, while another microphone stands, a channel has been cut off. After so long, it has been turned down.
    private const float CutOffDb = 15, StandingDb = 5, LongestCutSeconds = 3;

    // A channel is at rest once its bands have stayed so near their valleys for so long.
    private const float RestingDb = 3;
    private const int RestingHops = 25, SettlingFrames = 12;

    // A channel that is silent while another sounds counts as gated for so long. A gap between clips is silent on all.
    private const int GatedHops = 2500;

    private readonly Band[] bands = new Band[frame.Capacity * Bands];
    private readonly Channel[] channels = new Channel[frame.Capacity];

    /// <summary>The channels that have a hop of digital silence in this frame, or have fallen far below their floors.</summary>
    public uint CutOff { get; private set; }

    /// <summary>Whether it has had any sound.</summary>
    public bool IsKnown(int microphone) => channels[microphone].Frames > 0;

    public float Db(int microphone, int band) => bands[microphone * Bands + band].FloorDb;

    /// <summary>The mean over the bands.</summary>
    public float Db(int microphone) => channels[microphone].FloorDb;

    public void Restart()
    {
        Array.Clear(bands);
        Array.Clear(channels);
        CutOff = 0;
    }

    /// <summary>Takes a channel's valleys from its next few frames.</summary>
    public void Relearn(int microphone) => channels[microphone].Frames = 1;

    /// <param name="levelsDb">The newest frame's, band by band for each microphone.</param>
    /// <param name="silent">The channels that have a hop of digital silence in it.</param>
    /// <param name="spoiled">Those in which it is known to be no healthy microphone's. A slighter fall cuts them off.</param>
    /// <param name="listening">Those that should hear another's talker. A slighter fall cuts them off too.</param>
    /// <param name="highest">The one that was highest in the last frame.</param>
    public void Follow(ReadOnlySpan<float> levelsDb, uint silent, uint spoiled, uint listening, int highest)
    {
        uint fallen = 0, standing = 0;
        bool isAnySounding = PopCount(silent) < frame.Microphones;
        for (int m = 0; m < frame.Microphones; m++)
        {
            ref Channel own = ref channels[m];
            bool isSilent = MicrophoneSet.Has(silent, m);
            if (own.Frames == 0 && !isSilent && channels[highest].Frames > SettlingFrames)
            {
                Borrow(m, highest);
            }

            float depthDb = 0;
            for (int band = 0; band < Bands; band++)
            {
                depthDb += (bands[m * Bands + band].ValleyDb - levelsDb[m * Bands + band]) / Bands;
            }

            bool isDoubted = MicrophoneSet.Has(spoiled | CutOff | (own.HasRested ? listening : 0), m);
            bool hasFallen = depthDb > (isDoubted ? StandingDb : CutOffDb);
            own.CutSeconds = depthDb < StandingDb && !isSilent ? 0 : own.CutSeconds;
            own.GatedHopsLeft = isSilent && isAnySounding && own.Frames > 0 ? GatedHops : Math.Max(own.GatedHopsLeft - 1, 0);
            fallen |= own.Frames > 0 && hasFallen && own.CutSeconds < LongestCutSeconds ? 1u << m : 0;
            standing |= depthDb < StandingDb ? 1u << m : 0;
        }

        CutOff = silent | (standing != 0 ? fallen : 0);
        for (int m = 0; m < frame.Microphones; m++)
        {
            FollowValleys(m, levelsDb.Slice(m * Bands, Bands));
        }

        SetFloors();
    }

    public void Transfer(ref ModelCursor cursor, int talker, int microphone)
    {
        if (talker == microphone)
        {
            ref Channel own = ref channels[talker];
            cursor.Value(ref own.Frames);
            cursor.Value(ref own.FloorDb);

            // Saved models have a place here for a noise of the channel's own, which the spotter now allows for.
            float unused = 0;
            cursor.Value(ref unused);
            own.HasRested |= cursor.Imports && own.Frames > 0;
            foreach (ref Band band in BandsOf(talker))
            {
                cursor.Value(ref band.FloorDb);
                if (cursor.Imports)
                {
                    band.ValleyDb = band.RestDb = band.FloorDb;
                    band.SlowDb = MathF.Max(band.SlowDb, band.FloorDb);
                }
            }
        }
    }

    private Span<Band> BandsOf(int microphone) => bands.AsSpan(microphone * Bands, Bands);

    // A channel that begins late most likely begins with a word, which is no floor.
    private void Borrow(int microphone, int lender)
    {
        channels[microphone] = new() { Frames = channels[lender].Frames, GatedHopsLeft = GatedHops };
        for (int band = 0; band < Bands; band++)
        {
            ref Band own = ref bands[microphone * Bands + band];
            own.ValleyDb = own.SlowDb = Db(lender, band);
        }
    }

    private void FollowValleys(int microphone, ReadOnlySpan<float> levelsDb)
    {
        ref Channel channel = ref channels[microphone];
        float hopSeconds = frame.Layout.HopSeconds, offDb = 0;
        Span<Band> own = BandsOf(microphone);
        if (MicrophoneSet.Has(CutOff, microphone))
        {
            (channel.CutSeconds, channel.RestHops) = (channel.CutSeconds + hopSeconds, 0);
            return;
        }

        channel.Frames = Math.Min(channel.Frames + 1, short.MaxValue);
        float rate = MathF.Max(1f / channel.Frames, ValleyRatePerHop);
        for (int index = 0; index < Bands; index++)
        {
            ref Band band = ref own[index];
            band.SlowDb = float.Lerp(band.SlowDb, levelsDb[index], rate);
            float risenDb = band.ValleyDb + RiseDbPerSecondSquared * band.UntouchedSeconds * hopSeconds;
            bool isTouched = rate > ValleyRatePerHop || band.SlowDb < risenDb;
            (band.ValleyDb, band.UntouchedSeconds) = isTouched ? (band.SlowDb, 0) : (risenDb, band.UntouchedSeconds + hopSeconds);
            offDb += MathF.Abs(levelsDb[index] - band.ValleyDb) / Bands;
        }

        channel.RestHops = offDb < RestingDb ? Math.Min(channel.RestHops + 1, RestingHops) : 0;
        if (channel.RestHops == RestingHops)
        {
            channel.HasRested = true;
            foreach (ref Band band in own)
            {
                band.RestDb = band.ValleyDb;
            }
        }
    }

    // A gated channel that has never rested has no floor of its own, and is taken to have the others' gain.
    private void SetFloors()
    {
        uint known = 0, gated = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            known |= IsKnown(m) ? 1u << m : 0;
            gated |= channels[m] is { GatedHopsLeft: > 0, HasRested: false } ? 1u << m : 0;
            bool isHeld = channels[m] is { GatedHopsLeft: > 0, HasRested: true };
            foreach (ref Band band in BandsOf(m))
            {
                band.FloorDb = isHeld ? MathF.Max(band.ValleyDb, band.RestDb - RestingDb) : band.ValleyDb;
            }
        }

        uint lenders = MicrophoneSet.Unless(known, gated | ~frame.ActiveMask);
        for (int band = 0; band < Bands && gated != 0; band++)
        {
            float meanDb = 0;
            foreach (int m in new MicrophoneSet(lenders))
            {
                meanDb += Db(m, band) / PopCount(lenders);
            }

            foreach (int m in new MicrophoneSet(gated))
            {
                bands[m * Bands + band].FloorDb = meanDb;
            }
        }

        for (int m = 0; m < frame.Microphones; m++)
        {
            channels[m].FloorDb = 0;
            for (int band = 0; band < Bands; band++)
            {
                channels[m].FloorDb += Db(m, band) / Bands;
            }
        }
    }

    private struct Band
    {
        // The level, smoothed; its valley; that at the last rest; and what counts as the floor.
        public float SlowDb, ValleyDb, RestDb, FloorDb;
        public float UntouchedSeconds;
    }

    private struct Channel
    {
        public float FloorDb, CutSeconds;
        public int Frames, RestHops, GatedHopsLeft;
        public bool HasRested;
    }
}
