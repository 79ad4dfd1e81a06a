using System.Runtime.InteropServices;
using System.Security;
using System.Text;

namespace ArrayVoice.Tests.Files;

/// <summary>Builds WAV files byte by byte, without the writer under test.</summary>
internal static class Riff
{
    /// <summary>One stereo frame of 24-bit RIFX: 0x400001 and -3.</summary>
    public static byte[] BigEndianFile =>
    [
        .. "RIFX\0\0\0\x2aWAVEfmt "u8, .. Convert.FromHexString("00000010" + "000100020000bb800004650000060018"),
        .. "data"u8, .. Convert.FromHexString("00000006" + "400001fffffd"),
    ];

    public static byte[] File(params byte[][] chunks) =>
        [.. "RIFF"u8, .. BitConverter.GetBytes(4 + chunks.Sum(chunk => chunk.Length)), .. "WAVE"u8, .. chunks.SelectMany(chunk => chunk)];

    public static byte[] Chunk(string id, byte[] body, uint? claimedSize = null, bool padded = true) =>
    [
        .. Encoding.ASCII.GetBytes(id), .. BitConverter.GetBytes(claimedSize ?? (uint)body.Length), .. body,
        .. new byte[padded ? body.Length % 2 : 0],
    ];

    public static byte[] Format(int channels, int sampleRate = 16000, int bits = 32, int tag = 3, int? bytesPerSample = null)
    {
        int frameBytes = channels * (bytesPerSample ?? bits / 8);
        byte[] rates = Bytes(sampleRate, sampleRate * frameBytes);
        return Chunk("fmt ", [.. Bytes((short)tag, (short)channels), .. rates, .. Bytes((short)frameBytes, (short)bits)]);
    }

    public static byte[] Interleave(params float[][] channels) =>
        Bytes([.. Enumerable.Range(0, channels[0].Length).SelectMany(i => channels.Select(channel => channel[i]))]);

    /// <summary>A float file at 16 kHz, with any further chunks before its audio.</summary>
    public static byte[] Float(float[][] channels, params byte[][] chunks) =>
        File([Format(channels.Length), .. chunks, Chunk("data", Interleave(channels))]);

    public static byte[] Bext(long timeReference, string description = "")
    {
        byte[] body = new byte[602];
        Encoding.UTF8.GetBytes(description).CopyTo(body, 0);
        BitConverter.GetBytes(timeReference).CopyTo(body, 338);
        return Chunk("bext", body);
    }

    public static byte[] Ixml(string content) =>
        Chunk("iXML", Encoding.UTF8.GetBytes($"<?xml version=\"1.0\"?><BWFXML>{content}</BWFXML>\0\0\0"));

    public static string TrackList(params string[] names) =>
        $"<TRACK_LIST>{string.Concat(names.Select(name => $"<TRACK><NAME>{SecurityElement.Escape(name)}</NAME></TRACK>"))}</TRACK_LIST>";

    public static byte[] Bytes<T>(params T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static float[][] Noise(int channels, int frames, int seed = 0) =>
        [.. Enumerable.Range(0, channels).Select(channel => Signals.Noise(frames, seed + channel))];

    public static (float[][] Channels, IReadOnlyList<string> Warnings) Read(byte[] file, bool asPipe = false)
    {
        using WavReader reader = WavReader.Open(asPipe ? new Pipe(file) : new MemoryStream(file), "test.wav");
        float[][] channels = [.. Enumerable.Range(0, reader.Channels).Select(_ => new float[file.Length / reader.Channels + 1])];
        int frames = reader.Read(channels, channels[0].Length);
        return ([.. channels.Select(channel => channel[..frames])], reader.Warnings);
    }

    public static WavMetadata Metadata(string path)
    {
        using AudioInput input = AudioInput.Open(path);
        return input.Metadata;
    }

    /// <summary>Writes a file, with the folders above it, and returns its path.</summary>
    public static string Put(this ScratchFolder folder, string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
        System.IO.File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    /// <summary>Cannot seek, and gives a few bytes at a time.</summary>
    private sealed class Pipe(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 61));
    }
}
