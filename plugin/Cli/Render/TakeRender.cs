using System.Diagnostics;

namespace ArrayVoice.Cli;

/// <summary>One job from its open inputs to its finished files. Nothing is written before <see cref="Run"/>.</summary>
internal sealed class TakeRender : IDisposable
{
    private readonly RenderJob job;
    private readonly Take take;
    private readonly Settings settings;
    private readonly int[] channels;
    private readonly string[] trackNames;
    private readonly List<UnusedChannel> unused;
    private readonly List<string> warnings = [];

    public TakeRender(RenderJob job)
    {
        this.job = job;
        take = Take.Open(job.Inputs, rewindable: job.TwoPass);
        try
        {
            (settings, channels, unused) = job.Recipe.Fit(take, warnings.Add);
            trackNames = settings.HasStems ? Stems.TrackNames(settings, channels) : [Track.VoiceName];
            if (job.Splits)
            {
                this.job = job with { StemFiles = Stems.Files(job.Output, settings, channels) };
                OutputGuard.CheckApart([this.job]);
            }

            Stamp = RenderStamp.Of(job, settings);
            if (job.Container != Container.Wav)
            {
                MediaWriter.Check(job.Output, job.Container, take, job.Splits ? 1 : trackNames.Length);
            }

            if (job.AskedFormat is SampleFormat asked && (asked != job.Format || job.Container.IsLossy))
            {
                string held = job.Container.IsLossy ? "AAC" : job.Format.Describe();
                warnings.Add($"{job.OutputName}: --format has no effect here: {job.Container.Name} is written as {held}.");
            }
        }
        catch
        {
            take.Dispose();
            throw;
        }
    }

    /// <summary>The job, with the names of the stems' files.</summary>
    public RenderJob Job => job;

    public RenderStamp Stamp { get; }

    /// <summary>Whether a render was made with these settings. Version 0.1 did not know a mix by its file's name, and used it.</summary>
    public bool HasSettingsOf(RenderStamp found) => Stamp.EquivalentSettings.Contains(found.Settings)
        || (take.HasMixByFileName && job.Recipe is { ChannelList: null, Settings.Setup.ChannelMap.Count: 0 }
            && RenderStamp.Of(job, job.Recipe.Settings).EquivalentSettings.Contains(found.Settings));

    /// <summary>What a dry run reports.</summary>
    public RenderResult Plan() =>
        new(job, Outcome.Planned, $"{job.OutputName}: to be made from {Terminal.Count(channels.Length, "microphone")}")
        {
            Warnings = [.. take.Warnings, .. warnings],
        };

    /// <param name="progress">Is told the share that is done, from 0 to 1, where the length is known.</param>
    public RenderResult Run(Action<double> progress)
    {
        long started = Stopwatch.GetTimestamp();
        using RenderReport? report = job.Report is null ? null : new RenderReport(take, settings, channels);
        using PendingFile? reportFile = job.Report is null ? null : new PendingFile(job.Report, job.Force);
        using PendingFile? presetFile = job.SavedPreset is null ? null : new PendingFile(job.SavedPreset, job.Force);
        using RenderOutput output = new(job, take, trackNames, Stamp);

        (double done, long? expected) = (0, take.ExpectedFrames);
        RenderOptions options = new()
        {
            TwoPass = job.TwoPass,
            Observer = report is null ? null : report.Observe,
            Progress = samples => progress(Math.Min((done += samples) / expected ?? 0, 1)),
        };
        TakeSource source = new(take, channels, report);
        RenderSummary summary =
            settings.HasStems ? Renderer.RenderStems(settings, source, Write, options) : Renderer.Render(settings, source, Write, options);
        if (summary.Samples == 0)
        {
            throw new FileException(
                take.Name, "it is empty: there is a header but no audio", "Check that it was recorded or copied in full");
        }

        reportFile?.Write(report!.ToPng(summary));
        presetFile?.Write(PresetFile.Pack(summary.Saved).ToBytes());
        LoudnessResult loudness = output.Finish();
        reportFile?.Commit();
        presetFile?.Commit();

        double workSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        RenderFacts facts = new(summary, take.SampleRate, channels, output.Peak, output.ClippedSamples, workSeconds) { Unused = unused };
        string files = job.Found is { Paths.Count: > 1 } found ? $"; {found.Paths.Count} files joined by {found.Evidence}" : "";
        string level = job.Loudness is null ? "" : $"; {loudness.Describe()}";
        return new RenderResult(job, Outcome.Rendered, $"{job.OutputName}: {facts.Describe()}{level}{files}")
        {
            Facts = facts,
            Loudness = loudness,
            Warnings =
            [
                .. take.Warnings, .. warnings, .. facts.Findings(take, job, job.OutputName), .. loudness.Warnings(job), .. output.Warnings,
            ],
        };

        void Write(ReadOnlySpan<float> block)
        {
            output.Write(block);
            report?.AddOutput(block, trackNames.Length);
        }
    }

    public void Dispose() => take.Dispose();
}
