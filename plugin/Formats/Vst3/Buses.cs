namespace ArrayVoice.Vst3;

/// <summary>The audio buses: the microphones, more of them for hosts whose tracks are only stereo, and the output.</summary>
internal sealed unsafe class Buses(HostedProcessor hosted)
{
    public const int Main = 0, Auxiliary = 1;

    // Every order of ambisonics has this bit, and a square number of channels.
    private const ulong AmbisonicW = 1 << 20;

    // Ardour and Qtractor never widen a bus. Of a narrower input they make several instances, and past the output's width is silence.
    private static readonly ulong Widest = Speakers.Of(HostedProcessor.MaximumInputs), Stereo = Speakers.Of(2);

    private ulong input = Widest, auxiliary = Stereo, output = Widest;
    private bool isAuxiliaryActive;
    private int passedOutputs;

    /// <summary>The track's width, or 0 if the host has not told it.</summary>
    public int TrackChannels => IsArdoursMonoTrack ? 1 : input == Widest ? 0 : Speakers.Count(input);

    // On a mono track Ardour claims every input, the auxiliary one too, but fills only the first: in a bounce the others repeat its
    // first block. It is told from a host that means it by the buffers that it passes for outputs which it has not arranged.
    private bool IsArdoursMonoTrack => input == Widest && isAuxiliaryActive && output == Speakers.Mono && passedOutputs > 1;

    private bool HasAmbisonicOutputs => (output & AmbisonicW) != 0 && Speakers.Count(output) is 4 or 9 or 16 or 25 or 36 or 49 or 64;

    // Ardour's surround panner spreads a track's channels round a circle, and its speakers are wired to left and right in turn. At these
    // widths the first channel lies midway between a left and a right one, and the second would pull the voice aside.
    private bool IsCentredByArdoursPanner =>
        Speakers.Count(output) is int width and (4 or 5 or 7 or 9 or 11 or 13 or 15) && passedOutputs > width;

    public static int Count(MediaType type, BusDirection direction) => (type, direction) switch
    {
        (MediaType.Audio, BusDirection.Input) => 2,
        (MediaType.Audio, BusDirection.Output) => 1,
        _ => 0,
    };

    public static bool Has(MediaType type, BusDirection direction, int index) => index >= 0 && index < Count(type, direction);

    public (string Name, ulong Speakers) Describe(BusDirection direction, int index) =>
        direction == BusDirection.Output ? ("Voice", output) : index == Main ? ("Microphones", input) : ("More microphones", auxiliary);

    /// <summary>A block's output buffers. Audio thread, before <see cref="Input"/>.</summary>
    public HostChannels Output(ProcessData* data)
    {
        HostChannels passed = Buffers(data->Outputs, data->OutputCount, Main);
        passedOutputs = passed.Width > 0 ? passed.Width : passedOutputs;
        hosted.HasOneVoiceOutput = HasAmbisonicOutputs || IsCentredByArdoursPanner;
        return passed;
    }

    /// <summary>Those of a bus's buffers that the host fills. Audio thread.</summary>
    public HostChannels Input(ProcessData* data, int index)
    {
        HostChannels passed = Buffers(data->Inputs, data->InputCount, index);
        return IsArdoursMonoTrack ? passed.AtMost(index == Main ? 1 : 0) : passed;
    }

    /// <summary>An inactive main bus shows itself in each block, by its null pointers.</summary>
    public void Activate(BusDirection direction, int index, bool isActive)
    {
        if (direction == BusDirection.Input && index == Auxiliary)
        {
            isAuxiliaryActive = isActive;
            TellProcessor();
        }
    }

    /// <summary>Takes the arrangement, or the nearest that it can and then returns false. The auxiliary input may be left out.</summary>
    public bool Arrange(ReadOnlySpan<ulong> inputs, ulong outputs)
    {
        ulong more = inputs.Length > Auxiliary ? inputs[Auxiliary] : auxiliary;
        input = Speakers.Count(inputs[Main]) is >= 1 and <= HostedProcessor.MaximumInputs ? inputs[Main] : Widest;
        auxiliary = Speakers.Count(more) <= HostedProcessor.MaximumInputs ? more : Stereo;
        output = outputs != 0 ? outputs : Speakers.Mono;
        TellProcessor();
        return (input, auxiliary, output) == (inputs[Main], more, outputs);
    }

    // A bus that is missing has no channels.
    private static HostChannels Buffers(AudioBusBuffers* buses, int busCount, int index) =>
        index < busCount && buses != null ? new(buses[index].Channels, buses[index].ChannelCount) : default;

    private void TellProcessor() => hosted.SetInputs(Speakers.Count(input), isAuxiliaryActive ? Speakers.Count(auxiliary) : 0);
}
