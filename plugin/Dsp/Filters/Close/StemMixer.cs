using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Holds each microphone's frame back for the look-ahead, then makes its stem: e·(floor·(1 − γ) + level·γ). Here e is the microphone
/// less the bleed that can be cancelled, and γ = gate·g·G, with g the gain against the rest of it and G that against noise.
/// The floor of every microphone is always there, so the room tone is the same whoever speaks.
/// </summary>
internal sealed unsafe class StemMixer(
    Frame frame, InputHistory input, Heights heights, Turns turns, VoiceGain voiceGain, StemGuard guard, Arena arena) : IPairMemory
{
    // Above the bins that have gains of their own, a microphone has the mean of its highest.
    private const int GuideBins = 64;

    // Where the shared gain keeps this much of what is near, it is speech and not typing, and the rest of it is kept too.
    private const float DoubtedShare = 0.15f, TrustedShare = 0.35f, SumsKeptPerHop = 0.93f;

    private const float SharingPerHop = 0.125f, MostEveningDb = 12;

    private readonly int slots = frame.Engine.LookAheadHops + 1, groups = frame.Layout.EnhancedGroups;
    private readonly WideComplex* cleaned = arena.Allocate<WideComplex>(Waiting(frame));
    private readonly WideFloat* gains = arena.Allocate<WideFloat>(Waiting(frame));
    private readonly WideFloat* nears = arena.Allocate<WideFloat>(Waiting(frame));
    private readonly WideComplex* outputs = arena.Allocate<WideComplex>((frame.Capacity + 1) * frame.Layout.Groups);
    private readonly WideFloat* noiseGains = arena.Allocate<WideFloat>(frame.Layout.EnhancedGroups);
    private readonly WideComplex* whole = arena.Allocate<WideComplex>(frame.Layout.EnhancedGroups);
    private readonly WideComplex* speech = arena.Allocate<WideComplex>(frame.Layout.EnhancedGroups);
    private readonly WideComplex* mixed = arena.Allocate<WideComplex>(frame.Layout.EnhancedGroups);
    private readonly Loudness loudness = new(frame.Layout, arena);
    private readonly Rider[] riders = new Rider[2 * frame.Capacity];
    private readonly float[] sharings = new float[frame.Capacity];
    private readonly (float All, float Kept)[] recent = new (float, float)[frame.Capacity];
    private int newest;

    /// <summary>The most by which Level has lifted the frame going out.</summary>
    public float Lift { get; private set; }

    // The voice has the microphones' mean as its room tone, as it has an array's beam. A small Reduction is at most doubled by that.
    private float Floor => frame.Controls.FloorGain * MathF.Max(1f / frame.ActiveCount, frame.Controls.FloorGain);

    private int DelayHops => slots - 1;

    /// <summary>The voice, or the stem of the microphone before that number.</summary>
    public WideComplex* Output(int output) => outputs + output * frame.Layout.Groups;

    /// <summary>One value for each microphone. Groups are the capacity apart.</summary>
    public WideComplex* Cleaned(int ageHops, int group) => cleaned + (Slot(ageHops) * groups + group) * frame.Capacity;

    /// <summary>The gains against bleed. The caller fills those of <see cref="Leakage"/> for the newest frame.</summary>
    public WideFloat* Gains(int ageHops, int microphone) => gains + (Slot(ageHops) * frame.Capacity + microphone) * groups;

    /// <summary>The same for <see cref="Nearness"/>.</summary>
    public WideFloat* Near(int ageHops, int microphone) => nears + (Slot(ageHops) * frame.Capacity + microphone) * groups;

    public void Restart() => Array.Clear(riders);

    public void Interrupt()
    {
        Arena.Clear(cleaned, slots * groups * frame.Capacity);
        Array.Clear(sharings);
        Array.Clear(recent);
    }

    /// <summary>Takes the newest frame's bins.</summary>
    public void BeginFrame()
    {
        newest = (newest + 1) % slots;
        for (int group = 0; group < groups; group++)
        {
            WideComplex* bins = frame.Bins(group), target = Cleaned(0, group);
            WideComplex sum = default;
            for (int m = 0; m < frame.Microphones; m++)
            {
                sum += target[m] = bins[m];
            }

            frame.Reference[group] = sum;
        }
    }

    /// <summary>Gives the shared gain the newest frame of all who speak, with the channels' gains evened out.</summary>
    public void Hear()
    {
        float meanDb = 0;
        foreach (int m in new MicrophoneSet(frame.ActiveMask))
        {
            meanDb += heights.FloorDb(m) / frame.ActiveCount;
        }

        Arena.Clear(whole, groups);
        for (int m = 0; m < frame.Microphones; m++)
        {
            WideFloat* own = Gains(0, m);
            ExtendUpward(own);
            ExtendUpward(Near(0, m));
            float scale = turns.Gate(m) * MathF.Pow(10, Math.Clamp(meanDb - heights.FloorDb(m), -MostEveningDb, MostEveningDb) / 20);
            WideComplex* bin = Cleaned(0, 0) + m;
            for (int group = 0; group < groups && scale > 0; group++, bin += frame.Capacity)
            {
                whole[group] = whole[group].Plus(*bin, own[group] * scale);
            }
        }

        voiceGain.Hear(whole);
    }

    /// <summary>Call once the shared gain is known, before <see cref="Mix"/>.</summary>
    public void BeginOutput()
    {
        Arena.Clear(Output(0), groups);
        Arena.Clear(mixed, groups);
        Lift = 1;
        for (int group = 0; group < groups; group++)
        {
            noiseGains[group] = voiceGain.Gain(group);
        }
    }

    /// <summary>Makes a microphone's stem, and adds it to the voice.</summary>
    /// <param name="microphone">Call for the lead last, so that it is guarded against all the others.</param>
    /// <param name="isItself">Whether nothing stands in for it.</param>
    /// <param name="raw">Its first group in the frame going out, as it came in. Groups are the capacity apart.</param>
    public void Mix(int microphone, bool isItself, WideComplex* raw)
    {
        WideComplex* voice = Output(0), stem = Output(microphone + 1), bin = Cleaned(DelayHops, 0) + microphone;
        WideFloat* own = Gains(DelayHops, microphone), near = Near(DelayHops, microphone);
        float trust = turns.Gate(microphone) > 0 ? Trust(ref recent[microphone], bin, own, near) : 0;
        bool isAudible = frame.IsActive(microphone) && !MicrophoneSet.Has(frame.Controls.Muted, microphone);
        WideFloat gate = Of(turns.Gate(microphone) * turns.Presence(microphone)), audible = Of(isAudible ? 1 : 0);
        for (int group = 0; group < groups; group++, bin += frame.Capacity)
        {
            whole[group] = *bin * audible;
            WideFloat noiseGain = Approach(noiseGains[group], WideFloat.One, near[group] * near[group] * trust);
            speech[group] = whole[group] * (own[group] * noiseGain * gate);
        }

        guard.CheckStem(microphone, isAudible && isItself ? turns.Gate(microphone) : 0, raw, speech, mixed);
        float floor = Floor, lift = Ride(ref riders[microphone], microphone), trim = turns.Trim(microphone);
        WideFloat inVoice = Of(lift * float.Lerp(trim, 1, frame.Controls.Level) - floor);
        Lift = MathF.Max(Lift, trim * lift);
        for (int group = 0; group < groups; group++)
        {
            WideComplex tone = whole[group] * Of(floor);
            stem[group] = tone.Plus(speech[group], Of(lift - floor));
            voice[group] += tone.Plus(speech[group], inVoice);
            mixed[group] += speech[group];
        }
    }

    /// <summary>Turns the stem of a microphone that is on the lead's talker into all that it hears, less the noise.</summary>
    /// <param name="microphone">One that has been mixed.</param>
    /// <param name="isCompanion">Whether it is such a one now.</param>
    /// <param name="isEarly">Whether it hears the talker before the lead does, so that the shared gain would come too late.</param>
    /// <param name="bin">Its first group in the frame going out, as it came in. Groups are the capacity apart.</param>
    public void Share(int microphone, bool isCompanion, bool isEarly, WideComplex* bin)
    {
        bool isWanted = isCompanion && !MicrophoneSet.Has(frame.Controls.Muted, microphone);
        float share = sharings[microphone] = Math.Clamp(sharings[microphone] + (isWanted ? SharingPerHop : -SharingPerHop), 0, 1);
        if (share == 0)
        {
            return;
        }

        for (int group = 0; group < groups; group++, bin += frame.Capacity)
        {
            whole[group] = *bin;
            speech[group] = *bin * (isEarly ? Max(noiseGains[group], voiceGain.ComingGain(group)) : noiseGains[group]);
        }

        float floor = Floor, lift = Ride(ref riders[frame.Capacity + microphone], microphone);
        WideComplex* stem = Output(microphone + 1);
        for (int group = 0; group < groups; group++)
        {
            WideComplex all = (whole[group] * Of(floor)).Plus(speech[group], Of(lift - floor));
            stem[group] = (stem[group] * Of(1 - share)).Plus(all, Of(share));
        }
    }

    public void Transfer(ref ModelCursor cursor, int talker, int microphone)
    {
        if (talker == microphone)
        {
            riders[talker].Transfer(ref cursor);
        }
    }

    private static int Waiting(Frame frame) => (frame.Engine.LookAheadHops + 1) * frame.Capacity * frame.Layout.EnhancedGroups;

    // The share is that of the frame going out or, since the shared gain may miss a syllable, of the last few.
    private float Trust(ref (float All, float Kept) sums, WideComplex* bin, WideFloat* own, WideFloat* near)
    {
        WideFloat all = Of(Tiny), kept = WideFloat.Zero;
        for (int group = 0; group < Leakage.Groups; group++, bin += frame.Capacity)
        {
            WideFloat magnitude = Vector.SquareRoot(bin->Power) * own[group] * near[group];
            (all, kept) = (all + magnitude, MultiplyAdd(magnitude, noiseGains[group], kept));
        }

        sums = (sums.All * SumsKeptPerHop + Vector.Sum(all), sums.Kept * SumsKeptPerHop + Vector.Sum(kept));
        float share = MathF.Max(Vector.Sum(kept) / Vector.Sum(all), sums.Kept / sums.All);
        return Math.Clamp((share - DoubtedShare) / (TrustedShare - DoubtedShare), 0, 1);
    }

    private float Ride(ref Rider rider, int microphone)
    {
        if (frame.Controls.Level == 0)
        {
            return 1;
        }

        float peak = input.PeaksInFrame(microphone, DelayHops * frame.Layout.HopSamples).Most;
        float gain = rider.Follow(loudness.Power(speech), loudness.Power(whole), peak, frame.Controls.Level);
        Lift = MathF.Max(Lift, gain);
        return gain;
    }

    private void ExtendUpward(WideFloat* own)
    {
        WideFloat sum = WideFloat.Zero;
        for (int group = Leakage.Groups - GuideBins / Lanes; group < Leakage.Groups; group++)
        {
            sum += own[group];
        }

        new Span<WideFloat>(own + Leakage.Groups, groups - Leakage.Groups).Fill(Of(Vector.Sum(sum) / GuideBins));
    }

    private int Slot(int ageHops) => (newest + slots - ageHops) % slots;
}
