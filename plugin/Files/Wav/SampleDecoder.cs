using static System.Buffers.Binary.BinaryPrimitives;

namespace ArrayVoice.Files;

/// <summary>Turns one channel of interleaved bytes into floats, with full scale at 1.</summary>
internal static class SampleDecoder
{
    private const float PerInt32Step = 1f / 2147483648f;

    public static void Decode(ReadOnlySpan<byte> frames, WavFormat format, int channel, Span<float> samples)
    {
        int stride = format.FrameBytes, at = channel * format.Samples.Bytes();
        SampleFormat stored = format.Samples;
        for (int i = 0; i < samples.Length; i++, at += stride)
        {
            samples[i] = stored switch
            {
                SampleFormat.Pcm8 => (frames[at] - 128) / 128f,
                SampleFormat.Pcm16 => ReadInt16LittleEndian(frames[at..]) / 32768f,
                SampleFormat.Pcm24 or SampleFormat.Pcm24In32 =>
                    (frames[at] << 8 | frames[at + 1] << 16 | frames[at + 2] << 24) * PerInt32Step,
                SampleFormat.Pcm32 => ReadInt32LittleEndian(frames[at..]) * PerInt32Step,
                SampleFormat.FloatSingle => ReadSingleLittleEndian(frames[at..]),
                _ => (float)ReadDoubleLittleEndian(frames[at..]),
            };
        }
    }
}
