namespace ArrayVoice.Dsp;

/// <summary>The neighbouring groups of bins that one step of a task works on. A step for each would cost as much as light work.</summary>
/// <param name="step">The step's number.</param>
/// <param name="groups">How many groups the whole task has.</param>
internal struct GroupRun(int step, int groups)
{
    public const int Length = 8;

    private readonly int end = Math.Min((step + 1) * Length, groups);

    public int Current { get; private set; } = step * Length - 1;

    public static int Steps(int groups) => (groups + Length - 1) / Length;

    public readonly GroupRun GetEnumerator() => this;

    public bool MoveNext() => ++Current < end;
}
