namespace ArrayVoice.Dsp;

/// <summary>Walks the microphones whose bits are set, lowest first, without allocating.</summary>
internal struct MicrophoneSet(uint bits)
{
    public int Current { get; private set; }

    public static bool Has(uint set, int microphone) => (set >> microphone & 1) != 0;

    /// <summary>The set without some, unless that would leave none.</summary>
    public static uint Unless(uint set, uint without) => (set & ~without) != 0 ? set & ~without : set;

    public readonly MicrophoneSet GetEnumerator() => this;

    public bool MoveNext()
    {
        bool any = bits != 0;
        Current = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return any;
    }
}
