namespace ArrayVoice.Files;

/// <summary>Streams the samples of a WAV, RIFX, RF64 or BW64 file or pipe. Every failure is a <see cref="FileException"/>.</summary>
public sealed class WavReader : IDisposable
{
    private const int BufferBytes = 1 << 17;

    private readonly Stream stream;
    private readonly WavHeader header;
    private readonly byte[] buffer;
    private long position;

    private WavReader(Stream stream, string name, WavHeader header)
    {
        this.stream = stream;
        this.header = header;
        Name = name;
        Frames = header.DataBytes / Format.FrameBytes;
        buffer = new byte[BufferBytes / Format.FrameBytes * Format.FrameBytes];
        if (CanSeek)
        {
            Seek(0);
        }
    }

    /// <summary>What messages call this input.</summary>
    public string Name { get; }

    /// <summary>"WAV", "RIFX", "RF64" or "BW64".</summary>
    public string Container => header.Container;

    public WavFormat Format => header.Format;

    public int SampleRate => Format.SampleRate;

    public int Channels => Format.Channels;

    /// <summary>Samples per channel; null for a pipe of unknown length.</summary>
    public long? Frames { get; private set; }

    public bool CanSeek => stream.CanSeek;

    /// <summary>The bext, iXML, cue and LIST chunks.</summary>
    public IReadOnlyList<WavChunk> Chunks => header.Chunks;

    /// <summary>Damage that did not stop the reading.</summary>
    public IReadOnlyList<string> Warnings => header.Warnings;

    public static WavReader Open(string path) => Open(InputFile.Open(path), path);

    /// <summary>Takes over <paramref name="stream"/>, which need not be seekable.</summary>
    public static WavReader Open(Stream stream, string name) =>
        TryOpen(stream, name, !stream.CanSeek)
        ?? throw new FileException(name, "this is not a WAV file with PCM or float samples", "Convert it to WAV");

    /// <summary>Fills the start of each channel's array, and returns the count of frames: less than asked only at the end.</summary>
    public int Read(float[][] channels, int count) => Read(channels, 0, count);

    /// <summary>The same, from <paramref name="offset"/> in each array. A channel whose array is null is skipped.</summary>
    public int Read(float[]?[] channels, int offset, int count)
    {
        int done = 0;
        while (done < count && ReadFrames(count - done) is > 0 and int frames)
        {
            for (int channel = 0; channel < Math.Min(channels.Length, Channels); channel++)
            {
                if (channels[channel] is float[] samples)
                {
                    SampleDecoder.Decode(buffer, Format, channel, samples.AsSpan(offset + done, frames));
                }
            }

            done += frames;
        }

        return done;
    }

    public void Seek(long frame)
    {
        stream.Position = header.DataOffset + frame * Format.FrameBytes;
        position = frame;
    }

    public void Dispose() => stream.Dispose();

    /// <summary>Returns null, having closed the stream, for a format that is not ours to read.</summary>
    internal static WavReader? TryOpen(Stream stream, string name, bool fromPipe)
    {
        WavReader? reader = null;
        try
        {
            reader = WavHeader.Read(stream, name, fromPipe) is WavHeader header ? new WavReader(stream, name, header) : null;
            return reader;
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotRead(name, error);
        }
        finally
        {
            if (reader is null)
            {
                stream.Dispose();
            }
        }
    }

    private int ReadFrames(int most)
    {
        int wanted = (int)Math.Clamp((Frames ?? long.MaxValue) - position, 0, Math.Min(most, buffer.Length / Format.FrameBytes));
        int bytes = wanted * Format.FrameBytes, frames;
        try
        {
            frames = bytes == 0 ? 0 : stream.ReadAtLeast(buffer.AsSpan(0, bytes), bytes, throwOnEndOfStream: false) / Format.FrameBytes;
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotRead(Name, error);
        }

        if (header.IsBigEndian)
        {
            Rifx.ReverseSamples(buffer.AsSpan(0, bytes), Format.Samples.Bytes());
        }

        position += frames;
        if (frames < wanted)
        {
            if (Frames is long promised)
            {
                header.Warnings.Add($"{Name}: the audio is cut short ({position} of {promised} samples); using what is there.");
            }

            Frames = position;
        }

        return frames;
    }
}
