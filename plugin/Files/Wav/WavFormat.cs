using static System.Buffers.Binary.BinaryPrimitives;

namespace ArrayVoice.Files;

/// <summary>The content of a "fmt " chunk.</summary>
public sealed record WavFormat(int SampleRate, int Channels, SampleFormat Samples)
{
    public const int MaxChannels = 1024, MaxSampleRate = 3_072_000;
    private const ushort PcmTag = 1, FloatTag = 3, ExtensibleTag = 0xFFFE;

    public int FrameBytes => Channels * Samples.Bytes();

    /// <summary>Whether the file declares itself FuMa B-format, as .amb files do.</summary>
    public bool IsFuMa { get; init; }

    // What follows the format tag in the sub-format GUID.
    private static ReadOnlySpan<byte> StandardGuidTail => [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

    private static ReadOnlySpan<byte> FuMaGuidTail => [0, 0, 0x21, 0x07, 0xD3, 0x11, 0x86, 0x44, 0xC8, 0xC1, 0xCA, 0, 0, 0];

    /// <summary>Returns null for an encoding that is neither PCM nor float.</summary>
    internal static WavFormat? Parse(ReadOnlySpan<byte> body, string name)
    {
        bool extensible = body.Length >= 2 && ReadUInt16LittleEndian(body) == ExtensibleTag;
        if (body.Length < (extensible ? 40 : 16))
        {
            throw WavHeader.Damaged(name, "its format chunk is cut short");
        }

        int tag = ReadUInt16LittleEndian(body[(extensible ? 24 : 0)..]), channels = ReadUInt16LittleEndian(body[2..]);
        int frameBytes = ReadUInt16LittleEndian(body[12..]), bits = ReadUInt16LittleEndian(body[14..]);
        uint sampleRate = ReadUInt32LittleEndian(body[4..]);
        if (channels > MaxChannels)
        {
            throw new FileException(
                name, $"it has {channels} channels, and the limit is {MaxChannels}", "Export the microphones' channels alone");
        }

        if (channels == 0 || sampleRate is 0 or > MaxSampleRate)
        {
            throw WavHeader.Damaged(name, $"its header claims {channels} channels at {sampleRate} Hz");
        }

        if (tag is not (PcmTag or FloatTag))
        {
            return null;
        }

        // Some writers leave the block alignment zero, or give one channel's.
        int leastBytes = (bits + 7) / 8;
        int bytes = frameBytes % channels == 0 ? Math.Max(frameBytes / channels, leastBytes) : leastBytes;
        SampleFormat samples = (tag, bytes) switch
        {
            (PcmTag, 1) => SampleFormat.Pcm8,
            (PcmTag, 2) => SampleFormat.Pcm16,
            (PcmTag, 3) => SampleFormat.Pcm24,
            (PcmTag, 4) => bits == 24 && !extensible ? SampleFormat.Pcm24In32 : SampleFormat.Pcm32,
            (FloatTag, 4) => SampleFormat.FloatSingle,
            (FloatTag, 8) => SampleFormat.FloatDouble,
            _ => throw WavHeader.Damaged(name, $"its header claims {bits}-bit samples in {bytes} bytes each"),
        };
        return new WavFormat((int)sampleRate, channels, samples) { IsFuMa = extensible && body[26..40].SequenceEqual(FuMaGuidTail) };
    }

    internal byte[] ToBytes()
    {
        ushort tag = Samples.IsFloat() ? FloatTag : PcmTag, bits = (ushort)(8 * Samples.Bytes());
        bool extensible = Channels > 2;
        byte[] body = new byte[extensible ? 40 : Samples.IsFloat() ? 18 : 16];
        WriteUInt16LittleEndian(body, extensible ? ExtensibleTag : tag);
        WriteUInt16LittleEndian(body.AsSpan(2), (ushort)Channels);
        WriteInt32LittleEndian(body.AsSpan(4), SampleRate);
        WriteInt32LittleEndian(body.AsSpan(8), SampleRate * FrameBytes);
        WriteUInt16LittleEndian(body.AsSpan(12), (ushort)FrameBytes);
        WriteUInt16LittleEndian(body.AsSpan(14), bits);
        if (extensible)
        {
            // The speaker mask stays zero: these are microphones.
            WriteUInt16LittleEndian(body.AsSpan(16), 22);
            WriteUInt16LittleEndian(body.AsSpan(18), bits);
            WriteUInt16LittleEndian(body.AsSpan(24), tag);
            StandardGuidTail.CopyTo(body.AsSpan(26));
        }

        return body;
    }
}
