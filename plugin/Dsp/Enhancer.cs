namespace ArrayVoice.Dsp;

/// <summary>
/// Microphones in, the voice out, <see cref="FrameLayout.LatencySamples"/> later. Each hop is one
/// <see cref="BeginHop"/>, then <see cref="Write"/> and <see cref="Advance"/> in pieces of any size until it is full.
/// Only the constructor allocates.
/// </summary>
public sealed unsafe class Enhancer : IDisposable
{
    // Long enough that the two filters' different overlaps sum to a steady level while they cross.
    private const float ModeFadePerHop = 1f / 16;

    private readonly Arena arena = new();
    private readonly FrameSchedule schedule = new();
    private readonly InputHistory input;
    private readonly Stft stft;
    private readonly Frame frame;
    private readonly MicrophoneMonitor monitor;
    private readonly DirectionFinder finder;
    private readonly FadedFilter paper;
    private readonly FadedFilter adaptive;
    private readonly FrameTask analysisTask;

    /// <param name="layout">The sample rate's frame sizes.</param>
    /// <param name="capacity">The most microphones that will be written, from 1 to 16.</param>
    public Enhancer(FrameLayout layout, int capacity)
    {
        Layout = layout;
        input = new InputHistory(layout, capacity, arena);
        stft = new Stft(layout, arena);
        frame = new Frame(layout, capacity, arena);
        monitor = new MicrophoneMonitor(frame, input, arena);
        finder = new DirectionFinder(frame, arena);
        paper = new FadedFilter(new PaperFilter(frame, arena), frame, stft);
        Adaptive = new AdaptiveFilter(frame, arena);
        adaptive = new FadedFilter(Adaptive, frame, stft);
        analysisTask = new("Analysis", pair => stft.AnalysePair(input, 2 * pair, frame));
        Reset();
    }

    public FrameLayout Layout { get; }

    public int Capacity => frame.Capacity;

    /// <summary>The samples of the current hop that have been advanced over.</summary>
    public int HopOffset { get; private set; }

    /// <summary>The microphones being combined, masked ones included. With fewer than two, the voice is silent.</summary>
    public int Microphones => frame.Microphones;

    public int ActiveMicrophones => frame.ActiveCount;

    /// <summary>The microphone that serves as the reference, from 0: the chosen one, unless it is faulty.</summary>
    public int Reference => monitor.Reference;

    public MicrophoneFaults Faults => monitor.Faults;

    /// <summary>How likely it is that someone is speaking, from 0 to 1.</summary>
    public float SpeechActivity => Audible.SpeechActivity;

    /// <summary>Where the talker is; null without positions, and until someone has spoken.</summary>
    public Direction? Talker => finder.Talker;

    /// <summary>Whether the positions or the sound show microphones that are far apart.</summary>
    public bool IsWidelySpaced => monitor.IsWidelySpaced;

    /// <summary>How much sound Adaptive mode has learned from.</summary>
    public float LearnedSeconds => adaptive.NeedsRestart ? 0 : Adaptive.LearnedSeconds;

    /// <summary>When set, collects each stage's stopwatch ticks. For benchmarks only: it allocates.</summary>
    public Dictionary<string, long>? StageTicks
    {
        get => schedule.StageTicks;
        set => schedule.StageTicks = value;
    }

    /// <summary>The current hop of the voice.</summary>
    public ReadOnlySpan<float> Voice => new(stft.Finished, Layout.HopSamples);

    internal AdaptiveFilter Adaptive { get; }

    private IFrameFilter Audible => adaptive.Weight >= 0.5f ? adaptive.Filter : paper.Filter;

    /// <summary>The hop of a microphone that lines up with <see cref="Voice"/>.</summary>
    public ReadOnlySpan<float> Delayed(int microphone) => new(input.Hop(microphone, FrameLayout.LatencyHops), Layout.HopSamples);

    /// <summary>A microphone's largest magnitude in the last few completed hops, at most 11.</summary>
    public float Peak(int microphone, int hops) => input.Peak(microphone, Math.Min(hops, InputHistory.Hops - 1));

    public void Reset()
    {
        Rewind();
        Restart(0);
    }

