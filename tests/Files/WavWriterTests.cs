namespace ArrayVoice.Tests.Files;

public sealed class WavWriterTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(SampleFormat.FloatSingle, 5, 0)]
    [InlineData(SampleFormat.Pcm24, 1, 0.5 / (1 << 23))]
    [InlineData(SampleFormat.Pcm16, 2, 1.5 / (1 << 15))]
    public void SamplesComeBackWithinTheFormatsStep(SampleFormat format, int channels, double tolerance)
    {
        float[][] audio = Riff.Noise(channels, frames: 50_001);
        WavFile.Write(scratch["a.wav"], audio, 44100, format);
        (float[][] back, int sampleRate) = WavFile.Read(scratch["a.wav"]);

        Assert.Equal((44100, channels, 50_001), (sampleRate, back.Length, back[0].Length));
        Assert.InRange(
            audio.Zip(back).Max(pair => pair.First.Zip(pair.Second).Max(s => Math.Abs((double)s.First - s.Second))), 0, tolerance);
        byte[] bytes = File.ReadAllBytes(scratch["a.wav"]);
        Assert.Equal((bytes.Length - 8, 0), (BitConverter.ToInt32(bytes, 4), bytes.Length % 2));
    }

    [Fact]
    public void DitherKeepsALevelBelowOneStep()
    {
        WavFile.Write(scratch["a.wav"], [[.. Enumerable.Repeat(0.25f / 32768, 100_000)]], 48000, SampleFormat.Pcm16);
        Assert.Equal(0.25, WavFile.Read(scratch["a.wav"]).Channels[0].Average() * 32768, 0.01);
    }

    [Fact]
    public void OverloadsClipAndAreCounted()
    {
        using WavWriter writer = WavWriter.Create(scratch["a.wav"], 48000, 1, SampleFormat.Pcm24);
        writer.Write([2f, -2f, 0.5f]);
        writer.Finish();
        Assert.Equal(2, writer.ClippedSamples);
        Assert.Equal([1 - 1f / (1 << 23), -1f, 0.5f], WavFile.Read(scratch["a.wav"]).Channels[0]);
    }

    [Fact]
    public void PastFourGibibytesTheHeaderIsRf64AsFfprobeReadsIt()
    {
        const long frames = 30_000L * 48000;
        using WavWriter writer = WavWriter.Create(Stream.Null, "long.wav", new WavFormat(48000, 1, SampleFormat.FloatSingle));
        byte[] header = writer.Header(frames);
        Assert.Equal(writer.Header(null).Length, header.Length);
        using (FileStream sparse = File.OpenWrite(scratch.Put("long.wav", header)))
        {
            sparse.SetLength(header.Length + 4 * frames);
        }

        using WavReader reader = WavReader.Open(scratch["long.wav"]);
        Assert.Equal(("RF64", frames), (reader.Container, reader.Frames));
        Command probe = Command.Run(
            Repository.Tool("ffprobe"), "-v", "warning", "-show_entries", "stream=duration_ts", "-of", "csv=p=0", scratch["long.wav"]);
        Assert.Equal(($"{frames}", ""), (probe.Output.Trim(), probe.Error));
    }

    [Fact]
    public void AnUnfinishedWriteLeavesTheOldFileAndNothingElse()
    {
        scratch.Put("a.wav", [1, 2, 3]);
        using (WavWriter writer = WavWriter.Create(scratch["a.wav"], 48000, 1))
        {
            writer.Write(new float[100_000]);
            Assert.Equal([1, 2, 3], File.ReadAllBytes(scratch["a.wav"]));
        }

        Assert.Equal([1, 2, 3], File.ReadAllBytes(Assert.Single(Directory.GetFiles(scratch.Root))));
    }

    [Fact]
    public void AFullDiskIsNamedAsSuch()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "needs /dev/full");
        using FileStream full = new("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        using WavWriter writer = WavWriter.Create(full, "out.wav", new WavFormat(48000, 1, SampleFormat.FloatSingle));
        Assert.StartsWith("out.wav: the disk is full", Assert.Throws<FileException>(writer.Finish).Message, StringComparison.Ordinal);
    }
}
