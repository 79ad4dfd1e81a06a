using System.Runtime.InteropServices;

namespace ArrayVoice.Host.Vst3;

/// <summary>The ProcessData of a plugin's buses, with its buffers, transport and parameter changes.</summary>
internal sealed unsafe class AudioBlock : IDisposable
{
    private readonly List<nint> memory = [];
    private readonly ParameterChanges replies = new();
    private readonly ProcessContext* context;

    public AudioBlock(int[] inputWidths, int[] outputWidths, int capacity, double sampleRate)
    {
        Capacity = capacity;
        context = Allocate<ProcessContext>(1);
        *context = new ProcessContext { State = ProcessContext.Playing, SampleRate = sampleRate };
        Data = Allocate<ProcessData>(1);
        *Data = new ProcessData
        {
            Mode = ProcessMode.Offline,
            InputCount = inputWidths.Length,
            OutputCount = outputWidths.Length,
            Inputs = AllocateBuses(inputWidths),
            Outputs = AllocateBuses(outputWidths),
            InputParameterChanges = Changes.As<IParameterChanges>(),
            OutputParameterChanges = replies.As<IParameterChanges>(),
            Context = context,
        };
    }

    public int Capacity { get; }

    public ProcessData* Data { get; }

    public ParameterChanges Changes { get; } = new();

    /// <summary>A channel of the main input bus.</summary>
    public Span<float> Input(int channel) => new(Data->Inputs->Channels[channel], Capacity);

    /// <summary>A channel of the main output bus.</summary>
    public Span<float> Output(int channel) => new(Data->Outputs->Channels[channel], Capacity);

    /// <summary>Moves on to the next block.</summary>
    public void Advance()
    {
        context->ProjectTimeSamples += Data->SampleCount;
        Changes.Clear();
        replies.Clear();
    }

    public void Dispose()
    {
        memory.ForEach(pointer => NativeMemory.Free((void*)pointer));
        Changes.Release();
        replies.Release();
    }

    private AudioBusBuffers* AllocateBuses(int[] widths)
    {
        AudioBusBuffers* buses = Allocate<AudioBusBuffers>(widths.Length);
        for (int bus = 0; bus < widths.Length; bus++)
        {
            buses[bus].ChannelCount = widths[bus];
            buses[bus].Channels = (float**)Allocate<nint>(widths[bus]);
            for (int channel = 0; channel < widths[bus]; channel++)
            {
                buses[bus].Channels[channel] = Allocate<float>(Capacity);
            }
        }

        return buses;
    }

    private T* Allocate<T>(int count)
        where T : unmanaged
    {
        memory.Add((nint)NativeMemory.AllocZeroed((nuint)count, (nuint)sizeof(T)));
        return (T*)memory[^1];
    }
}
