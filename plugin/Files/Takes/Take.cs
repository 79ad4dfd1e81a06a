namespace ArrayVoice.Files;

/// <summary>
/// One recording, from one file or from several side by side. The files are lined up by their timecodes, and silence fills in where
/// one starts later or ends sooner than the others.
/// </summary>
public sealed class Take : IDisposable
{
    private readonly List<AudioInput> inputs;
    private readonly long?[] starts;
    private readonly long[] leadFrames;
    private readonly float[]?[][] tracksOfInputs;
    private readonly List<string> alignmentWarnings = [];

    private Take(List<AudioInput> inputs)
    {
        this.inputs = inputs;
        if (inputs.Find(input => input.Format.SampleRate != SampleRate) is AudioInput other)
        {
            throw new FileException(
                other.Name,
                $"it is at {other.Format.SampleRate} Hz, but {inputs[0].Name} is at {SampleRate} Hz",
                "Give files of one take, or resample this one");
        }

        Tracks = [.. inputs.Zip(FileNames.Differences([.. inputs.Select(input => input.Name)]), TracksOf).SelectMany(tracks => tracks)];
        if (Tracks.Count > WavFormat.MaxChannels)
        {
            throw new FileException(
                Name, $"together they have over {WavFormat.MaxChannels} channels", "Give the microphones' files alone");
        }

        // Most cameras run on a clock of their own, which only counts where it brings the files together.
        starts = [.. inputs.Select(input => input.Metadata.TimeReference)];
        if (FirstApart() >= 0)
        {
            starts = [.. inputs.Select(input => input.Media?.Timecode is null ? input.Metadata.TimeReference : null)];
        }

        Earliest = inputs[Array.IndexOf(starts, starts.Min())];
        leadFrames = Leads();
        tracksOfInputs = [.. inputs.Select(input => new float[]?[input.Format.Channels])];
        CheckAlignment();
    }

    public string Name => inputs.Count == 1 ? inputs[0].Name : $"{inputs[0].Name} and {inputs.Count - 1} more";

    public IReadOnlyList<AudioInput> Inputs => inputs;

    public int SampleRate => inputs[0].Format.SampleRate;

    /// <summary>One for each channel, through all the files in their order.</summary>
    public IReadOnlyList<Track> Tracks { get; }

    /// <summary>That of the file which starts first.</summary>
    public WavMetadata Metadata => Earliest.Metadata;

    /// <summary>Null until the end, where a file's length is not known beforehand.</summary>
    public long? Frames => inputs.Any(input => input.Frames is null) ? null : Ends().Max();

    /// <summary>Complete once the take has been read to its end.</summary>
    public IEnumerable<string> Warnings => inputs.SelectMany(input => input.Warnings).Concat(alignmentWarnings).Concat(
        inputs.Zip(Ends()).Where(entry => entry.Second < Frames)
            .Select(entry => $"{entry.First.Name}: it ends {Duration(Frames - entry.Second)} before the take does; padded with silence."));

    /// <summary>The frames read since the start.</summary>
    public long Position { get; private set; }

    /// <inheritdoc cref="AudioInput.ExpectedFrames"/>
    internal long? ExpectedFrames => Frames ?? inputs.Zip(leadFrames, (input, lead) => lead + input.ExpectedFrames).Max();

    /// <summary>The first file with a picture, and the frame of the take at which that picture begins.</summary>
    internal (MediaFile File, long LeadFrames)? Clip => inputs.FindIndex(input => input.Media?.Picture is not null) is >= 0 and int at
        ? (inputs[at].Media!, leadFrames[at] + (long)Math.Round(inputs[at].Media!.LeadSeconds * SampleRate))
        : null;

    internal bool HasMixByFileName =>
        Tracks.Zip(inputs.SelectMany(input => input.Metadata.Tracks)).Any(pair => pair.First.IsMix != pair.Second.IsMix);

    internal string? Comment => Earliest.Media?.Comment ?? Metadata.Note;

    private AudioInput Earliest { get; }

    /// <inheritdoc cref="AudioInput.Open"/>
    public static Take Open(IEnumerable<string> paths, bool rewindable = false)
    {
        List<AudioInput> inputs = [];
        try
        {
            foreach (string path in paths)
            {
                inputs.Add(AudioInput.Open(path, rewindable));
            }

            return new Take(inputs);
        }
        catch (FileException)
        {
            inputs.ForEach(input => input.Dispose());
            throw;
        }
    }

