using ArrayVoice.Files;

namespace ArrayVoice.Editor;

/// <summary>The processor's snapshots, smoothed for the eye. Polling allocates nothing.</summary>
internal sealed class Meters(Telemetry telemetry, IEditorHost host) : IDisposable
{
    public const float LevelRangeDb = 60;

    // Longer than a host's largest block. The shares, the fall and the holds are for each snapshot, of about 16 ms.
    private const double IdleSeconds = 1;
    private const float LevelFall = 0.012f, ActivityShare = 0.15f, TalkerShare = 0.2f, RemovedShare = 0.07f;
    private const int SpeakingHold = 20, SilentUntilDead = 60, SilentUntilStill = 20, SpokenUntilUnheard = 180;

    // 40 dB. Bleed across a table is louder.
    private const float UnheardShare = 0.01f;

    private readonly Snapshot snapshot = new();
    private readonly float[] levels = new float[FrameLayout.MaximumMicrophones];
    private readonly float[] highestPeaks = new float[FrameLayout.MaximumMicrophones];
    private readonly int[] speakingLeft = new int[FrameLayout.MaximumMicrophones];
    private readonly LoudnessMatch match = new();
    private double lastSnapshotSeconds, playedSeconds;
    private int soundingSnapshots, silentSnapshots, spokenSnapshots;

    /// <summary>Grows whenever there is something new to draw.</summary>
    public int Version { get; private set; }

    /// <summary>Whether the host is processing audio.</summary>
    public bool IsRunning { get; private set; }

    /// <summary>The processor's. Beyond its count, the track's channels that have stayed silent are dead too.</summary>
    public ProcessorStatus Status { get; private set; }

    /// <summary>Each microphone's peak, from 0 at −60 dBFS to 1 at full scale.</summary>
    public ReadOnlySpan<float> Levels => levels;

    public float SpeechActivity { get; private set; }

    public float? TalkerAzimuthDegrees { get; private set; }

    public float RemovedDb { get; private set; }

    public BeamPattern Beam { get; } = new();

    public Spectrograms Spectrograms { get; } = new();

    public LoudnessGauge Input { get; } = new();

    public LoudnessGauge Output { get; } = new();

    public RecentTime Recent { get; } = new();

    /// <summary>Whether the microphone gives speech to the result. It lasts through the gaps between words.</summary>
    public bool IsSpeaking(int microphone) => speakingLeft[microphone] > 0;

    /// <summary>
    /// Whether a close microphone has stayed far below the others through their speech. It may be dead, or in a room of its own with
    /// someone who has yet to speak, so the processor calls it no fault.
    /// </summary>
    public bool IsUnheard(int microphone) =>
        spokenSnapshots == SpokenUntilUnheard && highestPeaks[microphone] < UnheardShare * highestPeaks.Max();

    /// <summary>The track's width, if it is known and neither the array nor the user has fixed the count; otherwise 0.</summary>
    public int TrackChannels(Settings settings) => settings.Geometry(0).Count == 0 ? host.TrackChannels : 0;

    public void Poll(double nowSeconds, Settings settings)
    {
        int count = 0;
        for (; telemetry.TryRead(snapshot); count++)
        {
            Follow(settings);
        }

        if (count > 0)
        {
            float chosenElevation = (float)settings[ParameterId.Elevation];
            Beam.Follow(snapshot.Frame, settings.IsSteeredManually ? chosenElevation : Status.Talker?.ElevationDegrees ?? 0);
            Spectrograms.Colour();
            (IsRunning, lastSnapshotSeconds) = (true, nowSeconds);
            Version++;
        }
        else if (IsRunning && nowSeconds - lastSnapshotSeconds > IdleSeconds)
        {
            Array.Clear(levels);
            Array.Clear(speakingLeft);
            Input.Rest();
            Output.Rest();
            (IsRunning, SpeechActivity, RemovedDb) = (false, 0, 0);
            Version++;
        }
    }

    /// <summary>Has the input play in place of the result, and returns the gain that it is given.</summary>
    public double BeginComparison(Settings settings)
    {
        double gainDb = match.GainDb + settings[ParameterId.Output];
        telemetry.ComparisonGain = (float)double.Exp10(gainDb / 20);
        return gainDb;
    }

    public void EndComparison() => telemetry.ComparisonGain = 0;

    public void RestartLoudness()
    {
        Input.Restart();
        Output.Restart();
        Version++;
    }

    public void Dispose() => Spectrograms.Dispose();

    private static float Share(float peak) => Ballistics.Share(20 * MathF.Log10(peak), LevelRangeDb);

