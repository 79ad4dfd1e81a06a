namespace ArrayVoice.Hosting;

/// <summary>
/// The processor under a host's lifecycle: rate, width, activity and blocks. Hosts set these up in any order, and some while audio
/// runs, so every change holds a gate. The audio thread never waits at it: a block that finds it shut is silent.
/// </summary>
internal sealed unsafe class HostedProcessor
{
    public const int MaximumInputs = Dsp.FrameLayout.MaximumMicrophones;

    private const double RateUntilToldHz = 48_000;

    private readonly InputJoiner joiner = new();
    private double sampleRateHz = RateUntilToldHz;
    private int inputs = MaximumInputs;
    private int auxiliaryInputs;
    private int preparedInputs;
    private int gate;
    private volatile bool active;

    public HostedProcessor() => Parameters = new ParameterValues(Processor);

    public VoiceProcessor Processor { get; } = new();

    public ParameterValues Parameters { get; }

    public int LatencySamples { get; private set; } = VoiceProcessor.LatencySamples(RateUntilToldHz);

    public int TailSamples { get; private set; } = VoiceProcessor.TailSamples(RateUntilToldHz);

    /// <summary>Whether the voice goes to the first output alone, as to W of an ambisonic bus, and not to the first two.</summary>
    public bool HasOneVoiceOutput { get; set; }

    private int AllInputs => Math.Min(inputs + auxiliaryInputs, MaximumInputs);

    public void SetRate(double rateHz)
    {
        if (rateHz != sampleRateHz)
        {
            (LatencySamples, TailSamples) = (VoiceProcessor.LatencySamples(rateHz), VoiceProcessor.TailSamples(rateHz));
            sampleRateHz = rateHz;
            SetActive(active);
        }
    }

    /// <summary>Ardour narrows the input from the audio thread, so that costs nothing.</summary>
    public void SetInputs(int channels, int auxiliaryChannels = 0)
    {
        (inputs, auxiliaryInputs) = (channels, auxiliaryChannels);
        if (AllInputs > preparedInputs)
        {
            SetActive(active);
        }
    }

    /// <summary>Activating resets, and allocates if the rate is new or the input wider than before.</summary>
    public void SetActive(bool wanted)
    {
        WaitAndShutGate();
        try
        {
            active = false;
            if (wanted)
            {
                int widest = Math.Max(preparedInputs, AllInputs);
                Processor.Reactivate(sampleRateHz, widest);
                preparedInputs = widest;
                active = true;
            }
        }
        finally
        {
            OpenGate();
        }
    }

    /// <summary>Frees the processor's memory. Activating again brings it back.</summary>
    public void ShutDown()
    {
        WaitAndShutGate();
        active = false;
        preparedInputs = 0;
        Processor.Dispose();
        OpenGate();
    }

    /// <summary>A value from the host's controls or from the editor, which has no timing. False if it is no number.</summary>
    /// <param name="id">Which parameter.</param>
    /// <param name="normalized">Shown and saved from now on.</param>
    /// <param name="followsInABlock">Whether the host will bring it to the processor, as it does while blocks come.</param>
    public bool Edit(ParameterId id, double normalized, bool followsInABlock) =>
        followsInABlock && active ? Parameters.Show(id, normalized) : Parameters.Apply(id, normalized);

    /// <summary>Writes every output, and returns a bit for each that is silent. Audio thread; the block may be of any size.</summary>
    public ulong Process<TAutomation>(
        HostChannels input, HostChannels output, int samples, TAutomation automation, HostChannels auxiliary = default)
        where TAutomation : IAutomation, allows ref struct
    {
        uint? sounding = null;
        if (TryShutGate())
        {
            try
            {
                sounding = active ? Run(input.AtMost(inputs), auxiliary.AtMost(auxiliaryInputs), output, samples, automation) : null;
            }
            finally
            {
                OpenGate();
            }
        }

        automation.ApplyUpTo(int.MaxValue, Parameters);
        return sounding is uint heard ? output.AllBut(heard) : output.Clear(samples);
    }

    // Splits the block at each automation point.
    private uint Run<TAutomation>(HostChannels input, HostChannels auxiliary, HostChannels output, int samples, TAutomation automation)
        where TAutomation : IAutomation, allows ref struct
    {
        uint sounding = 0;
        for (int start = 0, length; start < samples; start += length)
        {
            length = Math.Min(automation.ApplyUpTo(start, Parameters), samples) - start;
            Block outputs = new(output.Pointers, output.Width, start) { HasOneVoice = HasOneVoiceOutput };
            sounding |= auxiliary.Width == 0
                ? Processor.Process(new Block(input.Pointers, input.Width, start), outputs, length)
                : Processor.Process(joiner.Join(input, auxiliary, start, ref length), outputs, length);
        }

        return sounding;
    }

    private bool TryShutGate() => Interlocked.Exchange(ref gate, 1) == 0;

    private void OpenGate() => Volatile.Write(ref gate, 0);

    private void WaitAndShutGate()
    {
        SpinWait waiting = default;
        while (!TryShutGate())
        {
            waiting.SpinOnce();
        }
    }
}
