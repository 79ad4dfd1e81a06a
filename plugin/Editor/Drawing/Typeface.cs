using System.Buffers.Binary;

namespace ArrayVoice.Editor;

/// <summary>An embedded font, with the pairs of its "kern" table: Skia alone does not kern.</summary>
internal sealed class Typeface
{
    private const uint KernTag = 0x6B65726E;
    private const int PairCountOffset = 10, FirstPairOffset = 18, PairBytes = 6;

    private readonly Dictionary<uint, float> kerningEms = [];

    public Typeface(string name)
    {
        using Stream stream = typeof(Typeface).Assembly.GetManifestResourceStream(name)!;
        using SKData data = SKData.Create(stream);
        Skia = SKTypeface.FromData(data) ?? throw new InvalidOperationException($"The system cannot read the font {name}.");
        if (Skia.TryGetTableData(KernTag, out byte[] table))
        {
            for (int i = 0; i < BinaryPrimitives.ReadUInt16BigEndian(table.AsSpan(PairCountOffset)); i++)
            {
                ReadOnlySpan<byte> pair = table.AsSpan(FirstPairOffset + i * PairBytes);
                float units = BinaryPrimitives.ReadInt16BigEndian(pair[4..]);
                kerningEms[BinaryPrimitives.ReadUInt32BigEndian(pair)] = units / Skia.UnitsPerEm;
            }
        }
    }

    public SKTypeface Skia { get; }

    /// <summary>In ems.</summary>
    public float Kerning(ushort leftGlyph, ushort rightGlyph) => kerningEms.GetValueOrDefault((uint)leftGlyph << 16 | rightGlyph);
}
