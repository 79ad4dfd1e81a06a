using System.Globalization;
using System.Text.RegularExpressions;
using ArrayVoice.Processor;

namespace ArrayVoice.Files;

/// <summary>The files of one take, in track order, and the path of its render relative to the output folder.</summary>
public sealed record FoundTake(IReadOnlyList<string> Paths, string OutputName);

/// <summary>Finds the takes in a folder and its subfolders, putting a recorder's sibling files together.</summary>
public static partial class TakeFinder
{
    private static readonly string[] Extensions =
    [
        ".WAV", ".BWF", ".RF64", ".BW64", ".AMB", ".W64",
        ".FLAC", ".AIF", ".AIFF", ".AIFC", ".CAF", ".WV", ".OGG", ".OPUS", ".M4A", ".MP3",
    ];

    /// <param name="folder">Where to look. Hidden entries (macOS's "._" files), links to folders and renders are passed over.</param>
    /// <param name="isExcluded">Says which subfolders to pass over as well.</param>
    /// <param name="warn">Is told of a subfolder that cannot be read.</param>
    public static List<FoundTake> Find(string folder, Func<string, bool> isExcluded, Action<string> warn)
    {
        List<FoundTake> takes = [];
        Visit("");
        return takes;

        void Visit(string relative)
        {
            string path = Path.Combine(folder, relative);
            FileSystemInfo[] entries;
            try
            {
                entries = [.. new DirectoryInfo(path).EnumerateFileSystemInfos()
                    .Where(entry => !entry.Name.StartsWith('.') && !entry.Attributes.HasFlag(FileAttributes.Hidden))
                    .OrderBy(entry => entry.Name, StringComparer.Ordinal)];
            }
            catch (Exception error) when (FileException.IsSystemError(error))
            {
                warn($"{path}: this folder cannot be read, and is left out.");
                return;
            }

            IEnumerable<string> files = entries.OfType<FileInfo>().Select(file => Path.Combine(path, file.Name)).Where(IsAudio);
            takes.AddRange(Group(files.Select(Candidate.Probe).Where(file => !file.IsRender), relative));
            IEnumerable<DirectoryInfo> children = entries.OfType<DirectoryInfo>();
            foreach (DirectoryInfo child in children.Where(child => child.LinkTarget is null && !isExcluded(child.FullName)))
            {
                Visit(Path.Combine(relative, child.Name));
            }
        }
    }

    /// <summary>Sorts files into takes.</summary>
    public static IEnumerable<FoundTake> Group(IEnumerable<string> paths) => Group(paths.Select(Candidate.Probe), relative: "");

    public static bool IsAudio(string path) => Extensions.Contains(Path.GetExtension(path).ToUpperInvariant());

    private static IEnumerable<FoundTake> Group(IEnumerable<Candidate> files, string relative) =>
        NameOutputs([.. files.GroupBy(file => (Path.GetDirectoryName(file.Path), file.SetKey)).SelectMany(SplitByTime)], relative);

    /// <summary>A long recording goes on in further files of the same family; each stretch is a take.</summary>
    private static IEnumerable<Candidate[]> SplitByTime(IEnumerable<Candidate> set)
    {
        List<List<Candidate>> stretches = [];
        foreach (Candidate file in set.OrderBy(file => file.Start))
        {
            if (stretches.Count == 0 || (file.Start > stretches[^1][0].Start && file.Start >= stretches[^1][0].Middle))
            {
                stretches.Add([]);
            }

            stretches[^1].Add(file);
        }

        return stretches.Select(stretch => stretch.OrderBy(file => (file.RecorderInput, file.NumberInName)).ToArray());
    }

