using System.Runtime.InteropServices;

namespace ArrayVoice.Dsp;

/// <summary>Owns an enhancer's buffers: aligned, zeroed, and outside the garbage collector's sight.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int CacheLineBytes = 64;

    private readonly List<nint> blocks = [];

    public T* Allocate<T>(int count)
        where T : unmanaged
    {
        nuint bytes = (nuint)Math.Max(count, 1) * (nuint)sizeof(T);
        void* block = NativeMemory.AlignedAlloc(bytes, CacheLineBytes);
        blocks.Add((nint)block);

        // Writing now also takes the page faults here instead of on the audio thread.
        NativeMemory.Clear(block, bytes);
        return (T*)block;
    }

    public static void Clear<T>(T* start, int count)
        where T : unmanaged => new Span<T>(start, count).Clear();

    public void Dispose()
    {
        blocks.ForEach(block => NativeMemory.AlignedFree((void*)block));
        blocks.Clear();
    }
}
