using System.Runtime.InteropServices;

namespace ArrayVoice.Dsp;

/// <summary>Owns an enhancer's buffers: aligned, zeroed, and outside the garbage collector's sight.</summary>
/// <param name="touchesPages">Takes the page faults now, instead of on the audio thread.</param>
internal sealed unsafe partial class Arena(bool touchesPages = true) : IDisposable
{
    public const int CacheLineBytes = 64;

    private const int PageBytes = 4096, HugePageBytes = 2 << 20, HugePageAdvice = 14;

    // glibc maps a block this large by itself, and unmaps it when it is freed. Smaller ones would stay in the heap of whichever
    // thread made them. Pages that are never touched cost nothing.
    private const int LeastBlockBytes = 32 << 20;

    private readonly List<nint> blocks = [];
    private byte* next;
    private nuint freeBytes;

    public T* Allocate<T>(int count)
        where T : unmanaged
    {
        // The spare line keeps buffers of one size out of each other's cache sets.
        nuint bytes = ((nuint)Math.Max(count, 1) * (nuint)sizeof(T) + 2 * CacheLineBytes - 1) / CacheLineBytes * CacheLineBytes;
        if (bytes > freeBytes)
        {
            nuint blockBytes = Math.Max(bytes, LeastBlockBytes);
            next = NewBlock(blockBytes);
            freeBytes = blockBytes;
        }

        byte* buffer = next;
        for (nuint offset = 0; touchesPages && offset < bytes + PageBytes; offset += PageBytes)
        {
            buffer[Math.Min(offset, bytes - 1)] = 0;
        }

        next += bytes;
        freeBytes -= bytes;
        return (T*)buffer;
    }

    public static void Clear<T>(T* start, int count)
        where T : unmanaged => new Span<T>(start, count).Clear();

    public void Dispose()
    {
        blocks.ForEach(block => NativeMemory.Free((void*)block));
        blocks.Clear();
        freeBytes = 0;
    }

    // Huge pages take a tenth of the time to set up, and less to look up. Where they are refused, the usual ones serve.
    private byte* NewBlock(nuint bytes)
    {
        blocks.Add((nint)NativeMemory.AllocZeroed(bytes + HugePageBytes));
        byte* block = (byte*)(blocks[^1] + HugePageBytes - 1 & -HugePageBytes);
        _ = OperatingSystem.IsLinux() ? Advise(block, bytes, HugePageAdvice) : 0;
        return block;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint bytes, int advice);
}
