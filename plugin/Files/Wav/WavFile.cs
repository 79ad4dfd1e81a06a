namespace ArrayVoice.Files;

/// <summary>Reads and writes a whole WAV file at once, for audio that fits in memory.</summary>
public static class WavFile
{
    public static (float[][] Channels, int SampleRate) Read(string path)
    {
        using WavReader reader = WavReader.Open(path);
        if (reader.Frames is not long frames || frames > Array.MaxLength)
        {
            throw new FileException(path, "it is a pipe or too long to hold in memory", "Use a shorter file");
        }

        float[][] channels = [.. Enumerable.Range(0, reader.Channels).Select(_ => new float[frames])];
        reader.Read(channels, (int)frames);
        return (channels, reader.SampleRate);
    }

    /// <summary>Replaces any file of that name, once the new one is whole.</summary>
    public static void Write(string path, float[][] channels, int sampleRate, SampleFormat samples = SampleFormat.FloatSingle)
    {
        using WavWriter writer = WavWriter.Create(path, sampleRate, channels.Length, samples);
        writer.Write(channels, channels[0].Length);
        writer.Finish();
    }
}
