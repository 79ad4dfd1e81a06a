using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Stands in for the lead where it drops out or rustles, with the best microphone that has no talker of its own: put in step
/// with the lead, and matched to it band by band.
/// </summary>
internal sealed unsafe class Understudy(Frame frame, Heights heights, Standings standings, Claims claims, Lags lags, Arena arena)
    : IPairMemory
{
    private const int Slots = Leakage.MostEarlyHops + 1, Bands = Heights.Bands;

    // About a second of speech, and how much of it must have been heard before the match is trusted.
    private const float MatchRatePerHop = 0.008f;
    private const int MatchedHops = 40;

    // A band that is so much louder than the other microphone allows, for so long, holds something that is not in the air.
    private const float RustleDb = 11, CalmDb = 5, RustlePerHop = 0.34f;
    private const int RustleHops = 3, RustleBands = 3;

    // A gate on the other microphone looks the same, so the spotter too must hear something stray.
    private const float SomewhatStray = 0.15f;

    // A microphone whose floor has sunk so far against the lead's has been turned down or has failed, and is matched anew.
    private const float SunkDb = 6;

    // A stand-in that would make the lead so much louder than it has been of late has a talker of its own.
    private const float OwnTalkerPower = 4, LoudestKeptPerHop = 0.998f;

    // A gate closes after its talker, and a radio fails in mid-phrase. The phrase is over after this long without sound.
    private const float SoundDb = 8;
    private const int PhraseHops = 40;

    private readonly WideComplex* past = arena.Allocate<WideComplex>(Slots * frame.Layout.EnhancedGroups * frame.Capacity);
    private readonly float[] pastPowers = new float[Slots * frame.Capacity * Bands];
    private readonly Match[] matches = new Match[frame.Capacity * frame.Capacity * Bands];
    private readonly int[] matchedHops = new int[frame.Capacity * frame.Capacity];
    private readonly float[] floorsApartDb = new float[frame.Capacity * frame.Capacity];
    private readonly float[] loudestPowers = new float[frame.Capacity];
    private readonly float[] shares = new float[Bands];
    private int newest;
    private int quietHops;
    private int rustlingHops;
    private int lastLead;

    /// <summary>Whether the lead is cut off, and has been replaced.</summary>
    public bool IsFilling { get; private set; }

    /// <summary>Whether any of the lead has been replaced.</summary>
    public bool IsPlaying { get; private set; }

    /// <summary>Whose claims count. With the lead gone, a distant microphone claims its talker, and must not take them over.</summary>
    public uint Heeded => frame.ActiveMask & (IsPlaying ? claims.Close : uint.MaxValue);

    /// <summary>The largest gain that the stand-in has been given in the newest frame, and at least 1.</summary>
    public float Lift { get; private set; } = 1;

    /// <summary>The gain that makes another microphone as loud as the lead, on the lead's talker; 1 until that is known.</summary>
    public float MatchingGain(int lead, int other)
    {
        Match sum = default;
        foreach (Match band in Matches(lead, other))
        {
            (sum.Lead, sum.Other) = (sum.Lead + band.Lead, sum.Other + band.Other);
        }

        return matchedHops[lead * frame.Capacity + other] >= MatchedHops ? MathF.Sqrt(sum.PowerGain) : 1;
    }

    /// <summary>One value for each microphone, as it came in. Groups are the capacity apart.</summary>
    public WideComplex* Past(int ageHops, int group) => past + (Slot(ageHops) * frame.Layout.EnhancedGroups + group) * frame.Capacity;

    public void Restart()
    {
        Array.Clear(matches);
        Array.Clear(matchedHops);
        Array.Clear(loudestPowers);
        Array.Fill(floorsApartDb, float.PositiveInfinity);
    }

    public void Interrupt()
    {
        Arena.Clear(past, Slots * frame.Layout.EnhancedGroups * frame.Capacity);
        Array.Clear(pastPowers);
        Array.Clear(shares);
        (quietHops, rustlingHops, IsFilling, IsPlaying) = (PhraseHops, 0, false, false);
    }

    /// <summary>Mends the lead's bins in the newest frame.</summary>
    /// <param name="turns">As of the last frame.</param>
    /// <param name="companions">The microphones that are known to be on the lead's talker.</param>
    public void Follow(Turns turns, uint companions)
    {
        Remember();
        int lead = turns.Lead;
        uint free = lags.Hearing(lead) & frame.ActiveMask & ~heights.CutOff;
        foreach (int m in new MicrophoneSet(free))
        {
            free &= turns.Gate(m) > 0 ? ~(1u << m) : uint.MaxValue;
            if (heights.FloorDb(lead) - heights.FloorDb(m) > floorsApartDb[lead * frame.Capacity + m] + SunkDb)
            {
                matchedHops[lead * frame.Capacity + m] = 0;
            }
        }

        int other = standings.HighestOf(MicrophoneSet.Unless(free, ~companions));
        bool isCutOff = MicrophoneSet.Has(heights.CutOff, lead);
        if (isCutOff && other >= 0 && loudestPowers[lead] > 0 && MatchedPower(lead, other) > OwnTalkerPower * loudestPowers[lead])
        {
            matchedHops[lead * frame.Capacity + other] = 0;
        }

        bool isReady = other >= 0 && lead == lastLead && matchedHops[lead * frame.Capacity + other] >= MatchedHops;
        bool hasSound = standings.Db(isCutOff && IsFilling && isReady ? other : lead) > SoundDb && (IsFilling || !isCutOff);
        (quietHops, lastLead) = (hasSound ? 0 : Math.Min(quietHops + 1, PhraseHops), lead);
        IsFilling = isReady && isCutOff && (quietHops < PhraseHops || MicrophoneSet.Has(companions, other));
        bool isWitness = isReady && !MicrophoneSet.Has(turns.Owned | heights.Spoiled, other);
        ChooseShares(lead, other, mayRustle: isWitness && !isCutOff && claims[lead].Stray >= SomewhatStray);
        (IsPlaying, Lift) = (shares.AsSpan().ContainsAnyExcept(0), 1);
        if (IsPlaying)
        {
            Replace(lead, other);
            heights.Revise(lead);
            standings.Follow(Heeded);
        }
        else if (hasSound && !isCutOff)
        {
            foreach (int m in new MicrophoneSet(turns.IsLeadSpeaking ? free : free & companions))
            {
                Learn(lead, m);
            }
        }
    }

    public void Transfer(ref ModelCursor cursor, int talker, int microphone)
    {
        cursor.Value(ref matchedHops[talker * frame.Capacity + microphone]);
        foreach (ref Match band in Matches(talker, microphone))
        {
            cursor.Value(ref band.Lead);
            cursor.Value(ref band.Other);
        }
    }

    private static float Decibels(float power) => 10 * MathF.Log10(power + Tiny);

    private int Slot(int ageHops) => (newest + Slots - ageHops) % Slots;

    // How much earlier the other is; with a sign of −1, how much later.
    private int AgeHops(int lead, int other, int sign = 1) =>
        Math.Clamp((int)MathF.Round(-sign * lags.Samples(lead, other) / frame.Layout.HopSamples), 0, Slots - 1);

    private float Power(int microphone, int ageHops, int band) => pastPowers[(Slot(ageHops) * frame.Capacity + microphone) * Bands + band];

    // What the lead would hold, by the other's account.
    private float MatchedPower(int lead, int other)
    {
        float sum = 0;
        for (int band = 0; band < Bands; band++)
        {
            sum += Power(other, 0, band) * Matches(lead, other)[band].PowerGain;
        }

        return sum;
    }

    private Span<Match> Matches(int lead, int other) => matches.AsSpan((lead * frame.Capacity + other) * Bands, Bands);

    private void Remember()
    {
        newest = (newest + 1) % Slots;
        WideComplex* bins = frame.Bins(0), target = Past(0, 0);
        for (int group = 0; group < frame.Layout.EnhancedGroups; group++, target += frame.Capacity)
        {
            for (int m = 0; m < frame.Microphones; m++)
            {
                target[m] = *bins++;
            }
        }

        for (int i = 0; i < frame.Microphones * Bands; i++)
        {
            pastPowers[newest * frame.Capacity * Bands + i] = heights.Power(i / Bands, i % Bands);
        }
    }

    private void Learn(int lead, int other)
    {
        ref int hops = ref matchedHops[lead * frame.Capacity + other];
        hops = Math.Min(hops + 1, short.MaxValue);
        float rate = MathF.Max(1f / hops, MatchRatePerHop);
        ref float apartDb = ref floorsApartDb[lead * frame.Capacity + other];
        float nowDb = heights.FloorDb(lead) - heights.FloorDb(other);
        apartDb = float.IsFinite(apartDb) ? float.Lerp(apartDb, nowDb, rate) : nowDb;
        Span<Match> match = Matches(lead, other);
        for (int band = 0, ageHops = AgeHops(lead, other), leadAgeHops = AgeHops(lead, other, -1); band < Bands; band++)
        {
            match[band].Lead = float.Lerp(match[band].Lead, Power(lead, leadAgeHops, band), rate);
            match[band].Other = float.Lerp(match[band].Other, Power(other, ageHops, band), rate);
        }

        loudestPowers[lead] = MathF.Max(loudestPowers[lead] * LoudestKeptPerHop, MatchedPower(lead, other));
    }

    private void ChooseShares(int lead, int other, bool mayRustle)
    {
        if (!mayRustle)
        {
            Array.Fill(shares, IsFilling ? 1 : 0);
            rustlingHops = 0;
            return;
        }

        Span<float> excessesDb = stackalloc float[Bands];
        Span<Match> match = Matches(lead, other);
        int loudBands = 0;
        for (int band = 0, ageHops = AgeHops(lead, other), leadAgeHops = AgeHops(lead, other, -1); band < Bands; band++)
        {
            float own = MathF.Min(Power(lead, 0, band), Power(lead, leadAgeHops, band));
            float theirs = MathF.Max(Power(other, ageHops, band), Power(other, Math.Max(ageHops - 1, 0), band));
            excessesDb[band] = Decibels(own / (theirs * match[band].PowerGain + Tiny));
            loudBands += excessesDb[band] > RustleDb ? 1 : 0;
        }

        rustlingHops = Math.Clamp(rustlingHops + (loudBands >= RustleBands ? 1 : -1), 0, 4 * RustleHops);
        for (int band = 0; band < Bands; band++)
        {
            bool isRustling = rustlingHops >= RustleHops && excessesDb[band] > CalmDb;
            shares[band] = isRustling ? 1 : MathF.Max(shares[band] - RustlePerHop, 0);
        }
    }

    // Whole hops of the lag come from an older frame, and the rest from a turn of phase.
    private void Replace(int lead, int other)
    {
        int ageHops = AgeHops(lead, other), hop = frame.Layout.HopSamples;
        float restSamples = Math.Clamp(lags.Samples(lead, other) + ageHops * hop, -hop, hop);
        float radiansPerHz = 2 * MathF.PI * restSamples / (float)frame.Layout.SampleRateHz;
        Span<Match> match = Matches(lead, other);
        for (int group = 0, band = 0; group < frame.Layout.EnhancedGroups; group++)
        {
            band += band < Bands - 1 && group == heights.FirstGroup(band + 1) ? 1 : 0;
            (WideFloat sine, WideFloat cosine) = Vector.SinCos(frame.Layout.FrequenciesHz(group) * radiansPerHz);
            WideComplex standIn = Past(ageHops, group)[other] * new WideComplex(cosine, sine);
            ref WideComplex own = ref frame.Bins(group)[lead];
            float gain = shares[band] * MathF.Sqrt(match[band].PowerGain);
            (own, Lift) = ((own * Of(1 - shares[band])).Plus(standIn, Of(gain)), MathF.Max(Lift, gain));
        }
    }

    private struct Match
    {
        public float Lead;
        public float Other;

        public readonly float PowerGain => Math.Clamp(Lead / (Other + Tiny), 0, 1e6f);
    }
}
