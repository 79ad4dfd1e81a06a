using System.Buffers.Binary;
using System.IO.Compression;
using ArrayVoice.Files;

namespace ArrayVoice.Host.Editor;

/// <summary>Writes 8-bit RGB. The host has no Skia, so that it needs no library beside it.</summary>
internal static class Png
{
    public static void Write(string path, Picture picture)
    {
        const byte BitsPerSample = 8, Rgb = 2;
        byte[] header = [.. BigEndian(picture.Width), .. BigEndian(picture.Height), BitsPerSample, Rgb, 0, 0, 0];
        PendingFile.WriteAllBytes(
            path, [0x89, .. "PNG\r\n\x1A\n"u8, .. Chunk("IHDR"u8, header), .. Chunk("IDAT"u8, Compress(picture)), .. Chunk("IEND"u8, [])]);
    }

    // Each sample is stored less its left neighbour, which is the format's filter 1.
    private static byte[] Compress(Picture picture)
    {
        using MemoryStream compressed = new();
        using (ZLibStream stream = new(compressed, CompressionLevel.SmallestSize))
        {
            byte[] row = [1, .. new byte[3 * picture.Width]];
            for (int y = 0; y < picture.Height; y++)
            {
                ReadOnlySpan<byte> pixels = picture.Pixels.Span[(4 * y * picture.Width)..];
                for (int i = 0; i < 3 * picture.Width; i++)
                {
                    int source = i / 3 * 4 + 2 - i % 3;
                    row[1 + i] = (byte)(pixels[source] - (i < 3 ? 0 : pixels[source - 4]));
                }

                stream.Write(row);
            }
        }

        return compressed.ToArray();
    }

    private static byte[] Chunk(ReadOnlySpan<byte> type, byte[] data)
    {
        byte[] body = [.. type, .. data];
        return [.. BigEndian(data.Length), .. body, .. BigEndian((int)Crc32(body))];
    }

    private static uint Crc32(byte[] bytes)
    {
        uint remainder = uint.MaxValue;
        foreach (byte next in bytes)
        {
            remainder ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = remainder >> 1 ^ (remainder & 1) * 0xEDB88320;
            }
        }

        return ~remainder;
    }

    private static byte[] BigEndian(int value)
    {
        byte[] bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
