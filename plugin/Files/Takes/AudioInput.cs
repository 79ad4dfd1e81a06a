namespace ArrayVoice.Files;

/// <summary>One source of audio: a WAV file, a pipe, or any other file by way of ffmpeg.</summary>
public sealed class AudioInput : IDisposable
{
    /// <summary>The name that stands for standard input or output.</summary>
    public const string StandardStream = "-";

    private WavReader reader;
    private FfmpegDecoder? decoder;
    private string? decoderWarning;

    private AudioInput(WavReader reader, FfmpegDecoder? decoder)
    {
        this.reader = reader;
        this.decoder = decoder;
        Metadata = new WavMetadata(reader.Chunks, reader.Format);
    }

    public string Name => reader.Name;

    public WavFormat Format => reader.Format;

    public WavMetadata Metadata { get; }

    /// <summary>Null until the end, for a pipe of unknown length.</summary>
    public long? Frames => reader.Frames;

    public string Encoding => decoder is null ? $"{reader.Container}, {Format.Samples.Describe()}" : "decoded by ffmpeg";

    public IEnumerable<string> Warnings => reader.Warnings
        .Append(decoderWarning)
        .Append(Metadata.HasUnreadableIxml ? $"{Name}: its iXML is damaged, and is left out." : null)
        .OfType<string>();

    /// <param name="path">A file, or <see cref="StandardStream"/>.</param>
    /// <param name="rewindable">Whether <see cref="Rewind"/> will be needed, for which a pipe is first copied to a temporary file.</param>
    public static AudioInput Open(string path, bool rewindable = false)
    {
        string name = path == StandardStream ? "standard input" : path;
        Stream stream = path == StandardStream ? Console.OpenStandardInput() : InputFile.Open(path);
        bool isPipe = !stream.CanSeek;
        if (WavReader.TryOpen(isPipe && rewindable ? Spool(stream, name) : stream, name, isPipe) is WavReader wav)
        {
            return new AudioInput(wav, null);
        }

        if (isPipe)
        {
            throw new FileException(
                name, "this is not WAV with PCM or float samples", "Pipe WAV, as ffmpeg does with \"-c:a pcm_f32le -f wav -\"");
        }

        FfmpegDecoder decoder = new(path);
        try
        {
            return new AudioInput(decoder.OpenOutput(), decoder);
        }
        catch (FileException)
        {
            decoder.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="WavReader.Read(float[][], int, int)"/>
    public int Read(float[]?[] channels, int offset, int count)
    {
        int frames = reader.Read(channels, offset, count);
        if (frames < count && decoder is not null)
        {
            decoderWarning = decoder.Finish();
        }

        return frames;
    }

    public void Rewind()
    {
        if (decoder is null)
        {
            reader.Seek(0);
            return;
        }

        FfmpegDecoder again = new(Name);
        Dispose();
        decoder = again;
        reader = decoder.OpenOutput();
    }

    public void Dispose()
    {
        decoder?.Dispose();
        reader.Dispose();
    }

    private static FileStream Spool(Stream pipe, string name)
    {
        string path = Path.Combine(Path.GetTempPath(), $"arrayvoice-{Guid.NewGuid():N}.wav");
        FileStream? spool = null;
        try
        {
            spool = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);

            // The open file outlives its name, so not even a kill leaves it behind.
            File.Delete(path);
            pipe.CopyTo(spool);
            spool.Position = 0;
            return spool;
        }
        catch (Exception error) when (FileException.IsWriteError(error))
        {
            spool?.Dispose();
            throw new FileException(
                name, $"it cannot be kept in {Path.GetTempPath()} for a second pass", "Free some space there, or point TMPDIR elsewhere",
                error);
        }
        finally
        {
            pipe.Dispose();
        }
    }
}
