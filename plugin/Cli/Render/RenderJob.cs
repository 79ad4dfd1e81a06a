namespace ArrayVoice.Cli;

/// <summary>One take to render, and where its results go.</summary>
internal sealed record RenderJob(IReadOnlyList<string> Inputs, string Output, Recipe Recipe)
{
    public required SampleFormat Format { get; init; }

    public required bool TwoPass { get; init; }

    public required bool Force { get; init; }

    public string? Report { get; init; }

    public string? SavedPreset { get; init; }

    public IEnumerable<string> Outputs => new[] { Output, Report, SavedPreset }.OfType<string>();
}
