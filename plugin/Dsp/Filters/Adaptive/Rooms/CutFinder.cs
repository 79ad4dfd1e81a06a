namespace ArrayVoice.Dsp;

/// <summary>What the newest frame asks for.</summary>
/// <param name="Room">The room of the bank to go on from, or <see cref="CutFinder.NewRoom"/>; null stays.</param>
/// <param name="AgeHops">How long ago the sound changed.</param>
/// <param name="IsOtherLevel">Whether the room in use has been turned up or down.</param>
/// <param name="IsOtherNoise">Whether the floor has been seen to change.</param>
internal readonly record struct RoomVerdict(int? Room, int AgeHops = 0, bool IsOtherLevel = false, bool IsOtherNoise = false);

/// <summary>Tells which room of the bank the sound is from. Its tone is the quick witness, and its predictor the sure one.</summary>
internal sealed class CutFinder(Frame frame, RoomBank bank, Dereverberator dereverberator, BearingFit bearing)
{
    public const int NewRoom = -1;

    // Log-likelihood ratios, summed.
    private const float Slight = 1.5f, Convincing = 7, ConvincingAgainstTheFloor = 10, Damning = 14;
    private const float LeakPerHop = 0.03f, SupportKeptPerHop = 0.9f;

    // Decibels outside a room's range: what noise does by chance in a frame, and the sum that is a change.
    private const float ChanceDb = 0.4f, OutsideDb = 4, LikeFloorDb = 2.5f;

    // A fade lowers every band alike.
    private const float UnlikeAFadeDb = 8;

    // Sums of BearingFit: a syllable gives about 0.5.
    private const float Elsewhere = 0.2f, AstrayLeakPerHop = 0.004f;

    // The predictor's doubt adds to the bearing's, but not in full: two who speak at once raise both.
    private const float DoubtsWeight = 0.7f;

    // A tone that stays unexplained for so long is the room's own.
    private const int PatienceHops = 400;

    // A room that has heard less speech than the first refutes nothing. A doubt may keep it from being renewed for the second.
    private const int YouthHops = 100, SmoulderingHops = 200;

    // A room that is left so soon was a wrong guess. For as long again only its predictor can bring it back, or two would take turns.
    private const int GuessHops = 125;
    private const int SettlingHops = 32, HopsPerRiseCheck = 4;
    private const float UsualFitRatePerHop = 0.005f;

    private readonly ToneMeter meter = new(frame);
    private readonly Tally[] leads = new Tally[RoomBank.MostRooms];
    private readonly float[] bearings = new float[RoomBank.MostRooms];
    private RoomTone tone;
    private Evidence now;
    private int blindHops;
    private uint wrongGuesses, microphones;

    public ref readonly RoomTone Tone => ref tone;

    /// <summary>Whether the tone of the room in use has been heard for long, with any microphones.</summary>
    public bool IsGrown => tone.IsGrown || now.WasGrown;

    public PredictorFit UsualFit { get; private set; }

    /// <summary>Whether nothing speaks against the room in use.</summary>
    public bool IsCalm => now.ChangedHops == 0 && now.Doubt.Sum < Slight && now.Astray.Sum < Elsewhere / 4 && blindHops == 0;

    /// <summary>Whether its predictor has been seen to fit since it was entered.</summary>
    public bool IsProven => now.IsProven;

    /// <summary>Whether another sound lies under the room's floor.</summary>
    public bool IsBelowFloor => now.Below.Sum > OutsideDb && IsUnlikeAFade;

    /// <summary>
    /// For how many frames one has lain there, if it has only just come; else 0. They were taken for noise, and a verdict would
    /// be too late for them.
    /// </summary>
    public int SunkHops => now.Below is { Sum: > OutsideDb / 2, Hops: <= FrameLayout.HopsPerFrame } && now.Hops > SettlingHops
        && blindHops == 0 && IsUnlikeAFade ? now.Below.Hops : 0;

    /// <summary>Whether a noise has come or gone since then.</summary>
    public bool HasAdmittedNoise => now.HasAdmitted;

    private bool IsUnlikeAFade => tone.SpreadDb(meter.NewestDb) > UnlikeAFadeDb;

    public void Restart()
    {
        bearing.Restart();
        Array.Clear(leads);
    }

    /// <summary>The frames after a gap fade in, and so say nothing.</summary>
    public void Interrupt()
    {
        meter.Interrupt();
        (blindHops, wrongGuesses) = (FrameLayout.HopsPerFrame, 0);
    }

    public void Enter(int room)
    {
        RoomLabel label = room == NewRoom || !bank.IsWhole(room) ? RoomLabel.Unknown : bank.Label(room);
        (tone, UsualFit, now) = (label.Tone, label.UsualFit, new() { IsProven = room != NewRoom && leads[room].Sum > Slight });
        now.YouthHopsLeft = label.Tone.IsKnown ? 0 : YouthHops;
        Array.Clear(bearings);
        Array.Clear(leads, 0, room == NewRoom ? 0 : leads.Length);
    }

