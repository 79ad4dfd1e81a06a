namespace ArrayVoice.Dsp;

/// <summary>The gain against noise and reverberation that all stems share: Adaptive mode's, for one microphone of everyone.</summary>
internal sealed unsafe class VoiceGain
{
    private readonly Frame frame;
    private readonly Frame single;
    private readonly SceneJudge scene;
    private readonly AdaptiveFilter filter;

    /// <param name="frame">Gives the controls.</param>
    /// <param name="arena">The engine's.</param>
    public VoiceGain(Frame frame, Arena arena)
    {
        this.frame = frame;
        single = new Frame(frame.Engine with { Capacity = 1, FollowsCuts = false }, arena) { Microphones = 1, ActiveMask = 1 };
        single.SetReferenceWeight(0, 1);
        scene = new SceneJudge(single);
        filter = new AdaptiveFilter(single, scene, arena);
        filter.PostFilter.RestoresSpeech = false;
    }

    public float SpeechActivity => filter.SpeechActivity;

    public RoomModel Model => filter.Rooms.Model;

    /// <summary>A model that begins with this filter's.</summary>
    public float[]? Held
    {
        get => filter.Rooms.Held.Array;
        set => filter.Rooms.Held = value ?? default(ArraySegment<float>);
    }

    /// <summary>Sets the newest frame's enhanced band, before the planned tasks run.</summary>
    public void Hear(WideComplex* bins)
    {
        for (int group = 0; group < frame.Layout.EnhancedGroups; group++)
        {
            *single.Bins(group) = single.Reference[group] = bins[group];
        }
    }

    /// <summary>From 0 to 1, for the frame that is going out.</summary>
    public WideFloat Gain(int group) => filter.ReferenceGain(group);

    /// <summary>A rougher one for the newest frame.</summary>
    public WideFloat ComingGain(int group) => filter.PostFilter.Mask(group);

    /// <param name="schedule">Has the task that calls <see cref="Hear"/>.</param>
    /// <param name="peak">The largest magnitude of the frame's samples.</param>
    /// <param name="forgets">Whether to start afresh.</param>
    public void Plan(FrameSchedule schedule, float peak, bool forgets)
    {
        if (forgets)
        {
            scene.Restart();
            single.Restarts.Report(Upset.NewStart);
        }

        if (frame.Restarts.Take(Knowledge.Outgoing))
        {
            single.Restarts.Report(Upset.AdaptiveResumed);
        }

        // The floor is left to the caller, whose room tone is that of every microphone.
        single.Index = frame.Index;
        single.Controls = frame.Controls with { Geometry = new(ArrayKind.Unknown, 1), Steering = null, Reference = 0, FloorGain = 0 };
        single.Array.Set(single.Controls.Geometry, single.Controls.SpeedOfSoundMetresPerSecond);
        scene.JudgeSamples(peak);
        filter.Plan(schedule);
    }
}
