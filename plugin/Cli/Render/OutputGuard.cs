namespace ArrayVoice.Cli;

/// <summary>Checks, before any work, that writing will lose nothing.</summary>
internal static class OutputGuard
{
    /// <summary>Whether an output is written as it comes, not by renaming: standard output or a device.</summary>
    public static bool IsStream(string path) => path == AudioInput.StandardStream || PendingFile.IsDevice(path);

    /// <summary>No output may be an input or another output, by whatever path.</summary>
    public static void CheckApart(IReadOnlyCollection<RenderJob> jobs) =>
        CheckApart(jobs.SelectMany(job => job.Inputs.Append(job.Recipe.GeometryPath)), jobs.SelectMany(job => job.Outputs));

    /// <inheritdoc cref="CheckApart(IReadOnlyCollection{RenderJob})"/>
    public static void CheckApart(IEnumerable<string?> inputPaths, IEnumerable<string> outputPaths)
    {
        HashSet<string> inputs = inputPaths.OfType<string>()
            .Select(path => FilePaths.Real(path == AudioInput.StandardStream ? "/dev/stdin" : path))
            .ToHashSet(FilePaths.Comparer);
        HashSet<string> outputs = new(FilePaths.Comparer);
        foreach (string output in outputPaths.Where(path => !IsStream(path)))
        {
            if (inputs.Contains(FilePaths.Real(output)))
            {
                throw new FileException(output, "this is an input, which is never overwritten", "Choose another name for the output");
            }

            if (!outputs.Add(FilePaths.Real(output)))
            {
                throw new FileException(output, "two results would both go here", "Give them different names");
            }
        }
    }

    public static void CheckFree(IEnumerable<string> outputs, bool force)
    {
        if (!force && outputs.FirstOrDefault(path => !IsStream(path) && File.Exists(path)) is string existing)
        {
            throw new FileException(existing, "it exists already", "Add --force to replace it, or choose another name");
        }
    }
}
