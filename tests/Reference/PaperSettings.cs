namespace ArrayVoice.Reference;

public enum PaperMode
{
    Instantaneous,
    Smooth,
    Mvdr,
}

/// <summary>The settings of <see cref="PaperReference"/>. The defaults are the paper's.</summary>
/// <param name="Array">The microphones.</param>
/// <param name="Toward">The unit vector toward the talker; null for Auto steering.</param>
public sealed record PaperSettings(ReferenceArray Array, Vector3? Toward)
{
    public PaperMode Mode { get; init; }

    public int SampleRateHz { get; init; } = 16_000;

    public int FrameSamples { get; init; } = 512;

    public double TauSeconds { get; init; } = 1;

    public double Loading { get; init; } = 0.001;

    public double SpeedOfSoundMetresPerSecond { get; init; } = 340;

    public double FloorGain { get; init; }

    /// <summary>The reference as a weighted sum of the microphones; missing weights are zero.</summary>
    public IReadOnlyList<double> ReferenceWeights { get; init; } = [1];
}
