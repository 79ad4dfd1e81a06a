namespace ArrayVoice.Dsp;

/// <summary>
/// Microphones in, the voice out, <see cref="FrameLayout.LatencySamples"/> later. Each hop is one
/// <see cref="BeginHop"/>, then <see cref="Write"/> and <see cref="Advance"/> in pieces of any size until it is full.
/// Only the constructor allocates. After <see cref="Dispose"/>, whatever needs its memory throws <see cref="ObjectDisposedException"/>.
/// </summary>
public sealed unsafe class Enhancer : IDisposable
{
    // Long enough that the two filters' different overlaps sum to a steady level while they cross.
    private const float ModeFadePerHop = 1f / 16;

    private readonly Arena arena;
    private readonly FrameSchedule schedule = new();
    private readonly InputHistory input;
    private readonly Synthesis synthesis;
    private readonly Frame frame;
    private readonly ReferenceSignal reference;
    private readonly SceneJudge scene;
    private readonly MicrophoneMonitor monitor;
    private readonly DirectionFinder finder;
    private readonly FadedFilter paper;
    private readonly LevelledFilter levelled;
    private readonly FadedFilter adaptive;
    private readonly EdgeGuard edges;
    private readonly CloseRig close;
    private readonly FrameTask analysisTask;
    private float adaptiveShare;
    private int unevenHops;
    private bool isDisposed;

    /// <param name="layout">The sample rate's frame sizes.</param>
    /// <param name="capacity">The most microphones that will be written, from 1 to 16.</param>
    public Enhancer(FrameLayout layout, int capacity)
        : this(new EngineDescription(layout, capacity))
    {
    }

    internal Enhancer(EngineDescription engine)
    {
        arena = new(touchesPages: engine.IsRealTime);
        Stft stft = new(Layout = engine.Layout, arena);
        input = new InputHistory(engine, arena);
        synthesis = new Synthesis(engine, 1, stft, arena);
        frame = new Frame(engine, arena);
        reference = new ReferenceSignal(frame, input, stft, arena);
        scene = new SceneJudge(frame);
        monitor = new MicrophoneMonitor(frame, input, arena);
        finder = new DirectionFinder(frame, arena);
        paper = new FadedFilter(new PaperFilter(frame, arena), Upset.PaperResumed, frame, synthesis);
        Adaptive = new AdaptiveFilter(frame, scene, arena);
        levelled = new LevelledFilter(Adaptive, frame, input, arena);
        adaptive = new FadedFilter(levelled, Upset.AdaptiveResumed, frame, synthesis);
        edges = new EdgeGuard(engine);
        close = new CloseRig(frame, monitor.Evidence, input, stft, arena);
        Export = new ModelExport(Adaptive.Rooms, close.Filter.Model, Layout);
        analysisTask = new("Analysis", pair => stft.AnalysePair(input, 2 * pair, frame));
        Reset();
    }

    public FrameLayout Layout { get; }

    public int Capacity => frame.Capacity;

    /// <summary>The samples of the current hop that have been advanced over.</summary>
    public int HopOffset { get; private set; }

    /// <summary>The microphones being combined, masked ones included. The paper's modes are silent with fewer than two.</summary>
    public int Microphones => frame.Microphones;

    public int ActiveMicrophones => HeardFrame.ActiveCount;

    /// <summary>The microphone that serves as the reference, from 0: the chosen one, unless it is faulty.</summary>
    public int Reference => close.IsHeard ? frame.Controls.Reference : monitor.Reference;

    public MicrophoneFaults Faults => close.IsHeard ? close.Filter.Faults : monitor.Faults;

    /// <summary>How likely it is that someone is speaking, from 0 to 1.</summary>
    public float SpeechActivity => Audible.SpeechActivity;

    /// <summary>Where the talker is; null without positions, and until someone has spoken.</summary>
    public Direction? Talker => close.IsHeard ? null : finder.Talker;

    /// <summary>Whether the positions or the sound show microphones that are far apart.</summary>
    public bool IsWidelySpaced => !close.IsHeard && monitor.IsWidelySpaced;

    /// <summary>How much sound Adaptive mode has learned from.</summary>
    public float LearnedSeconds => close.IsHeard ? close.Filter.LearnedSeconds : Adaptive.Rooms.LearnedSeconds;

    /// <summary>When set, collects each stage's stopwatch ticks. For benchmarks only: it allocates.</summary>
    public Dictionary<string, long>? StageTicks
    {
        get => schedule.StageTicks;
        set => schedule.StageTicks = value;
    }

    /// <summary>The current hop of the voice.</summary>
    public ReadOnlySpan<float> Voice => new(Alive(synthesis).Finished(0), Layout.HopSamples);

    /// <summary>The rig that is to be heard. Under Close, the voice is not <see cref="Voice"/> but that of <see cref="Close"/>.</summary>
    internal Rig Rig => close.IsHeard ? Rig.Close : Rig.Array;

    internal CloseRig Close => Alive(close);