    /// <summary>
    /// Fills the start of each track's array, passing over those that are null. Returns the count of frames: less than asked only at
    /// the end.
    /// </summary>
    public int Read(float[]?[] tracks, int count)
    {
        int longest = 0, firstTrack = 0;
        for (int index = 0; index < inputs.Count; index++)
        {
            float[]?[] own = tracksOfInputs[index];
            Array.Copy(tracks, firstTrack, own, 0, own.Length);
            firstTrack += own.Length;
            int start = (int)Math.Clamp(leadFrames[index] - Position, 0, count);
            int end = start + inputs[index].Read(own, start, count - start);
            foreach (float[]? samples in own)
            {
                samples?.AsSpan(0, start).Clear();
                samples?.AsSpan(end..count).Clear();
            }

            longest = Math.Max(longest, end);
        }

        Position += longest;
        return longest;
    }

    public void Rewind()
    {
        inputs.ForEach(input => input.Rewind());
        Position = 0;
    }

    /// <summary>The timecode, slate and cues for a mono render of this take.</summary>
    public IReadOnlyList<WavChunk> ChunksForRender(WavFormat format, string outputPath, string software) =>
        ChunksForRender(format, outputPath, software, [Track.VoiceName]);

    public void Dispose() => inputs.ForEach(input => input.Dispose());

    /// <summary>The same for a render with a track for each of these names.</summary>
    internal IReadOnlyList<WavChunk> ChunksForRender(
        WavFormat format, string outputPath, string software, IReadOnlyList<string> trackNames)
    {
        int cued = inputs.FindIndex(input => input.Metadata.CueCount > 0);
        return
        [
            .. Metadata.ForRender(format, trackNames, Path.GetFileName(Earliest.Name), Path.GetFileName(outputPath), software),
            .. cued < 0 ? [] : inputs[cued].Metadata.CuesForRender(leadFrames[cued]),
        ];
    }

    /// <summary>Tracks that the recorder left without a name get what sets their file's name apart: "host", "Tr3", "MIX".</summary>
    private static IEnumerable<Track> TracksOf(AudioInput input, string name) =>
        input.Format.Channels > 2 || input.Metadata.Tracks.Any(track => track.Label.Length > 0) || !name.Any(char.IsLetter)
            ? input.Metadata.Tracks
            : input.Metadata.Tracks.Zip(
                Track.Names(name, input.Format.Channels),
                (track, own) => track with { Name = own, Function = new Track(name).IsMix ? "MIX" : "" });

    private long[] Leads() => [.. starts.Select(start => start - starts.Min() ?? 0)];

    /// <summary>The first file that starts after another has ended, or -1. Where lengths are unknown, they count as a minute.</summary>
    private int FirstApart()
    {
        long[] leads = Leads();
        long overlapEnd = inputs.Zip(leads, (input, lead) => lead + input.ExpectedFrames).Where(end => end > 0).Min() ?? 60L * SampleRate;
        return Array.FindIndex(leads, lead => lead >= overlapEnd);
    }

    private IEnumerable<long?> Ends() => inputs.Zip(leadFrames, (input, lead) => lead + input.Frames);

    private string Duration(long? frames) => frames < SampleRate / 10 ? $"{frames} samples" : $"{(double?)frames / SampleRate:0.##} s";

    private void CheckAlignment()
    {
        if (inputs.ElementAtOrDefault(FirstApart()) is AudioInput apart)
        {
            throw new FileException(
                apart.Name,
                $"its timecode is {apart.Metadata.StartTimecode} and that of {Earliest.Name} is {Metadata.StartTimecode}, "
                    + "so the files do not overlap",
                "Give the files of one take, or a folder of takes");
        }

        foreach ((AudioInput input, long lead, long? start) in inputs.Zip(leadFrames, starts))
        {
            if (lead > 0)
            {
                alignmentWarnings.Add(
                    $"{input.Name}: its timecode is {Duration(lead)} after that of {Earliest.Name}; aligned by timecode.");
            }
            else if (start is null && input != Earliest && (input.Metadata.TimeReference ?? Metadata.TimeReference) is not null)
            {
                string cause = input.Metadata.TimeReference is null ? "it has no timecode" : "its timecode is of another clock";
                alignmentWarnings.Add($"{input.Name}: {cause}; taken to start with {Earliest.Name}.");
            }
        }
    }
}
