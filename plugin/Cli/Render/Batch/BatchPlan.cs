namespace ArrayVoice.Cli;

/// <summary>Turns a job whose output is a folder into a job for each take.</summary>
internal static class BatchPlan
{
    public static bool IsBatch(RenderJob job) => job.Inputs.Append(job.Output).Any(IsFolder) || Path.EndsInDirectorySeparator(job.Output);

    public static List<RenderJob> Make(RenderJob batch, Action<string> warn)
    {
        Check(batch);
        string outputFolder = FilePaths.Real(batch.Output);
        string[] folders = [.. batch.Inputs.Where(Directory.Exists)];
        if (folders.FirstOrDefault(folder => FilePaths.Comparer.Equals(FilePaths.Real(folder), outputFolder)) is string same)
        {
            throw new FileException(
                same, "the results would go among the takes, under the same names", "Choose another folder for the output");
        }

        List<FoundTake> takes = [.. TakeFinder.Group(batch.Inputs.Except(folders))];
        foreach (string folder in folders)
        {
            // Several folders each keep their own name in the output.
            string prefix = batch.Inputs.Count == 1 ? "" : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
            takes.AddRange(TakeFinder.Find(folder, child => FilePaths.Comparer.Equals(FilePaths.Real(child), outputFolder), warn)
                .Select(take => take with { OutputName = Path.Combine(prefix, take.OutputName) }));
        }

        if (takes.Count == 0)
        {
            throw new FileException(batch.Inputs[0], "there are no audio files in it", "Check the folder");
        }

        List<RenderJob> jobs = takes.ConvertAll(take => batch with
        {
            Inputs = take.Paths,
            Output = Path.Combine(batch.Output, take.OutputName),
            Report = batch.Report is null ? null : Path.Combine(batch.Report, Path.ChangeExtension(take.OutputName, ".png")),
        });
        OutputGuard.CheckApart(jobs);
        return jobs;
    }

    private static bool IsFolder(string path) => path != AudioInput.StandardStream && Directory.Exists(path);

    private static void Check(RenderJob batch)
    {
        bool namesFile = File.Exists(batch.Output) || TakeFinder.IsAudio(batch.Output) || OutputGuard.IsStream(batch.Output);
        string? mistake = batch switch
        {
            _ when batch.Inputs.Contains(AudioInput.StandardStream) => "standard input has no name to keep. Give -o a file.",
            _ when namesFile && !IsFolder(batch.Output) =>
                $"{batch.Output}: a folder of takes needs a folder for its results. Give -o a folder, or name the files of one take.",
            { SavedPreset: not null } =>
                "--save-preset is for one take. Save the preset from one, then give it to the batch with --preset.",
            { Report: string report } when report.EndsWith(".png", StringComparison.OrdinalIgnoreCase) =>
                $"{report}: a batch draws a report for each take. Give --report a folder.",
            _ => null,
        };
        if (mistake is not null)
        {
            throw new UsageException(mistake);
        }
    }
}
