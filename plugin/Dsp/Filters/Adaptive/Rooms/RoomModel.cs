using System.Runtime.CompilerServices;

namespace ArrayVoice.Dsp;

/// <summary>
/// What Hold keeps, as plain floats: the prediction filters, the beamformer's covariances and the running levels.
/// Each value is stored as a row over its bins, so that a model does not depend on the build's lane count.
/// Saved projects hold this layout: a change needs a new state version and a migration.
/// </summary>
internal sealed unsafe class RoomModel(FrameLayout layout, Dereverberator dereverberator, Beamformer beamformer, BinLevels* levels)
{
    // A group's values lie a row apart, too far for the CPU to fetch them ahead by itself.
    private const int PrefetchRows = 16;

    private static int LevelRows => sizeof(BinLevels) / sizeof(WideFloat);

    public int Length(int microphones) =>
        FilterRows(microphones) * Positions.Bins + (BeamformerRows(microphones) + LevelRows) * layout.EnhancedBins;

    public void Export(int microphones, Span<float> model)
    {
        for (int group = 0; group < layout.EnhancedGroups; group++)
        {
            Export(group, microphones, model);
        }
    }

    public void Export(int group, int microphones, Span<float> model) => Transfer(group, microphones, model, export: true);

    public void Import(int group, int microphones, Span<float> model) => Transfer(group, microphones, model, export: false);

    /// <summary>The microphones that were left out all the time that a model was learned: it predicts nothing of them.</summary>
    public static uint Unheard(int microphones, ReadOnlySpan<float> model)
    {
        int length = FilterRows(microphones) / microphones * Positions.Bins;
        uint unheard = 0;
        for (int m = 0; m < microphones; m++)
        {
            unheard |= model.Slice(m * length, length).ContainsAnyExcept(0) ? 0 : 1u << m;
        }

        return unheard == (1u << microphones) - 1 ? 0 : unheard;
    }

    /// <summary>One coefficient of a stored model's prediction filters, counted by output and then by regressor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideComplex Coefficient(float* model, int index, int group)
    {
        float* real = model + 2 * index * Positions.Bins + group * Wide.Lanes;
        return new(Vector.Load(real), Vector.Load(real + Positions.Bins));
    }

    /// <summary>A stored model's speech or noise covariance of two microphones, of which the first has the lower number.</summary>
    public (WideFloat First, WideFloat Other, WideComplex Cross) Pair(
        ReadOnlySpan<float> model, int microphones, int group, int first, int other, bool ofSpeech)
    {
        int bins = layout.EnhancedBins, start = FilterRows(microphones) * Positions.Bins + group * Wide.Lanes;
        ReadOnlySpan<float> matrix = model[(start + (ofSpeech ? 2 * Hermitian.Triangle(microphones) * bins : 0))..];
        int Real(int row, int column) => 2 * (Hermitian.Triangle(row) + column) * bins;
        return (new(matrix[Real(first, first)..]), new(matrix[Real(other, other)..]),
            new(new(matrix[Real(other, first)..]), new(matrix[(Real(other, first) + bins)..])));
    }

    public void TakeRoomFrom(RoomModel other, int microphones) => other.Filters(microphones).CopyTo(Filters(microphones));

    private static int FilterRows(int microphones) => 2 * Dereverberator.FilterVectors(microphones);

    private static int BeamformerRows(int microphones) => 2 * Beamformer.HeldVectors(microphones);

    private Span<WideComplex> Filters(int microphones) =>
        new(dereverberator.Filter(0, microphones), Positions.Groups * Dereverberator.FilterVectors(microphones));

    // Every address follows from the count alone, so a reader that races with a change of count stays inside the buffers.
    private void Transfer(int group, int microphones, Span<float> model, bool export)
    {
        int filterLength = FilterRows(microphones) * Positions.Bins;
        int beamformerLength = BeamformerRows(microphones) * layout.EnhancedBins;
        if (group < Positions.Groups)
        {
            Transfer((WideFloat*)dereverberator.Filter(group, microphones), FilterRows(microphones), model, Positions.Bins);
        }

        Transfer((WideFloat*)beamformer.State(group, microphones), BeamformerRows(microphones), model[filterLength..], layout.EnhancedBins);
        Transfer((WideFloat*)(levels + group), LevelRows, model[(filterLength + beamformerLength)..], layout.EnhancedBins);

        void Transfer(WideFloat* live, int rows, Span<float> stored, int bins)
        {
            for (int row = 0; row < rows; row++)
            {
                Wide.Prefetch((float*)Unsafe.AsPointer(ref stored[group * Wide.Lanes]) + (row + PrefetchRows) * bins);
                Span<float> lanes = stored.Slice(row * bins + group * Wide.Lanes, Wide.Lanes);
                if (export)
                {
                    live[row].CopyTo(lanes);
                }
                else
                {
                    live[row] = new WideFloat(lanes);
                }
            }
        }
    }
}
