using System.Runtime.InteropServices;

namespace ArrayVoice.Dsp;

/// <summary>What the bank knows of a room beside its model. Only floats: saved projects hold this layout.</summary>
internal struct RoomLabel
{
    public const int Floats = RoomTone.Floats + 5;

    public RoomTone Tone;
    public PredictorFit UsualFit;
    public float LearnedFrames;

    /// <summary>Each talker has a model of their own. Those of one place have the same number here.</summary>
    public float Place;

    /// <summary>A bit for each microphone that was in use.</summary>
    public float Microphones;

    public static RoomLabel Unknown => new() { UsualFit = new(0.015f, 0.06f), Microphones = ushort.MaxValue };
}

/// <summary>
/// The rooms that have been heard, each as a <see cref="RoomModel"/>. When it is full, the one that has been unused for longest
/// gives way. A saved bank is the rooms' models and then their labels; a lone model without a label is a bank of one.
/// </summary>
internal sealed unsafe class RoomBank
{
    public const int MostRooms = 8;

    // A saved bank has to fit a state.
    private const int MostFloats = 4_100_000;

    private const int UnlabelledFrames = 1000;

    // The predictor's certainty is as large as all the rest. After so many rounds it changes slowly, and is copied in one of so many.
    private const int RoundsPerCertainty = 4;

    private readonly Frame frame;
    private readonly RoomModel live;
    private readonly Dereverberator dereverberator;
    private readonly float* models;
    private readonly WideFloat* certainties;
    private readonly Entry[] entries = new Entry[MostRooms];
    private long uses;

    public RoomBank(Frame frame, RoomModel live, Dereverberator dereverberator, Arena arena)
    {
        (this.frame, this.live, this.dereverberator) = (frame, live, dereverberator);
        int Most(Func<int, int> length) => Enumerable.Range(1, frame.Capacity).Max(count => Capacity(count) * length(count));
        models = arena.Allocate<float>(Most(live.Length));
        certainties = arena.Allocate<WideFloat>(Positions.Groups * Most(Dereverberator.CertaintyVectors));
    }

    /// <summary>The rooms are numbered from 0 to this, without it.</summary>
    public int Count { get; private set; }

    public int Capacity(int microphones) =>
        frame.Engine.FollowsCuts ? Math.Min(MostFloats / SavedLength(1, microphones), MostRooms) : 1;

    public int SavedLength(int rooms, int microphones) => rooms * (live.Length(microphones) + RoomLabel.Floats);

    /// <summary>How many rooms a saved bank of this length has; 0 if it is none for so many microphones.</summary>
    public int SavedRooms(int length, int microphones) => length == live.Length(microphones) ? 1
        : Math.DivRem(length, SavedLength(1, microphones)) is (int rooms, 0) && rooms <= Capacity(microphones) ? rooms : 0;

    public ref readonly RoomLabel Label(int room) => ref entries[room].Label;

    /// <summary>Whether every group of a room has been stored, so that it can be recalled.</summary>
    public bool IsWhole(int room) => entries[room].StoredGroups >= frame.Layout.EnhancedGroups;

    /// <summary>The address follows from the arguments alone, so a reader that races with a change stays inside the bank.</summary>
    public Span<float> Model(int room, int microphones) =>
        new(models + (nint)(room % Capacity(microphones)) * live.Length(microphones), live.Length(microphones));

    public void Clear() => Count = 0;

    /// <summary>Makes way for a room of which nothing is known, and returns its number.</summary>
    public int Add()
    {
        int room = 0;
        for (int other = 1; other < Count; other++)
        {
            room = Worth(other) < Worth(room) ? other : room;
        }

        room = Count < Capacity(frame.Microphones) && (Count == 0 || IsWhole(room)) ? Count++ : room;
        Empty(room);
        return room;
    }

    public void Empty(int room) => entries[room] = new() { Identity = ++uses };

    /// <summary>A number that no other room has had.</summary>
    public long Identity(int room) => entries[room].Identity;

    /// <summary>The whole room that has it, or <see cref="CutFinder.NewRoom"/>.</summary>
    public int Find(long identity)
    {
        int room = Count - 1;
        while (room >= 0 && (entries[room].Identity != identity || !IsWhole(room)))
        {
            room--;
        }

        return room < 0 ? CutFinder.NewRoom : room;
    }

    /// <summary>
    /// Copies the next few groups of what the stages know. They go round, so the oldest copy is about 0.3 s old.
    /// </summary>
    public void StoreNext(int room, in RoomLabel label)
    {
        ref Entry entry = ref entries[room];
        (entry.Label, entry.LastUse) = (label, ++uses);

        // Sixteen bins of a row are one cache line.
        for (int copied = 0, bins = frame.Layout.EnhancedBins > Positions.Bins ? 16 : 8; copied < bins; copied += Wide.Lanes)
        {
            (long round, long rest) = Math.DivRem(entry.StoredGroups++, frame.Layout.EnhancedGroups);
            int group = (int)rest;
            live.Export(group, frame.Microphones, Model(room, frame.Microphones));
            if (group < Positions.Groups && (round < RoundsPerCertainty || round % RoundsPerCertainty == 0))
            {
                dereverberator.CopyCertainty(group, Certainty(room, group), export: true);
                entry.CertainGroups |= 1UL << group;
            }
        }
    }

    /// <summary>Call after the stages have restarted the group as for a model.</summary>
    public void Recall(int room, int group)
    {
        live.Import(group, frame.Microphones, Model(room, frame.Microphones));
        if (group < Positions.Groups && (entries[room].CertainGroups >> group & 1) != 0)
        {
            dereverberator.CopyCertainty(group, Certainty(room, group), export: false);
        }
    }

    /// <summary>Takes a saved bank's labels. <see cref="AdoptModels"/> must follow for each group.</summary>
    public void Adopt(ReadOnlySpan<float> saved)
    {
        Count = Math.Max(SavedRooms(saved.Length, frame.Microphones), 1);
        ReadOnlySpan<RoomLabel> labels = MemoryMarshal.Cast<float, RoomLabel>(saved[(Count * live.Length(frame.Microphones))..]);
        bool isLabelled = saved.Length == SavedLength(Count, frame.Microphones);
        for (int room = 0; room < Count; room++)
        {
            RoomLabel label = isLabelled ? labels[room] : RoomLabel.Unknown with { LearnedFrames = UnlabelledFrames };
            entries[room] = new() { Label = label, StoredGroups = frame.Layout.EnhancedGroups, LastUse = ++uses, Identity = uses };
        }
    }

    /// <summary>Copies one part of the models, of as many as there are groups.</summary>
    public void AdoptModels(int part, ReadOnlySpan<float> saved)
    {
        int length = Count * live.Length(frame.Microphones);
        Range range = frame.Layout.PartOf(length, part);
        saved[range].CopyTo(new Span<float>(models, length)[range]);
    }

    private long Worth(int room) => IsWhole(room) ? entries[room].LastUse : 0;

    private WideFloat* Certainty(int room, int group) =>
        certainties + (room * Positions.Groups + group) * Dereverberator.CertaintyVectors(frame.Microphones);

    private struct Entry
    {
        public RoomLabel Label;
        public long StoredGroups, LastUse, Identity;
        public ulong CertainGroups;
    }
}