    private void Follow(Settings settings)
    {
        if (snapshot.Seconds < playedSeconds)
        {
            RestartLoudness();
            Array.Clear(highestPeaks);
            (soundingSnapshots, spokenSnapshots) = (0, 0);
        }

        playedSeconds = snapshot.Seconds;
        bool hasSound = snapshot.Peaks.ContainsAnyExcept(0);
        soundingSnapshots = Math.Min(soundingSnapshots + (hasSound ? 1 : 0), SilentUntilDead);
        silentSnapshots = hasSound ? 0 : Math.Min(silentSnapshots + 1, SilentUntilStill);
        Status = CountsOnlyMutes(snapshot.Status, settings) ? default : WithSilentChannels(snapshot.Status, settings);
        FollowLevels(hasSound);
        FollowLoudness(settings);
        SpeechActivity = Ballistics.Approach(SpeechActivity, Status.SpeechActivity, ActivityShare);
        TalkerAzimuthDegrees = (TalkerAzimuthDegrees, Status.Talker?.AzimuthDegrees) switch
        {
            (float shown, float heard) =>
                Direction.WrapDegrees(shown + Ballistics.Approach(0, Direction.WrapDegrees(heard - shown), TalkerShare)),
            (_, var heard) => heard,
        };

        // Many hosts send silence while the transport stands, which would scroll away the pictures that the user stopped to look at.
        float mix = settings[ParameterId.Bypass] != 0 ? 0 : (float)settings[ParameterId.Mix] / 100;
        float removedDb = silentSnapshots < SilentUntilStill ? Spectrograms.Append(snapshot.Frame, mix) : 0;
        RemovedDb = Ballistics.Approach(RemovedDb, removedDb, RemovedShare);
    }

    // Auto counts a muted channel without waiting for its sound. Until there is some, that count and all that follows from it are wrong.
    private bool CountsOnlyMutes(ProcessorStatus status, Settings settings) => soundingSnapshots == 0 && settings.Geometry(0).Count == 0
        && status.Microphones > 0 && status.Faults[status.Microphones - 1] == MicrophoneFault.Muted;

    // Auto counts up to the highest channel that has carried a signal, so it says nothing of a dead one at the end.
    private ProcessorStatus WithSilentChannels(ProcessorStatus status, Settings settings)
    {
        MicrophoneFaults faults = status.Faults;
        for (int m = status.Microphones; m < TrackChannels(settings) && soundingSnapshots == SilentUntilDead; m++)
        {
            faults = faults.With(m, MicrophoneFault.Dead);
        }

        return status with { Faults = faults };
    }

    private void FollowLevels(bool hasSound)
    {
        SoundView sound = snapshot.Sound;
        Moment now = new()
        {
            Input = Share(SamplePeak.Of(sound.Input)),
            Output = Share(SamplePeak.Of(sound.Output)),
            Room = Status.Room,
            HasSound = hasSound,
        };
        for (int m = 0; m < levels.Length; m++)
        {
            MicrophoneFault fault = Status.Faults[m];
            bool speaks = hasSound && m < Status.Microphones && (Status.Rig == Rig.Close
                ? (Status.Speaking >> m & 1) != 0 && fault != MicrophoneFault.Muted
                : Status.SpeechActivity > 0.5f && fault == MicrophoneFault.None);
            now.Levels[m] = Share(snapshot.Peaks[m]);
            now.Speaking |= speaks ? 1 << m : 0;
            now.Faults = fault == MicrophoneFault.Muted || !hasSound ? now.Faults : now.Faults.With(m, fault);
            levels[m] = MathF.Max(levels[m] - LevelFall, now.Levels[m]);
            speakingLeft[m] = speaks ? SpeakingHold : Math.Max(speakingLeft[m] - 1, 0);
            highestPeaks[m] = MathF.Max(highestPeaks[m], snapshot.Peaks[m]);
        }

        spokenSnapshots = Math.Min(spokenSnapshots + (now.Speaking != 0 ? 1 : 0), SpokenUntilUnheard);
        Input.Level = MathF.Max(Input.Level - LevelFall, now.Input);
        Output.Level = MathF.Max(Output.Level - LevelFall, now.Output);
        Recent.Add(now, sound.Seconds);
        Recent.FollowCuts(Status.Cuts, snapshot.Seconds - Status.CutSeconds, Status.Room);
    }

    // A comparison is no part of the programme. Output is left out of the match, so that turning it needs no new one.
    private void FollowLoudness(Settings settings)
    {
        SoundView sound = snapshot.Sound;
        if (sound.Heard != Heard.Comparison && sound.Seconds > 0)
        {
            Input.Add(sound.Input, sound.SampleRateHz);
            if (Output.Add(sound.Output, sound.SampleRateHz) && sound.Heard == Heard.Result)
            {
                match.Add(Input.StepPower, Output.StepPower / double.Exp10(settings[ParameterId.Output] / 10), settings);
            }
        }
    }
}
