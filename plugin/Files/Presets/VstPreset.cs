using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace ArrayVoice.Files;

/// <summary>
/// The .vstpreset container of any VST3 plugin: a header, the states, and a list that says where each lies. The class ID is the
/// processor's, as 32 hexadecimal digits.
/// </summary>
public sealed record VstPreset(string ClassId, byte[] ComponentState, byte[]? ControllerState = null)
{
    public const string Extension = ".vstpreset";
    public const int MaxBytes = 64 << 20;
    private const int HeaderBytes = 48, ClassIdOffset = 8, ClassIdBytes = 32, ListStartBytes = 8, EntryBytes = 20;

    /// <summary>The XML that hosts' preset browsers read. It is written, not read.</summary>
    public string? MetaInfoXml { get; init; }

    public static VstPreset Read(string path) => Parse(InputFile.ReadAll(path, MaxBytes, "a preset"), path);

    public static VstPreset Parse(ReadOnlySpan<byte> bytes, string name)
    {
        if (!bytes.StartsWith("VST3"u8))
        {
            throw new FileException(name, "this is not a VST3 preset", $"Save a {Extension} file from your DAW or with --save-preset");
        }

        long listOffset = bytes.Length >= HeaderBytes ? ReadInt64LittleEndian(bytes[(ClassIdOffset + ClassIdBytes)..]) : -1;
        ReadOnlySpan<byte> listStart = Slice(bytes, listOffset, ListStartBytes, name);
        ReadOnlySpan<byte> entries =
            Slice(bytes, listOffset + ListStartBytes, (long)ReadInt32LittleEndian(listStart[4..]) * EntryBytes, name);
        byte[]? component = null, controller = null;
        for (; listStart.StartsWith("List"u8) && !entries.IsEmpty; entries = entries[EntryBytes..])
        {
            ReadOnlySpan<byte> body = Slice(bytes, ReadInt64LittleEndian(entries[4..]), ReadInt64LittleEndian(entries[12..]), name);
            component ??= entries.StartsWith("Comp"u8) ? body.ToArray() : null;
            controller ??= entries.StartsWith("Cont"u8) ? body.ToArray() : null;
        }

        string classId = Encoding.ASCII.GetString(bytes.Slice(ClassIdOffset, ClassIdBytes)).ToUpperInvariant();
        return new VstPreset(classId, component ?? throw Damaged(name), controller);
    }

    public void Write(string path, bool replace = true) => PendingFile.WriteAllBytes(path, ToBytes(), replace);

    public byte[] ToBytes()
    {
        if (ClassId.Length != ClassIdBytes || !ClassId.All(char.IsAsciiHexDigit))
        {
            throw new InvalidOperationException($"\"{ClassId}\" is not {ClassIdBytes} hexadecimal digits.");
        }

        byte[]? metaInfo = MetaInfoXml is null ? null : Encoding.UTF8.GetBytes(MetaInfoXml);
        (string Id, byte[]? Body)[] offered = [("Comp", ComponentState), ("Cont", ControllerState), ("Info", metaInfo)];
        WavChunk[] chunks = [.. offered.Where(chunk => chunk.Body is not null).Select(chunk => new WavChunk(chunk.Id, chunk.Body!))];

        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        writer.Write("VST3"u8);
        writer.Write(1);
        writer.Write(Encoding.ASCII.GetBytes(ClassId));
        writer.Write(HeaderBytes + chunks.Sum(chunk => chunk.Body.LongLength));
        Array.ForEach(chunks, chunk => writer.Write(chunk.Body));
        writer.Write("List"u8);
        writer.Write(chunks.Length);
        long offset = HeaderBytes;
        foreach ((string id, byte[] body) in chunks)
        {
            writer.Write(Encoding.ASCII.GetBytes(id));
            writer.Write(offset);
            writer.Write(body.LongLength);
            offset += body.Length;
        }

        return bytes.ToArray();
    }

    private static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> bytes, long offset, long length, string name) =>
        offset >= HeaderBytes && length >= 0 && length <= bytes.Length - offset
            ? bytes.Slice((int)offset, (int)length)
            : throw Damaged(name);

    private static FileException Damaged(string name) => new(name, "the preset is damaged or cut short", "Save it again");
}
