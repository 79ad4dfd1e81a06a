using System.Runtime.CompilerServices;

namespace ArrayVoice.Dsp;

/// <summary>One real value per bin, with zeros on both sides so that neighbours can be read without a bounds check.</summary>
internal readonly unsafe struct BinRow(int bins, Arena arena)
{
    public const int Margin = 8;

    private readonly WideFloat* values = (WideFloat*)(arena.Allocate<float>(bins + 2 * Margin) + Margin);

    public ref WideFloat this[int group] => ref values[group];

    public Span<float> Values => new(values, bins);

    /// <summary>Each bin's upper neighbour.</summary>
    public WideFloat Above(int group) => Vector.Load((float*)(values + group) + 1);

    /// <summary>The sum over each bin and up to <see cref="Margin"/> neighbours on either side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideFloat SumAround(int group, int radius)
    {
        float* centre = (float*)(values + group);
        WideFloat sum = values[group];
        for (int distance = 1; distance <= radius; distance++)
        {
            sum += Vector.Load(centre - distance) + Vector.Load(centre + distance);
        }

        return sum;
    }
}
