namespace ArrayVoice.Files;

/// <summary>How a sample is stored. A narrower sample in a wider container counts as the container, being left-justified.</summary>
public enum SampleFormat
{
    Pcm8,
    Pcm16,
    Pcm24,
    Pcm32,

    /// <summary>24 bits in the low three bytes of four, as ALSA's arecord writes them.</summary>
    Pcm24In32,
    FloatSingle,
    FloatDouble,
}

public static class SampleFormats
{
    public static int Bytes(this SampleFormat format) => format switch
    {
        SampleFormat.Pcm8 => 1,
        SampleFormat.Pcm16 => 2,
        SampleFormat.Pcm24 => 3,
        SampleFormat.FloatDouble => 8,
        _ => 4,
    };

    public static bool IsFloat(this SampleFormat format) => format is SampleFormat.FloatSingle or SampleFormat.FloatDouble;

    public static string Describe(this SampleFormat format) => format == SampleFormat.Pcm24In32
        ? "24-bit PCM in 32"
        : $"{8 * format.Bytes()}-bit {(format.IsFloat() ? "float" : "PCM")}";
}
