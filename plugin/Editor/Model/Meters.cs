namespace ArrayVoice.Editor;

/// <summary>The processor's snapshots, smoothed for the eye. Polling allocates nothing.</summary>
internal sealed class Meters(Telemetry telemetry) : IDisposable
{
    public const int BeamPoints = 180;
    public const float BeamRangeDb = 24;

    // Longer than a host's largest block. The shares and the fall are for each snapshot, of about 16 ms.
    private const double IdleSeconds = 1;
    private const float LevelRangeDb = 60, LevelFall = 0.012f, ActivityShare = 0.15f, TalkerShare = 0.2f, BeamShare = 0.12f, RemovedShare = 0.07f;

    private readonly Snapshot snapshot = new();
    private readonly float[] levels = new float[FrameLayout.MaximumMicrophones];
    private readonly float[] beamPower = new float[BeamPoints];
    private double lastSnapshotSeconds;
    private float strongestBeamPower;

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

    public bool HasBeam => IsRunning && snapshot.Frame.Geometry.IsKnown && strongestBeamPower > 0;

    public Spectrograms Spectrograms { get; } = new();

    public static float BeamAzimuthDegrees(int point) => 360f * point / BeamPoints;

    /// <summary>From 1 in the strongest direction to 0 at <see cref="BeamRangeDb"/> below it.</summary>
    public float Beam(int point) => Share(10 * MathF.Log10(beamPower[point] / strongestBeamPower), BeamRangeDb);

    public void Poll(double nowSeconds, Settings settings)
    {
        int count = 0;
        for (; telemetry.TryRead(snapshot); count++)
        {
            Follow(settings);
        }

        if (count > 0)
        {
            FollowBeam(settings, 1 - MathF.Pow(1 - BeamShare, count));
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

    // Written so that NaN gives 0: nothing that the audio holds may reach the drawing as a coordinate.
    private static float Share(float decibels, float rangeDb) => decibels > -rangeDb ? MathF.Min(1 + decibels / rangeDb, 1) : 0;

    private static float Approach(float value, float target, float share) => float.IsFinite(target) ? float.Lerp(value, target, share) : value;

    private void Follow(Settings settings)
    {
        for (int m = 0; m < levels.Length; m++)
        {
            levels[m] = MathF.Max(levels[m] - LevelFall, Share(20 * MathF.Log10(snapshot.Peaks[m]), LevelRangeDb));
        }

        SpeechActivity = Approach(SpeechActivity, Status.SpeechActivity, ActivityShare);
        TalkerAzimuthDegrees = (TalkerAzimuthDegrees, Status.Talker?.AzimuthDegrees) switch
        {
            (float shown, float heard) => Direction.WrapDegrees(Approach(shown, shown + Direction.WrapDegrees(heard - shown), TalkerShare)),
            (_, var heard) => heard,
        };

        float mix = settings[ParameterId.Bypass] != 0 ? 0 : (float)settings[ParameterId.Mix] / 100;
        RemovedDb = Approach(RemovedDb, Spectrograms.Append(snapshot.Frame, mix), RemovedShare);
    }

    private void FollowBeam(Settings settings, float share)
    {
        float elevation = settings.IsSteeredManually ? (float)settings[ParameterId.Elevation] : Status.Talker?.ElevationDegrees ?? 0;
        strongestBeamPower = 0;
        for (int point = 0; point < BeamPoints; point++)
        {
            beamPower[point] = Approach(beamPower[point], snapshot.Frame.BeamPower(new(BeamAzimuthDegrees(point), elevation)), share);
            strongestBeamPower = MathF.Max(strongestBeamPower, beamPower[point]);
        }
    }
}