    /// <summary>Empties the signal path, and keeps what was learned.</summary>
    public void Rewind()
    {
        input.Clear();
        stft.Clear();
        schedule.Clear();
        HopOffset = 0;
        frame.Index = -1;
    }

    public void BeginHop(in FilterControls controls)
    {
        frame.Index++;
        frame.Controls = controls;
        frame.Array.Set(controls.Geometry, controls.SpeedOfSoundMetresPerSecond);

        // The first frame ends where the input begins. Nothing starts on it, so a counted array and a stated one sound alike.
        int microphones = frame.Index == 0 ? frame.Microphones : Math.Min(controls.Geometry.Count, Capacity);
        if (microphones != frame.Microphones)
        {
            Restart(microphones);
        }

        float target = controls.Mode == FilterMode.Adaptive ? 1 : 0, step = frame.Index == 0 ? 1 : ModeFadePerHop;
        float share = adaptive.Weight + Math.Clamp(target - adaptive.Weight, -step, step);
        adaptive.Weight = share;
        paper.Weight = 1 - share;

        schedule.Clear();
        if (microphones >= 2)
        {
            PlanFrame();
        }
    }

    /// <summary>Stores a microphone's next samples, which must fit in the hop. A null source is silence.</summary>
    public void Write(int microphone, float* source, int count) => input.Write(microphone, HopOffset, source, count);

    /// <summary>Moves past the samples just written, doing their share of the frame's work. Read the voice first.</summary>
    public void Advance(int count)
    {
        HopOffset += count;
        schedule.RunUntil(HopOffset, Layout.HopSamples);
        if (HopOffset == Layout.HopSamples)
        {
            HopOffset = 0;
            input.CompleteHop();
            stft.CompleteHop();
        }
    }

    /// <summary>Forgets what the filters have learned.</summary>
    public void Forget() => Restart(frame.Microphones);

    /// <summary>The number of floats in a model of the room and the noise.</summary>
    public int ModelLength(int microphones) => Adaptive.Model.Length(microphones);

    /// <summary>Copies what has been learned. From another thread it is safe, but torn if a hop is under way.</summary>
    public void ExportModel(int microphones, Span<float> model) => Adaptive.Model.Export(microphones, model);

    /// <summary>Stops learning the room and the noise, and makes every restart begin from the model. Null learns again.</summary>
    /// <param name="model">One for the coming hop's microphones. It must not change while it is held.</param>
    /// <param name="restart">False where the model was just exported, so that nothing is lost by going on.</param>
    public void Hold(float[]? model, bool restart)
    {
        Adaptive.Held = model;
        if (restart)
        {
            adaptive.Restart();
        }
    }

    /// <summary>Takes the prediction of reverberation from an enhancer that is further on in the same take.</summary>
    public void TakeRoomFrom(Enhancer scout)
    {
        if (scout.Microphones == Microphones && scout.LearnedSeconds > 0 && LearnedSeconds > 0)
        {
            Adaptive.Model.TakeRoomFrom(scout.Adaptive.Model, Microphones);
        }
    }

    /// <summary>Copies the last frame's spectra and beam, between hops.</summary>
    public void Observe(FrameView view) => view.Capture(frame, Audible);

    public void Dispose() => arena.Dispose();

    private void Restart(int microphones)
    {
        frame.Microphones = microphones;
        frame.ActiveMask = (1u << microphones) - 1;
        Array.Clear(frame.ReferenceWeights);
        monitor.Restart();
        RestartLearning();
    }

    private void RestartLearning()
    {
        finder.Restart();
        paper.Restart();
        adaptive.Restart();
    }

    private void PlanFrame()
    {
        monitor.Choose();
        if (monitor.VoidsLearning)
        {
            RestartLearning();
        }

        if (adaptive.IsDue || paper.IsDue)
        {
            Arena.Clear(frame.Reference + Layout.EnhancedGroups, Layout.Groups - Layout.EnhancedGroups);
            schedule.Add(analysisTask, (frame.Microphones + 1) / 2, 8 * Layout.FrameSamples);
            monitor.Plan(schedule);
            finder.Plan(schedule);
        }

        paper.Plan(schedule);
        adaptive.Plan(schedule);
    }
}