    /// <param name="inUse">A room of the bank, or <see cref="NewRoom"/>.</param>
    /// <param name="speechActivity">Only a voice can refute a room: a door or a keyboard has echoes of its own.</param>
    public RoomVerdict Judge(int inUse, float speechActivity)
    {
        FollowMicrophones();
        if (blindHops > 0)
        {
            blindHops--;
            return default;
        }

        meter.Measure();
        float own = HearPredictors(inUse, speechActivity);
        HearBearings(inUse, speechActivity);
        now.Hear(own, speechActivity, tone.BelowDb(meter.NewestDb), tone.AboveDb(meter.NewestDb));
        now.YouthHopsLeft -= speechActivity;
        if (now.YouthHopsLeft > 0 || (now.Doubt.Hops > SmoulderingHops && now.Astray.Sum < Elsewhere))
        {
            (now.Doubt, now.Astray) = (default, now.YouthHopsLeft > 0 ? default : now.Astray);
        }

        if (frame.Index % HopsPerRiseCheck == 0 && now.Hops > SettlingHops && !now.HasRisen && meter.HasRisen(tone))
        {
            (now.HasRisen, now.ChangedHops) = (true, Math.Max(now.ChangedHops, ToneMeter.KeptHops));
        }

        RoomVerdict verdict = ByPredictor() ?? ByBearing(inUse) ?? (now.Support > Convincing && own > 0 ? Explain() : ByTone(inUse));
        wrongGuesses = now.Hops >= GuessHops ? 0 : wrongGuesses | (verdict.Room is null || inUse == NewRoom ? 0 : 1u << inUse);
        if (IsCalm || now.Hops < SettlingHops && !tone.IsGrown)
        {
            tone.Learn(meter.NewestDb);
        }

        return verdict;
    }

    // Other microphones have another tone, and the predictor has to learn them. Neither is a cut.
    private void FollowMicrophones()
    {
        if (frame.ActiveMask != microphones && now.Hops > 0)
        {
            meter.Interrupt();
            (tone, now) = (default, new() { IsProven = now.IsProven, WasGrown = IsGrown, YouthHopsLeft = YouthHops });
        }

        microphones = frame.ActiveMask;
    }

    // Returns the evidence for the room in use.
    private float HearPredictors(int inUse, float speechActivity)
    {
        float own = 0;
        if (inUse != NewRoom && bank.IsWhole(inUse))
        {
            PredictorFit fit = Fit(inUse);
            own = fit.Evidence(UsualFit);
            UsualFit = UsualFit.Toward(fit, now.ChangedHops == 0 && now.Doubt.Sum < Damning / 2 ? UsualFitRatePerHop * speechActivity : 0);
        }

        for (int room = 0; room < bank.Count; room++)
        {
            bool isRival = room != inUse && bank.IsWhole(room);
            float lead = isRival && own < Slight ? Fit(room).Evidence(bank.Label(room).UsualFit) : 0;
            leads[room].Add(isRival ? lead - MathF.Max(own, 0) - LeakPerHop : -Damning, Damning);
        }

        return own;
    }

    private void HearBearings(int inUse, float speechActivity)
    {
        bearing.Hear();
        float own = inUse != NewRoom && bank.IsWhole(inUse) ? bearing.OfRoom(bank.Model(inUse, frame.Microphones)) : 0;
        now.Astray.Add(-(own > 0 ? own : own * speechActivity) - AstrayLeakPerHop, 3 * Elsewhere);
        for (int room = 0; room < bank.Count; room++)
        {
            bool isAsked = MayGuess(room, inUse) && now.Astray.Hops > 0;
            bearings[room] = isAsked ? bearings[room] + bearing.OfRoom(bank.Model(room, frame.Microphones)) : 0;
        }
    }

    private RoomVerdict? ByBearing(int inUse)
    {
        int best = 0;
        for (int room = 1; room < bank.Count; room++)
        {
            best = bearings[room] > bearings[best] ? room : best;
        }

        int ageHops = Math.Max(now.ChangedHops, now.Astray.Hops + 1);
        float refuted = now.Astray.Sum / (2 * Elsewhere) + DoubtsWeight * now.Doubt.Sum / Damning;
        return now.Astray.Sum > Elsewhere / 2 && bearings[best] > Elsewhere / 2 ? new(best, ageHops)
            : refuted > 1 ? new(NewRoom, ageHops, IsOtherNoise: now.HasOtherFloor)
            : null;
    }

    private bool MayGuess(int room, int inUse) => room != inUse && bank.IsWhole(room) && (wrongGuesses >> room & 1) == 0;

    private PredictorFit Fit(int room) => PredictorFit.Of(bank.Model(room, frame.Microphones), frame, dereverberator);

