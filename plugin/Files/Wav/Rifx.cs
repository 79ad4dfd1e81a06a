namespace ArrayVoice.Files;

/// <summary>Big-endian WAV. It is not left to ffmpeg, whose version 5.1 takes the samples for little-endian and gives noise.</summary>
internal static class Rifx
{
    // The offset and size of each number in a chunk.
    private static readonly (int Offset, int Bytes)[] FormatFields = [(0, 2), (2, 2), (4, 4), (8, 4), (12, 2), (14, 2)];
    private static readonly (int Offset, int Bytes)[] BroadcastFields = [(338, 4), (342, 4), (346, 2)];

    public static byte[] ToLittleEndian(string id, byte[] body)
    {
        (int Offset, int Bytes)[] fields = id switch
        {
            // Writers differ on whether the sub-format starts with a number of two bytes or of four.
            "fmt " when body.Length >= 40 => [.. FormatFields, (24, body[25] == 0 ? 4 : 2)],
            "fmt " => FormatFields,
            "bext" => BroadcastFields,
            _ => [],
        };
        foreach ((int offset, int bytes) in fields.Where(field => field.Offset + field.Bytes <= body.Length))
        {
            body.AsSpan(offset, bytes).Reverse();
        }

        return body;
    }

    public static void ReverseSamples(Span<byte> samples, int bytesEach)
    {
        for (int at = 0; at < samples.Length; at += bytesEach)
        {
            samples.Slice(at, bytesEach).Reverse();
        }
    }
}