    /// <summary>The most by which the frame going out is meant to be louder than the microphones.</summary>
    internal float Lift => close.IsHeard ? close.Filter.Lift : levelled.Lift;

    /// <summary>Whether Adaptive mode has fallen back on the reference alone.</summary>
    internal bool HasFallenBack => !close.IsHeard && Microphones >= 2 && adaptive.Weight >= 0.5f && Adaptive.HasFallenBack;

    /// <summary>The current hop of the reference in use.</summary>
    internal ReadOnlySpan<float> Dry => Alive(reference).Hop;

    internal EngineDescription Engine => frame.Engine;

    internal AdaptiveFilter Adaptive { get; }

    internal Frame ArrayFrame => frame;

    /// <summary>Whether Adaptive mode works on the newest frame, and has all of <see cref="Voice"/>.</summary>
    internal bool IsAdaptiveAlone => adaptive.Weight == 1 && Microphones > 0 && frame.Index > 0;

    /// <summary>How much of the current hop of <see cref="Voice"/> is made of frames at least, from 0 to 1.</summary>
    internal float FramedShare => 1 - edges.Share;

    /// <summary>Called when a hop's work is done. For offline work only.</summary>
    internal Action? HopEnding { get; set; }

    /// <summary>Copies what has been learned in the course of the next hop.</summary>
    internal ModelExport Export { get; }

    private IFrameFilter Audible => close.IsHeard ? close.Filter : adaptiveShare >= 0.5f ? adaptive.Filter : paper.Filter;

    private Frame HeardFrame => close.IsHeard ? close.Ears.Frame : frame;

    /// <summary>The hop of a microphone that lines up with <see cref="Voice"/>.</summary>
    public ReadOnlySpan<float> Delayed(int microphone) => new(Alive(input).Hop(microphone, Engine.LatencyHops), Layout.HopSamples);

    /// <summary>A microphone's largest magnitude in the last few completed hops, at most 22.</summary>
    public float Peak(int microphone, int hops) => Alive(input).Peak(microphone, Math.Min(hops, input.Hops - 1));

    public void Reset()
    {
        Rewind();
        frame.Microphones = 0;
        Forget();
    }

    /// <summary>Empties the signal path, and keeps what was learned.</summary>
    public void Rewind()
    {
        Alive(input).Clear();
        synthesis.Clear();
        reference.Clear();
        close.Rewind();
        monitor.Rewind();
        levelled.Restart();
        edges.Clear();
        Adaptive.Rooms.Follower.Rewind();
        unevenHops = 0;
        schedule.Clear();
        HopOffset = 0;
        frame.Index = -1;
    }

    public void BeginHop(in FilterControls controls)
    {
        Alive(frame).Index++;
        frame.Controls = controls;
        frame.Array.Set(controls.Geometry, controls.SpeedOfSoundMetresPerSecond);

        // The first frame ends where the input begins. Nothing starts on it, so a counted array and a stated one sound alike.
        int microphones = frame.Index == 0 ? frame.Microphones : Math.Min(controls.Geometry.Count, Capacity);
        bool hasNoPast = frame.Index == 0 || frame.Microphones == 0, wasArrayRunning = close.NeedsArray;

        // On a call, a channel may be digital silence until its talker speaks. What is known of the others stays true.
        if (microphones < frame.Microphones)
        {
            close.StartAnew();
        }

        if (microphones != frame.Microphones)
        {
            StartAnew(microphones);
        }

        close.BeginHop(hasNoPast);
        if (close.NeedsArray && !wasArrayRunning)
        {
            StartAnew(microphones);
        }

        // With one microphone the paper's modes have nothing to fade from.
        float target = controls.Mode == FilterMode.Adaptive ? 1 : 0, step = frame.Index == 0 || microphones == 1 ? 1 : ModeFadePerHop;
        adaptiveShare += Math.Clamp(target - adaptiveShare, -step, step);
        adaptive.Weight = close.NeedsArray ? adaptiveShare : 0;
        paper.Weight = close.NeedsArray ? 1 - adaptiveShare : 0;

        FinishHop();
        schedule.Clear();
        Export.Plan(schedule);
        if (frame.Index > 0 && (microphones >= 2 || (microphones == 1 && paper.Weight == 0)))
        {
            PlanFrame();
        }
    }

    /// <summary>Stores a microphone's next samples, which must fit in the hop. A null source is silence.</summary>
    public void Write(int microphone, float* source, int count) => Alive(input).Write(microphone, HopOffset, source, count);

    /// <summary>Moves past the samples just written, doing their share of the frame's work. Read the voice first.</summary>
    public void Advance(int count)
    {
        Alive(schedule).RunUntil(HopOffset += count, Layout.HopSamples);
        if (HopOffset == Layout.HopSamples)
        {
            HopEnding?.Invoke();
            HopOffset = 0;
            input.CompleteHop();
            synthesis.CompleteHop();
            reference.CompleteHop();
            close.CompleteHop();
        }
    }

    /// <summary>Forgets what the filters have learned.</summary>
    public void Forget()
    {
        StartAnew(frame.Microphones);
        close.StartAnew();
    }

