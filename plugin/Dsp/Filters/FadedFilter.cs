namespace ArrayVoice.Dsp;

/// <summary>A filter's way into the output. It runs only while it has a share of it.</summary>
internal sealed unsafe class FadedFilter
{
    private const int WeightHops = FrameLayout.LookAheadHops + 1;

    private readonly Frame frame;
    private readonly FrameTask synthesisTask;
    private readonly float[] weights = new float[WeightHops];
    private bool wasIdle;

    public FadedFilter(IFrameFilter filter, Frame frame, Stft stft)
    {
        Filter = filter;
        this.frame = frame;
        synthesisTask = new("Synthesis", _ => stft.Synthesise(filter.Voice, filter.DelayHops, OutputWeight * filter.HopsPerOutput / 2));
    }

    public IFrameFilter Filter { get; }

    /// <summary>The share of the newest frame, from 0 to 1. Set it once in every hop.</summary>
    public float Weight
    {
        get => weights[0];
        set
        {
            for (int age = WeightHops - 1; age >= 0; age--)
            {
                weights[age] = age == 0 || frame.Index == 0 ? value : weights[age - 1];
            }
        }
    }

    public bool NeedsRestart { get; private set; }

    /// <summary>Whether the filter needs the newest frame.</summary>
    public bool IsDue => !IsIdle && frame.Index % Filter.HopsPerOutput == 0;

    private bool IsIdle => weights.AsSpan(0, Filter.DelayHops + 1).IndexOfAnyExcept(0f) < 0;

    // The frame that leaves the filter keeps the share that it entered with.
    private float OutputWeight => weights[Filter.DelayHops];

    /// <summary>Restarts the filter when it is next needed; an unused mode costs nothing.</summary>
    public void Restart() => NeedsRestart = true;

    public void Plan(FrameSchedule schedule)
    {
        wasIdle |= IsIdle;
        if (!IsDue)
        {
            return;
        }

        if (NeedsRestart)
        {
            Filter.Restart();
        }

        if (wasIdle || frame.Index <= 1)
        {
            Filter.Interrupt();
        }

        NeedsRestart = wasIdle = false;
        Filter.Plan(schedule);
        schedule.Add(synthesisTask, 1, 8 * frame.Layout.FrameSamples);
    }
}
