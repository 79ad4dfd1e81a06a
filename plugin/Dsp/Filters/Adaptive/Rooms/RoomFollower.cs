using static ArrayVoice.Dsp.CutFinder;

namespace ArrayVoice.Dsp;

/// <summary>Where the stages have to start from.</summary>
/// <param name="Room">One of the bank, or <see cref="NewRoom"/>.</param>
/// <param name="GainDb">How much louder it is now than it is stored.</param>
/// <param name="IsOtherNoise">Whether the floor has been seen to change.</param>
/// <param name="AgeHops">How long ago the sound changed.</param>
internal readonly record struct RoomMove(int Room, float GainDb = 0, bool IsOtherNoise = true, int AgeHops = int.MaxValue)
{
    /// <summary>Whether it may be only another talker in the same room, so that the stages go on from what they know.</summary>
    public bool IsWarm { get; init; }

    /// <summary>Whether the room's sound has been taken for the last one's noise, since it lay under it.</summary>
    public bool WasDrowned { get; init; }
}

/// <summary>
/// Keeps the stages in the room that is heard. A move is made on the first evidence, and leaves the bank as it was. It stands only once
/// the predictors bear it out, so a wrong one is undone without a trace.
/// </summary>
internal sealed class RoomFollower(Frame frame, RoomBank bank, CutFinder finder)
{
    public const long Unsettled = 0;

    // A room is worth keeping after half a second, and a move that nothing has undone stands after four.
    private const int YoungHops = 60, StandingHops = 500;

    // A known room whose floor is so much lower has its speech near this one's noise.
    private const float DrowningDb = 10;

    private RoomVerdict due;
    private bool isExpected, isWarm;
    private int hopsInRoom, warmFrom;
    private long warmIndex;
    private float speechHops;

    /// <summary>While set, the bank does not change.</summary>
    public bool IsHeld { get; set; }

    /// <summary>The room that the stages are in: one of the bank, or <see cref="NewRoom"/>.</summary>
    public int InUse { get; private set; }

    /// <summary>The last room that was sure. Under Hold it may be <see cref="NewRoom"/>.</summary>
    public int Settled { get; private set; }

    public bool IsMoving { get; private set; }

    /// <inheritdoc cref="CutFinder.SunkHops"/>
    public int SunkHops => finder.SunkHops;

    /// <summary>Tells the room in use from every other that the bank has ever had; <see cref="Unsettled"/> during a move.</summary>
    public long Identity => IsMoving || InUse == NewRoom ? Unsettled : bank.Identity(InUse);

    /// <summary>The frame at which the last room was left.</summary>
    public long EnteredIndex { get; private set; }

    public Places Places { get; } = new(bank);

    public RoomLabel Label(long learnedFrames) => new()
    {
        Tone = finder.Tone,
        UsualFit = finder.UsualFit,
        LearnedFrames = learnedFrames,
        Place = Places.InUse,
        Microphones = frame.ActiveMask,
    };

    public void Rewind()
    {
        (EnteredIndex, isWarm) = (0, false);
        Places.Rewind();
    }

    public void Interrupt() => finder.Interrupt();

    public bool Knows(long identity) => bank.Find(identity) != NewRoom;

    /// <summary>Moves to a room with the next frame, and asks for no proof. Talkers in one place are followed as they are live.</summary>
    public void Expect(long identity)
    {
        int room = bank.Find(identity);
        if (identity != Identity && (room == NewRoom || bank.Label(room).Place != Places.InUse || frame.Index <= 1))
        {
            (due, isExpected) = (new(room, AgeHops: 1, IsOtherNoise: true), true);
        }
    }

    /// <summary>What was learned of the room in use is void. It begins again, from the bank's first room if that is held.</summary>
    public void Restart()
    {
        if (!IsHeld && !IsMoving && (uint)InUse < bank.Count)
        {
            bank.Empty(InUse);
        }

        finder.Restart();
        Places.Restart(IsHeld);
        Enter(Settled = IsHeld ? 0 : bank.Add());
        (IsMoving, due, isExpected, isWarm, EnteredIndex) = (false, default, false, false, frame.Index);
    }

    /// <summary>What the last frame asked for. The stages must then do it.</summary>
    public RoomMove? TakeMove()
    {
        (RoomVerdict verdict, due) = (due, default);
        if (verdict.Room is not int room)
        {
            bool canRecall = verdict.IsOtherLevel && InUse != NewRoom && bank.IsWhole(InUse) && bank.Label(InUse).Tone.IsKnown;
            return canRecall ? new(InUse, finder.Tone.FloorOverDb(bank.Label(InUse).Tone)) : null;
        }

        EnteredIndex = IsMoving && hopsInRoom < YoungHops && !isExpected ? EnteredIndex : frame.Index - verdict.AgeHops;
        if (!IsMoving)
        {
            Places.Leave(finder.Tone);
        }

        if (!IsHeld && room != NewRoom && InUse != NewRoom && InUse == Settled && !finder.IsGrown && !isExpected)
        {
            // It was this one all along.
            bank.Empty(InUse);
        }

        // The stages still know all that a room did which they have just left warm, so the way back is warm too.
        bool goesBack = isWarm && room == warmFrom && frame.Index - warmIndex < StandingHops / 2;
        isWarm = !verdict.IsOtherNoise && (room == NewRoom ? !IsMoving || isWarm : goesBack);
        (warmFrom, warmIndex) = isWarm && room == NewRoom && !IsMoving ? (InUse, frame.Index) : (warmFrom, warmIndex);
        bool wasDrowned = room == NewRoom ? finder.IsBelowFloor && !isExpected
            : isExpected && finder.Tone.IsKnown && finder.Tone.FloorOverDb(bank.Label(room).Tone) > DrowningDb;
        IsMoving = room != Settled || room == NewRoom;
        Enter(room);
        return new(room, 0, verdict.IsOtherNoise, verdict.AgeHops) { IsWarm = isWarm, WasDrowned = wasDrowned };
    }

    /// <summary>Call when the newest frame has been predicted, and before anything learns from it.</summary>
    public void Follow(long learnedFrames, float speechActivity)
    {
        due = finder.Judge(InUse, speechActivity);
        speechHops += speechActivity;
        hopsInRoom = Math.Min(hopsInRoom + 1, StandingHops);
        bool isSure = isExpected || (InUse == NewRoom ? speechHops > YoungHops : finder.IsProven);
        if (IsMoving && due.Room is null && (isSure || hopsInRoom == StandingHops))
        {
            IsMoving = false;
            Places.Arrive(InUse, EnteredIndex);
        }

        isExpected = false;
        if (!IsMoving)
        {
            Places.Follow(finder.Tone, finder.HasAdmittedNoise);
            Settled = InUse = InUse == NewRoom && !IsHeld ? bank.Add() : InUse;
            if (!IsHeld && learnedFrames > YoungHops && finder.IsCalm && due is { Room: null, IsOtherLevel: false })
            {
                bank.StoreNext(InUse, Label(learnedFrames));
            }
        }
    }

    private void Enter(int room)
    {
        (InUse, hopsInRoom, speechHops) = (room, 0, 0);
        finder.Enter(room);
    }
}
