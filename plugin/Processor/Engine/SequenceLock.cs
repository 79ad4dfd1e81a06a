namespace ArrayVoice.Processor;

/// <summary>Lets one writer go on without ever waiting. A reader that overlapped a write is told so, and reads again.</summary>
internal struct SequenceLock
{
    private int version;

    public void BeginWrite() => Interlocked.Increment(ref version);

    public void EndWrite() => Interlocked.Increment(ref version);

    public int BeginRead() => Volatile.Read(ref version);

    /// <summary>Whether what was read since <see cref="BeginRead"/> is whole.</summary>
    public bool EndRead(int begun)
    {
        Interlocked.MemoryBarrier();
        return begun % 2 == 0 && begun == Volatile.Read(ref version);
    }
}
