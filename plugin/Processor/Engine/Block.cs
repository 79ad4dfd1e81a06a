namespace ArrayVoice.Processor;

/// <summary>A place in some channels' buffers. The list may be null, and so may any channel in it.</summary>
internal readonly unsafe ref struct Block(float** pointers, int channels, int offset)
{
    public float** Pointers { get; } = pointers;

    public int Channels { get; } = channels;

    public int Offset { get; } = offset;

    /// <summary>Of outputs: whether the voice belongs in the first alone, as in W of an ambisonic bus.</summary>
    public bool HasOneVoice { get; init; }

    public bool Has(int channel) => Pointers != null && channel >= 0 && channel < Channels && Pointers[channel] != null;
}
