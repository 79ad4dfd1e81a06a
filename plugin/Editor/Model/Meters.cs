namespace ArrayVoice.Editor;

/// <summary>The processor's snapshots, smoothed for the eye. Polling allocates nothing.</summary>
internal sealed class Meters(Telemetry telemetry) : IDisposable
{
    // Longer than a host's largest block. The shares and the fall are for each snapshot, of about 16 ms.
    private const double IdleSeconds = 1;
    private const float LevelRangeDb = 60, LevelFall = 0.012f, ActivityShare = 0.15f, TalkerShare = 0.2f, RemovedShare = 0.07f;

    private readonly Snapshot snapshot = new();
    private readonly float[] levels = new float[FrameLayout.MaximumMicrophones];
    private double lastSnapshotSeconds;

    /// <summary>Grows whenever there is something new to draw.</summary>
    public int Version { get; private set; }

    /// <summary>Whether the host is processing audio.</summary>
    public bool IsRunning { get; private set; }

    public ProcessorStatus Status => snapshot.Status;

    /// <summary>Each microphone's peak, from 0 at −60 dBFS to 1 at full scale.</summary>
    public ReadOnlySpan<float> Levels => levels;

    public float SpeechActivity { get; private set; }

    public float? TalkerAzimuthDegrees { get; private set; }

    public float RemovedDb { get; private set; }

    public BeamPattern Beam { get; } = new();

    public Spectrograms Spectrograms { get; } = new();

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
            (IsRunning, SpeechActivity, RemovedDb) = (false, 0, 0);
            Version++;
        }
    }

    public void Dispose() => Spectrograms.Dispose();

    private void Follow(Settings settings)
    {
        for (int m = 0; m < levels.Length; m++)
        {
            levels[m] = MathF.Max(levels[m] - LevelFall, Ballistics.Share(20 * MathF.Log10(snapshot.Peaks[m]), LevelRangeDb));
        }

        SpeechActivity = Ballistics.Approach(SpeechActivity, Status.SpeechActivity, ActivityShare);
        TalkerAzimuthDegrees = (TalkerAzimuthDegrees, Status.Talker?.AzimuthDegrees) switch
        {
            (float shown, float heard) =>
                Direction.WrapDegrees(shown + Ballistics.Approach(0, Direction.WrapDegrees(heard - shown), TalkerShare)),
            (_, var heard) => heard,
        };

        float mix = settings[ParameterId.Bypass] != 0 ? 0 : (float)settings[ParameterId.Mix] / 100;
        RemovedDb = Ballistics.Approach(RemovedDb, Spectrograms.Append(snapshot.Frame, mix), RemovedShare);
    }
}