    /// <summary>A single WAV file keeps its name. Others get the plainest name that is free, whatever the letter case.</summary>
    private static IEnumerable<FoundTake> NameOutputs(List<Candidate[]> takes, string relative)
    {
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        return takes.OrderBy(files => files.Length > 1 || !files[0].IsWav).Select(files =>
        {
            string name = Path.GetFileName(files[0].Path), stem = Path.GetFileNameWithoutExtension(name);
            string extension = files[0].IsWav ? Path.GetExtension(name) : ".wav";
            string[] stems = [files.Length > 1 ? files[0].TakeName : stem, stem, name];
            string free = stems.Concat(Enumerable.Range(2, takes.Count).Select(copy => $"{stem} ({copy})"))
                .First(choice => taken.Add(choice + extension));
            return new FoundTake([.. files.Select(file => file.Path)], Path.Combine(relative, free + extension));
        }).OrderBy(take => take.OutputName, StringComparer.Ordinal);
    }

    // T001_Tr3, T001_Tr3_4, T001_TrLR, A101_1_2, take.A2, take-ch02, take.L
    [GeneratedRegex(
        @"^(?<take>.+?)[_.\- ]+((?<word>tr|trk|track|ch|chan|channel|mic|iso)[_ ]?((?<number>[0-9]{1,3})([_-][0-9]{1,2})?|L|R|LR)"
            + "|A?(?<number>[0-9]{1,3})|L|R)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TrackSuffix();

    /// <summary>A file, and the key that it shares with its siblings.</summary>
    private sealed record Candidate(string Path, string SetKey, string TakeName)
    {
        public long? Start { get; init; }

        public long? Middle { get; init; }

        public int? RecorderInput { get; init; }

        public int NumberInName { get; init; }

        public bool IsRender { get; init; }

        public bool IsWav => Path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase);

        public static Candidate Probe(string path)
        {
            string stem = System.IO.Path.GetFileNameWithoutExtension(path);
            Match suffix = TrackSuffix().Match(stem);
            Candidate alone = new(path, SetKey: $"file {path}", suffix.Success ? suffix.Groups["take"].Value : stem);

            // A broken track fails its take; it must not quietly shrink the array. Rendering reports the cause.
            Candidate unread = suffix.Groups["word"].Success ? alone with { SetKey = NameKey(suffix, path) } : alone;

            // Opening a named pipe, whose size is zero, would wait for a writer and then use up its header.
            if ((!alone.IsWav && !suffix.Success) || FilePaths.Size(path) == 0)
            {
                return unread;
            }

            try
            {
                using AudioInput input = AudioInput.Open(path);
                return alone with
                {
                    SetKey = SetKeyOf(input, suffix) ?? alone.SetKey,
                    IsRender = input.Metadata.Software?.StartsWith(PluginIdentity.Name, StringComparison.Ordinal) == true,
                    Start = input.Metadata.TimeReference,
                    Middle = input.Metadata.TimeReference + input.Frames / 2,
                    RecorderInput = input.Metadata.Tracks[0].RecorderInput,
                    NumberInName = suffix.Groups["number"].Success
                        ? int.Parse(suffix.Groups["number"].Value, CultureInfo.InvariantCulture)
                        : 0,
                };
            }
            catch (FileException)
            {
                return unread;
            }
        }

        private static string? SetKeyOf(AudioInput input, Match suffix)
        {
            int channels = input.Format.Channels;
            if (suffix.Groups["word"].Success && channels <= 2)
            {
                return NameKey(suffix, input.Name);
            }

            if (input.Metadata.Family is string family && (channels == 1 || (channels == 2 && input.Metadata.FilesInFamily > 1)))
            {
                return $"family {family}";
            }

            // A bare number may as well count takes, so the files must also start together or be of one length.
            long? evidence = input.Metadata.TimeReference is > 0 and long start ? -start : input.Frames;
            return suffix.Success && channels == 1 && evidence is not null ? $"{NameKey(suffix, input.Name)} {evidence}" : null;
        }

        private static string NameKey(Match suffix, string path) =>
            $"name {suffix.Groups["take"].Value}{System.IO.Path.GetExtension(path).ToUpperInvariant()}";
    }
}