    /// <summary>The number of floats in a model of the room and the noise.</summary>
    public int ModelLength(int microphones) => Adaptive.Rooms.Model.Length(microphones);

    /// <summary>Copies what has been learned. From another thread it is safe, but torn if a hop is under way.</summary>
    public void ExportModel(int microphones, Span<float> model) => Alive(Adaptive).Rooms.Model.Export(microphones, model);

    /// <summary>Stops learning the room and the noise, and makes every restart begin from the model. Null learns again.</summary>
    /// <param name="model">One for the coming hop's microphones. It must not change while it is held.</param>
    /// <param name="restart">False where the model was just exported, so that nothing is lost by going on.</param>
    public void Hold(float[]? model, bool restart) =>
        Hold(model ?? default(ArraySegment<float>), model is null ? Rig.Auto : Rig.Array, restart);

    /// <summary>Takes the prediction of reverberation, or of bleed, from an enhancer that is further on in the same take.</summary>
    public void TakeRoomFrom(Enhancer scout)
    {
        RoomModel own = Alive(Adaptive).Rooms.Model, ahead = scout.Alive(scout.Adaptive).Rooms.Model;
        close.LearnFrom(scout.close);
        if (scout.Microphones == Microphones && !scout.close.IsHeard && scout.LearnedSeconds > 0 && Adaptive.Rooms.LearnedSeconds > 0)
        {
            own.TakeRoomFrom(ahead, Microphones);
        }
    }

    /// <summary>Copies the last frame's spectra and beam, between hops.</summary>
    public void Observe(FrameView view) => view.Capture(Alive(HeardFrame), Audible);

    public void Dispose()
    {
        isDisposed = true;
        arena.Dispose();
    }

    /// <summary>The same as the public one, for a model of either rig. Without one, the rig is Auto.</summary>
    internal void Hold(ArraySegment<float> model, Rig rig, bool restart)
    {
        Alive(Adaptive).Rooms.Held = rig == Rig.Close ? default : model;
        (close.Filter.Held, close.HeldRig) = (rig == Rig.Close ? model.Array : null, rig);
        if (restart)
        {
            (rig == Rig.Close ? close.Ears.Frame : frame).Restarts.Report(Upset.HeldModel);
        }
    }

    /// <inheritdoc cref="Aligner.LagSamples"/>
    internal int LagSamples(int microphone) => close.IsHeard ? 0 : monitor.LagSamples(microphone);

    // The way to every part that points into the arena.
    private T Alive<T>(T part)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        return part;
    }

    // The status shows at once that all is forgotten; the filters restart when they next run.
    private void StartAnew(int microphones)
    {
        Alive(frame).Microphones = microphones;
        frame.Restarts.Report(Upset.NewStart);
        scene.Restart();
        monitor.RestartIfDue();
        finder.RestartIfDue();
    }

    // Shifted frames do not overlap evenly, and nor do those around them.
    private void FinishHop()
    {
        unevenHops = frame.ShiftHops > 0 ? 2 * Engine.LatencyHops : Math.Max(unevenHops - 1, 0);
        if (unevenHops > 0)
        {
            synthesis.MakeUp();
        }

        reference.BeginHop();
        edges.Listen(input.Hop(Math.Min(monitor.Reference, Capacity - 1), 1));
        if (IsAdaptiveAlone)
        {
            edges.Apply(synthesis.Finished(0), reference.Samples, frame.Controls.FloorGain);
        }
    }

    private void PlanFrame()
    {
        if (close.NeedsArray || adaptive.IsDue || paper.IsDue)
        {
            PlanArray();
        }
        else
        {
            close.Plan(schedule, hasAnalysis: false);
        }

        if (frame.Microphones >= 2)
        {
            paper.Plan(schedule);
        }

        adaptive.Plan(schedule);
        edges.Pass(adaptive.IsDue ? Adaptive.Rooms.DrownedHops : 0);
    }

    private void PlanArray()
    {
        monitor.Align();
        float peak = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            peak = float.MaxNative(peak, input.PeaksInFrame(m, frame.DelaySamples[m]).Most);
        }

        bool wasGap = scene.Verdict == SceneVerdict.Gap;
        scene.JudgeSamples(peak);
        monitor.Choose(Export.IsUnderWay ? 0 : Adaptive.Rooms.Unheard, wasGap);
        monitor.PlanListening(schedule);
        bool isDue = adaptive.IsDue || paper.IsDue;
        schedule.Add(analysisTask, isDue ? (frame.Microphones + 1) / 2 : 0, 8 * Layout.FrameSamples);
        close.Plan(schedule, hasAnalysis: isDue);
        if (isDue)
        {
            Arena.Clear(frame.Reference + Layout.EnhancedGroups, Layout.Groups - Layout.EnhancedGroups);
            monitor.Plan(schedule);
            reference.Plan(schedule, adaptive.IsDue ? 1 : 2);
            finder.Plan(schedule);
        }
    }
}
