using System.Runtime.InteropServices;

namespace ArrayVoice.Host.Vst3;

/// <summary>An IBStream in memory, for a plugin's state.</summary>
internal sealed unsafe class ByteStream : NativeObject, IDisposable
{
    private static readonly IBStream.Methods* StreamTable = Table(new IBStream.Methods
    {
        Unknown = UnknownMethods,
        Read = &Read,
        Write = &Write,
        Seek = &Seek,
        Tell = &Tell,
    });

    private readonly MemoryStream bytes = new();

    public ByteStream(ReadOnlySpan<byte> content, int position = 0)
    {
        bytes.Write(content);
        bytes.Position = position;
        Expose<IBStream>(StreamTable);
    }

    public IBStream* Pointer => As<IBStream>();

    /// <summary>The most that one call moves. Hosts may move less than they are asked to.</summary>
    public int MaxTransferBytes { get; init; } = int.MaxValue;

    public byte[] ToArray() => bytes.ToArray();

    public void Dispose() => Release();

    protected override void OnLastRelease() => bytes.Dispose();

    private static int Report<T>(T value, T* target)
        where T : unmanaged
    {
        if (target != null)
        {
            *target = value;
        }

        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int Read(void* self, void* buffer, int count, int* read)
    {
        ByteStream stream = From<ByteStream>(self);
        return Report(stream.bytes.Read(new Span<byte>(buffer, Math.Clamp(count, 0, stream.MaxTransferBytes))), read);
    }

    [UnmanagedCallersOnly]
    private static int Write(void* self, void* buffer, int count, int* written)
    {
        ByteStream stream = From<ByteStream>(self);
        count = Math.Clamp(count, 0, stream.MaxTransferBytes);
        stream.bytes.Write(new ReadOnlySpan<byte>(buffer, count));
        return Report(count, written);
    }

    [UnmanagedCallersOnly]
    private static int Seek(void* self, long offset, SeekOrigin origin, long* position)
    {
        MemoryStream bytes = From<ByteStream>(self).bytes;
        long target = offset + origin switch { SeekOrigin.Current => bytes.Position, SeekOrigin.End => bytes.Length, _ => 0 };
        return target is >= 0 and <= int.MaxValue ? Report(bytes.Position = target, position) : Result.InvalidArgument;
    }

    [UnmanagedCallersOnly]
    private static int Tell(void* self, long* position) => Report(From<ByteStream>(self).bytes.Position, position);
}
