namespace ArrayVoice.Editor;

/// <summary>What one microphone is doing.</summary>
/// <param name="Fault">Muted as soon as it is, even while nothing plays.</param>
/// <param name="IsReference">Whether the voice keeps its level and timing. Under Close nobody's does.</param>
/// <param name="IsSpeaking">Under Close its own talker; in an array, anyone, and only on the reference.</param>
/// <param name="DelayMilliseconds">How late it is.</param>
internal readonly record struct ChannelState(MicrophoneFault Fault, bool IsReference, bool IsSpeaking, int DelayMilliseconds)
{
    /// <inheritdoc cref="Meters.IsUnheard"/>
    public bool IsUnheard { get; init; }

    public bool IsMuted => Fault == MicrophoneFault.Muted;

    public bool IsFaulty => Fault is not (MicrophoneFault.None or MicrophoneFault.Muted);

    /// <summary>What is or may be wrong with it; empty if nothing.</summary>
    public FaultWords Words => Fault == MicrophoneFault.None && IsUnheard ? FaultWords.Unheard : FaultWords.Of(Fault);

    public bool NeedsAdvice => IsFaulty || (IsUnheard && !IsMuted);
}

/// <summary>The microphones that get a strip, counted after the channel map. Reading allocates nothing.</summary>
internal sealed class Channels(Edits edits, Meters meters)
{
    /// <summary>Those that are counted, and beyond them the rest of the track or, if its width is not known, those with a label.</summary>
    public int Count
    {
        get
        {
            int listed = meters.TrackChannels(edits.Settings);
            bool goesByLabels = listed == 0 && edits.Settings.Geometry(0).Count == 0;
            for (int m = 0; m < FrameLayout.MaximumMicrophones && goesByLabels; m++)
            {
                listed = Name(m).Length > 0 || IsMuted(m) ? m + 1 : listed;
            }

            return Math.Max(listed, edits.Settings.Geometry(meters.Status.Microphones).Count);
        }
    }

    public int FaultyCount
    {
        get
        {
            int faulty = 0;
            for (int m = Count - 1; m >= 0; m--)
            {
                faulty += this[m].IsFaulty ? 1 : 0;
            }

            return faulty;
        }
    }

    /// <summary>Whether each microphone is taken to have a talker of its own.</summary>
    public bool AreClose => edits.Settings.Mode == FilterMode.Adaptive
        && (edits.Settings.Rig == Rig.Auto ? meters.Status.Rig : edits.Settings.Rig) == Rig.Close;

    private ChannelLabels Labels => edits.Settings.Labels;

    public ChannelState this[int microphone]
    {
        get
        {
            ProcessorStatus status = meters.Status;
            MicrophoneFault fault = status.Faults[microphone] == MicrophoneFault.Muted ? MicrophoneFault.None : status.Faults[microphone];
            int reference = meters.IsRunning && status.Microphones > 0 ? status.Reference : (int)edits.Settings[ParameterId.Reference];
            bool isReference = microphone == reference && !AreClose;
            return new(
                IsMuted(microphone) ? MicrophoneFault.Muted : fault,
                isReference,
                meters.IsSpeaking(microphone) && (isReference || AreClose),
                (int)MathF.Round(1000 * status.Delays[microphone]))
            {
                IsUnheard = AreClose && meters.IsUnheard(microphone),
            };
        }
    }

    /// <summary>The input channel, from 0; −1 if the channel map ends before the microphone.</summary>
    public int InputOf(int microphone) => edits.Settings.Setup.ChannelOf(microphone);

    public string Name(int microphone) => Labels.NameOf(InputOf(microphone));

    public bool IsMuted(int microphone) => Labels.IsMuted(InputOf(microphone));

    /// <exception cref="ArgumentException">The name is too long.</exception>
    public void Rename(int microphone, string name) => edits.Set(Labels.WithName(InputOf(microphone), name.Trim()));

    public void ToggleMute(int microphone) => edits.Set(Labels.WithMute(InputOf(microphone), !IsMuted(microphone)));
}
