using System.Text;
using System.Text.Unicode;

namespace ArrayVoice.Files;

/// <summary>Reads text in whichever encoding it was saved: UTF-8, UTF-16 or UTF-32, with or without a mark, else Latin-1.</summary>
internal static class TextDecoder
{
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        return encoding.GetString(bytes).TrimStart('\uFEFF');
    }

    /// <summary>A fixed-size field, which ends at its first zero.</summary>
    public static string DecodeField(ReadOnlySpan<byte> field) =>
        Decode(field.IndexOf((byte)0) is >= 0 and int end ? field[..end] : field);
}
