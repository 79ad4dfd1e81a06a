namespace ArrayVoice.Processor;

/// <summary>
/// The whole effect, for any plugin format or none. From a reset, the same input, settings and automation points give
/// the same samples at every block size.
/// </summary>
/// <remarks>
/// <see cref="Process(float**, int, int, Span{float})"/> belongs to the audio thread and must not overlap
/// <see cref="Prepare(double, int)"/> or <see cref="Dispose"/>. Every other member may be called from any thread at any time.
/// </remarks>
public sealed unsafe class VoiceProcessor : IDisposable
{
    private readonly SharedControls controls = new();
    private readonly Lock lifecycle = new();
    private volatile Telemetry? telemetry;
    private volatile bool resetIsDue, resumeIsDue;
    private Pipeline? pipeline;

    /// <summary>Custom positions and the channel map.</summary>
    public ArraySetup Setup
    {
        get => controls.Setup;
        set => controls.Setup = value;
    }

    /// <summary>The channels' names and mutes.</summary>
    public ChannelLabels Labels
    {
        get => controls.Labels;
        set => controls.Labels = value;
    }

    /// <summary>Set it to receive snapshots. While it is null, they cost nothing.</summary>
    public Telemetry? Telemetry
    {
        get => telemetry;
        set => telemetry = value;
    }

    /// <summary>The parameters, the set-up and the labels, without the held model. It allocates a little.</summary>
    public Settings Settings
    {
        get
        {
            double[] values = new double[ParameterTable.IdCount];
            controls.CopyTo(values);
            return new(values, controls.Setup, controls.Labels, null);
        }
    }

    /// <summary>The status, on the audio thread or between its calls. Other threads read <see cref="Telemetry"/>.</summary>
    public ProcessorStatus Status => pipeline?.Status ?? default;

    /// <summary>The prepared DSP, for benchmarks.</summary>
    public Enhancer? Enhancer => pipeline?.Enhancer;

    /// <summary>The delay from input to output. It depends on the rate alone. Allocates: not for the audio thread.</summary>
    public static int LatencySamples(double sampleRateHz) => new FrameLayout(sampleRateHz).LatencySamples;

    /// <summary>How long sound can go on after the input has ended, the latency included.</summary>
    public static int TailSamples(double sampleRateHz) => LatencySamples(sampleRateHz) * 3 / 2;

    /// <summary>A parameter's plain value. Safe on the audio thread.</summary>
    public double GetPlain(ParameterId id) => controls[id];

    public double GetNormalized(ParameterId id) => ParameterTable.Get(id).ToNormalized(controls[id]);

    /// <summary>Sets a parameter from the next sample on; it is read at the next frame boundary. Safe on the audio thread.</summary>
    public void SetPlain(ParameterId id, double plain) => controls[id] = ParameterTable.Get(id).Round(plain);

    /// <inheritdoc cref="SetPlain"/>
    public void SetNormalized(ParameterId id, double normalized) => controls[id] = ParameterTable.Get(id).ToPlain(normalized);

    /// <summary>Takes a project's or a preset's settings.</summary>
    public void Load(Settings settings) => controls.Load(settings);

    /// <summary>What a project stores: the settings and, under Hold, the model. Not for the audio thread.</summary>
    public Settings Save() => WithHeldModel(Settings);

    /// <summary>Allocates for a sample rate and the widest input to come, and resets. Not for the audio thread.</summary>
    public void Prepare(double sampleRateHz, int inputChannels)
    {
        Reactivate(sampleRateHz, inputChannels);
        Reset();
    }

    /// <summary>The same, but with the same rate and width as before it only does <see cref="Resume"/>.</summary>
    public void Reactivate(double sampleRateHz, int inputChannels) => Prepare(sampleRateHz, Describe(sampleRateHz, inputChannels));

    /// <summary>Starts afresh at the next sample, as at the start of a take. Safe on the audio thread.</summary>
    public void Reset() => resetIsDue = true;

    /// <summary>
    /// For a host's stop, locate or reset. With Memory at Keep, Adaptive mode goes on learning from where it was; in any other case it is
    /// <see cref="Reset"/>. Safe on the audio thread.
    /// </summary>
    public void Resume() => resumeIsDue = true;

    /// <summary>Fills <paramref name="output"/> from as many input samples, starting at <paramref name="offset"/>.</summary>
    /// <remarks>Never allocates, locks or throws. Null inputs are silence; the output may be an input's memory.</remarks>
    public void Process(float** inputs, int channels, int offset, Span<float> output)
    {
        fixed (float* voice = output)
        {
            float* only = voice;
            Process(new Block(inputs, channels, offset), new Block(&only, 1, 0), output.Length);
        }
    }

    /// <summary>The same for managed arrays, one a channel.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A channel is shorter than the offset and the output together.</exception>
    public void Process(ReadOnlySpan<float[]> inputs, int offset, Span<float> output)
    {
        float** pointers = stackalloc float*[inputs.Length];
        fixed (float* voice = output)
        {
            float* only = voice;
            PinAndProcess(inputs, [], pointers, &only, 0, offset, output.Length);
        }
    }

