using System.Runtime.CompilerServices;

namespace ArrayVoice.Dsp;

/// <summary>The newest frame as the filters see it: every microphone's bins, and the settings in force.</summary>
internal sealed unsafe class Frame(EngineDescription engine, Arena arena)
{
    private readonly WideComplex* bins = arena.Allocate<WideComplex>(engine.Layout.EnhancedGroups * engine.Capacity);
    private readonly float[] referenceWeights = new float[FrameLayout.MaximumMicrophones];
    private FilterControls controls;

    public EngineDescription Engine => engine;

    public FrameLayout Layout { get; } = engine.Layout;

    public Restarts Restarts { get; } = new();

    /// <summary>The most microphones that this frame can ever have.</summary>
    public int Capacity => engine.Capacity;

    public int Microphones { get; set; }

    /// <summary>Hops since the reset. The frame ends at this many hops' worth of samples.</summary>
    public long Index { get; set; }

    public ref FilterControls Controls => ref controls;

    public ArrayModel Array { get; } = new();

    /// <summary>A bit for each microphone in use. The bins of the others are zero.</summary>
    public uint ActiveMask { get; set; }

    public int ActiveCount => BitOperations.PopCount(ActiveMask);

    /// <summary>How many hops before the newest the frame ends at the reference, to wait for a late channel.</summary>
    public int ShiftHops { get; set; }

    /// <summary>How far back each microphone is read, the shift included.</summary>
    public int[] DelaySamples { get; } = new int[engine.Capacity];

    /// <summary>For each group, the microphones whose bins are estimated from the others. No room or noise is learned there.</summary>
    public uint[] Mended { get; } = new uint[engine.Layout.EnhancedGroups];

    /// <summary>Whether every sample of the frame is zero.</summary>
    public bool IsSilent { get; set; }

    /// <summary>The voice is estimated as Σ weight·microphone hears it: one microphone, a crossfade, or A-format's omni.</summary>
    public ReadOnlySpan<float> ReferenceWeights => referenceWeights;

    /// <summary>Whether those weights differ from the last frame's.</summary>
    public bool IsReferenceChanging { get; set; }

    /// <summary>The spectrum of that sum, over all bins.</summary>
    public WideComplex* Reference { get; } = arena.Allocate<WideComplex>(engine.Layout.Groups);

    /// <summary>The chosen microphone if that sum is just it, and else −1.</summary>
    public int PlainReference { get; set; }

    /// <summary>With <see cref="HasTone"/>, the gains that keep the voice's level and tone through a change of reference.</summary>
    public WideFloat* Tone { get; } = arena.Allocate<WideFloat>(engine.Layout.EnhancedGroups);

    public bool HasTone { get; set; }

    public WideFloat ToneAt(int group) => HasTone ? Tone[Math.Min(group, Layout.EnhancedGroups - 1)] : WideFloat.One;

    /// <summary>One value per microphone, for a group of the enhanced band.</summary>
    public WideComplex* Bins(int group) => bins + group * Microphones;

    /// <summary>Whether the microphones lie too far apart to be one array.</summary>
    public bool IsWidelySpaced { get; set; }

    /// <summary>The microphones that have a share in the reference.</summary>
    public uint ReferenceMask { get; private set; }

    public void SetReferenceWeight(int microphone, float weight)
    {
        referenceWeights[microphone] = weight;
        ReferenceMask = weight != 0 ? ReferenceMask | 1u << microphone : ReferenceMask & ~(1u << microphone);
    }

    public bool IsActive(int microphone) => (ActiveMask >> microphone & 1) != 0;

    /// <summary>Σ weight·vector: a per-microphone vector as the reference hears it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideComplex AtReference(WideComplex* vector)
    {
        WideComplex sum = default;
        foreach (int m in new MicrophoneSet(ReferenceMask))
        {
            sum = sum.Plus(vector[m], Wide.Of(referenceWeights[m]));
        }

        return sum;
    }
}
