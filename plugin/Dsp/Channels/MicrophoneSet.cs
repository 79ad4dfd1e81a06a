namespace ArrayVoice.Dsp;

/// <summary>Walks the microphones whose bits are set, lowest first, without allocating.</summary>
internal struct MicrophoneSet(uint bits)
{
    public int Current { get; private set; }

    public static bool Has(uint set, int microphone) => (set >> microphone & 1) != 0;

    /// <summary>The set without some, unless that would leave none.</summary>
    public static uint Unless(uint set, uint without) => (set & ~without) != 0 ? set & ~without : set;

    /// <summary>The member with the greatest value; −1 if there is none.</summary>
    public static int Greatest(uint set, ReadOnlySpan<float> values)
    {
        int greatest = -1;
        foreach (int m in new MicrophoneSet(set))
        {
            greatest = greatest < 0 || values[m] > values[greatest] ? m : greatest;
        }

        return greatest;
    }

    public readonly MicrophoneSet GetEnumerator() => this;

    public bool MoveNext()
    {
        bool any = bits != 0;
        Current = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return any;
    }
}