    /// <summary>
    /// Fills a range of several outputs from the same range of the inputs. The voice is on the first two; with Stems, each microphone
    /// has its own, if there are enough.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">A channel is shorter than the offset and the count together.</exception>
    public void Process(ReadOnlySpan<float[]> inputs, ReadOnlySpan<float[]> outputs, int offset, int samples)
    {
        float** pointers = stackalloc float*[inputs.Length + outputs.Length];
        PinAndProcess(inputs, outputs, pointers, null, 0, offset, samples);
    }

    public void Dispose()
    {
        lock (lifecycle)
        {
            pipeline?.Dispose();
            pipeline = null;
        }
    }

    /// <summary>Prepares a new processor for a render, which has no audio thread to spare the page faults.</summary>
    internal void PrepareOffline(double sampleRateHz, int inputChannels) =>
        Prepare(sampleRateHz, Describe(sampleRateHz, inputChannels) with { IsRealTime = false });

    /// <summary>Goes back to the start of the take with all that was learned. Between calls to Process only.</summary>
    internal void Rewind() => pipeline?.Rewind();

    /// <param name="sampleRateHz">The host's, which may lie outside the layout's limits.</param>
    /// <param name="engine">All else that is fixed.</param>
    internal void Prepare(double sampleRateHz, EngineDescription engine)
    {
        lock (lifecycle)
        {
            Pipeline? old = pipeline;
            if (old?.SampleRateHz != sampleRateHz || old.Enhancer.Engine != engine with { Layout = old.Enhancer.Layout })
            {
                controls.Store(Model(orLearned: false), Settings.IsHolding);
                pipeline = new Pipeline(sampleRateHz, engine, controls);
                old?.Dispose();
                Reset();
            }

            // The first use looks the system's functions up, which the audio thread must not do.
            FloatingPointMode.Enter().Dispose();
            Resume();
        }
    }

    /// <inheritdoc cref="Pipeline.VoiceWeight"/>
    internal float VoiceWeight(int output) => pipeline?.VoiceWeight(output) ?? 0;

    /// <summary>Fills each output. After an exception, which nothing is known to cause, it starts afresh.</summary>
    /// <returns>A bit for each output that is more than silence.</returns>
    internal uint Process(Block inputs, Block outputs, int samples)
    {
        if (pipeline is not { } prepared)
        {
            for (int channel = 0; channel < outputs.Channels; channel++)
            {
                new Span<float>(outputs.Pointers[channel] + outputs.Offset, outputs.Has(channel) ? samples : 0).Clear();
            }

            return 0;
        }

        using FloatingPointMode mode = FloatingPointMode.Enter();
        prepared.Keeper.BeginProcessing();
        try
        {
            if (resetIsDue || (resumeIsDue && !prepared.KeepsMemory))
            {
                resetIsDue = resumeIsDue = false;
                prepared.Reset();
            }
            else if (resumeIsDue)
            {
                resumeIsDue = false;
                prepared.Rewind();
            }

            return prepared.Process(inputs, outputs, samples, telemetry);
        }
        catch
        {
            Reset();
            throw;
        }
        finally
        {
            prepared.Keeper.EndProcessing();
        }
    }

    /// <summary>Adds the model to settings that have Hold on, whether or not the processor has been told so yet.</summary>
    /// <param name="settings">Those that are being saved.</param>
    /// <param name="orLearned">Where Hold found nothing to hold, takes what has been learned since.</param>
    internal Settings WithHeldModel(Settings settings, bool orLearned = false)
    {
        lock (lifecycle)
        {
            return settings.IsHolding ? settings.WithModel(Model(orLearned)) : settings;
        }
    }

    private static EngineDescription Describe(double sampleRateHz, int inputChannels) =>
        new(new(sampleRateHz), Math.Clamp(inputChannels, 1, FrameLayout.MaximumMicrophones));

    private HeldModel? Model(bool orLearned) => pipeline is null ? controls.Stored.Model : pipeline.Keeper.Copy(orLearned);

    // One stack frame pins each channel, the inputs and then the outputs: handles would allocate.
    private void PinAndProcess(
        ReadOnlySpan<float[]> inputs, ReadOnlySpan<float[]> outputs, float** pointers, float** only, int pinned, int offset, int samples)
    {
        if (pinned == inputs.Length + outputs.Length)
        {
            Block targets = only != null ? new(only, 1, 0) : new(pointers + inputs.Length, outputs.Length, 0);
            Process(new Block(pointers, inputs.Length, 0), targets, samples);
            return;
        }

        fixed (float* start = (pinned < inputs.Length ? inputs[pinned] : outputs[pinned - inputs.Length]).AsSpan(offset, samples))
        {
            pointers[pinned] = start;
            PinAndProcess(inputs, outputs, pointers, only, pinned + 1, offset, samples);
        }
    }
}