    private RoomVerdict? ByPredictor()
    {
        int best = 0;
        for (int room = 1; room < bank.Count; room++)
        {
            best = leads[room].Sum > leads[best].Sum ? room : best;
        }

        int ageHops = Math.Max(Math.Max(now.ChangedHops, now.Doubt.Hops), leads[best].Hops + Dereverberator.DelayHops);
        float needed = leads[best].Sum > Slight && IsNoisierThanTheSound(best) ? ConvincingAgainstTheFloor : Convincing;
        return leads[best].Sum > needed * (1 - now.Doubt.Sum / Damning / 2) ? new(best, ageHops)
            : now.Doubt.Sum >= Damning ? new(NewRoom, ageHops, IsOtherNoise: now.HasOtherFloor)
            : null;
    }

    // It may still be that room, turned down.
    private bool IsNoisierThanTheSound(int room)
    {
        meter.Range(Math.Clamp(now.Hops, 2, ToneMeter.KeptHops), out ToneBands lowestDb, out _);
        return bank.Label(room).Tone.BelowDb(lowestDb) > ChanceDb;
    }

    // It is this room, so what is new in its tone is a gain, or a noise that has come or gone.
    private RoomVerdict Explain()
    {
        now.IsProven = true;
        if (!now.HasChanged)
        {
            return default;
        }

        meter.Range(Math.Min(now.ChangedHops, now.Hops) - 2, out ToneBands lowestDb, out ToneBands highestDb);
        float gainDb = tone.GainDb(lowestDb, highestDb);
        tone.Amplify(gainDb);
        tone.Admit(lowestDb, highestDb, now.HasRisen && gainDb == 0);
        now.Settle();
        return new(null, IsOtherLevel: gainDb != 0);
    }

    private RoomVerdict ByTone(int inUse)
    {
        if (!now.HasChanged || (now.Hops < SettlingHops && now.IsProven))
        {
            return default;
        }

        meter.Range(now.HasRisen ? ToneMeter.KeptHops : 2, out ToneBands lowestDb, out ToneBands highestDb);
        (int nearest, float leastDb) = (NewRoom, now.HasRisen ? LikeFloorDb : float.MaxValue);
        for (int room = 0; room < bank.Count; room++)
        {
            ref readonly RoomTone other = ref bank.Label(room).Tone;
            bool fits = MayGuess(room, inUse) && other.IsKnown && other.BelowDb(lowestDb) + other.AboveDb(highestDb) < ChanceDb;
            if (fits && other.DistanceDb(lowestDb) < leastDb)
            {
                (nearest, leastDb) = (room, other.DistanceDb(lowestDb));
            }
        }

        // A quieter room's speech would pass for this one's noise, so it cannot wait for proof.
        if (nearest != NewRoom || (now.Hops > SettlingHops && now.Below.Sum > 2 * OutsideDb))
        {
            return new(nearest, now.ChangedHops, IsOtherNoise: true);
        }

        if (now.ChangedHops > PatienceHops)
        {
            tone.Admit(lowestDb, highestDb, now.HasRisen);
            now.Settle();
        }

        return default;
    }

    /// <summary>A sum that cannot go below 0, and how long ago it last was (Page, 1954).</summary>
    private struct Tally
    {
        public float Sum;
        public int Hops;

        public void Add(float value, float most)
        {
            Sum = Math.Clamp(Sum + value, 0, most);
            Hops = Sum > 0 ? Math.Min(Hops + 1, short.MaxValue) : 0;
        }
    }

    /// <summary>What has been heard since the room in use was entered.</summary>
    private struct Evidence
    {
        public Tally Doubt, Astray, Below, Above;
        public float Support, YouthHopsLeft;
        public int Hops, ChangedHops;
        public bool IsProven, WasGrown, HasRisen, HasAdmitted;

        public readonly bool HasOtherFloor => Below.Sum > OutsideDb || HasRisen;

        public readonly bool HasChanged => HasOtherFloor || Above.Sum > OutsideDb;

        public void Hear(float fit, float speechActivity, float belowDb, float aboveDb)
        {
            Hops = Math.Min(Hops + 1, short.MaxValue);
            Support = MathF.Max(Support * SupportKeptPerHop + fit, 0);
            Doubt.Add(-(fit > 0 ? fit : fit * speechActivity) - LeakPerHop, Damning);
            Below.Add(belowDb - ChanceDb, 3 * OutsideDb);
            Above.Add(aboveDb - ChanceDb, 2 * OutsideDb);
            ChangedHops = Below.Hops + Above.Hops > 0 || HasRisen ? ChangedHops + 1 : 0;
        }

        public void Settle() =>
            (Below, Above, ChangedHops, HasRisen, HasAdmitted) = (default, default, 0, false, HasAdmitted || HasOtherFloor);
    }
}
