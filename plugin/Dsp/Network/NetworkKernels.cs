using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>The arithmetic of the network's layers, a position per lane.</summary>
internal static unsafe class NetworkKernels
{
    /// <summary>
    /// target[o] = max(least, Σ weights[i, o]·source[i] + bias[o] (+ target[o])), in tiles of four outputs by two
    /// vectors: eight sums in registers keep both FMA units busy.
    /// </summary>
    public static void Multiply(
        float* source, ReadOnlySpan<int> inputs, float* weights, float* bias, float* target, ReadOnlySpan<int> outputs,
        int width, bool accumulates, float least)
    {
        nint stride = outputs.Length;
        WideFloat floor = Of(least);
        fixed (int* firstInput = inputs, firstOutput = outputs)
        {
            int* lastInput = firstInput + inputs.Length;
            for (float* end = source + width; source < end; source += 2 * Lanes, target += 2 * Lanes)
            {
                for (nint o = 0; o < stride; o += 4)
                {
                    WideFloat a0 = Of(bias[o]), b0 = Of(bias[o + 1]), c0 = Of(bias[o + 2]), d0 = Of(bias[o + 3]);
                    WideFloat a1 = a0, b1 = b0, c1 = c0, d1 = d0;
                    float* weight = weights + o;
                    for (int* input = firstInput; input < lastInput; input++, weight += stride)
                    {
                        float* values = source + *input;
                        WideFloat low = Vector.Load(values), high = Vector.Load(values + Lanes), w = Of(weight[0]);
                        a0 = MultiplyAdd(w, low, a0);
                        a1 = MultiplyAdd(w, high, a1);
                        w = Of(weight[1]);
                        b0 = MultiplyAdd(w, low, b0);
                        b1 = MultiplyAdd(w, high, b1);
                        w = Of(weight[2]);
                        c0 = MultiplyAdd(w, low, c0);
                        c1 = MultiplyAdd(w, high, c1);
                        w = Of(weight[3]);
                        d0 = MultiplyAdd(w, low, d0);
                        d1 = MultiplyAdd(w, high, d1);
                    }

                    Store(target + firstOutput[o], a0, a1, accumulates, floor);
                    Store(target + firstOutput[o + 1], b0, b1, accumulates, floor);
                    Store(target + firstOutput[o + 2], c0, c1, accumulates, floor);
                    Store(target + firstOutput[o + 3], d0, d1, accumulates, floor);
                }
            }
        }
    }

    public static void Remember(float* block, Memory layer)
    {
        for (int channel = 0; channel < layer.Output.Count; channel++)
        {
            WideFloat* gate = (WideFloat*)(block + layer.Gates[channel]), candidate = (WideFloat*)(block + layer.Candidates[channel]);
            WideFloat* first = (WideFloat*)(block + layer.Output[channel]), end = first + layer.Output.Width / Lanes;
            for (WideFloat* state = first; state < end; state++)
            {
                *state = Approach(*state, *candidate++, FastMath.Sigmoid(*gate++));
            }
        }
    }

    /// <summary>band = scale·Σ its bins</summary>
    public static void SumBands(float* block, Planes bins, Planes bands, float scale)
    {
        // Row r of a transposed tile starts at band r; summing the tile's columns gives one band per lane.
        int vectorsPerBand = NetworkGraph.BinsPerBand / Lanes;
        int* rows = stackalloc int[Lanes];
        for (int row = 0; row < Lanes; row++)
        {
            rows[row] = row * vectorsPerBand;
        }

        WideFloat* columns = stackalloc WideFloat[NetworkGraph.BinsPerBand];
        for (int channel = 0; channel < bins.Count; channel++)
        {
            WideFloat* source = (WideFloat*)(block + bins[channel]), target = (WideFloat*)(block + bands[channel]);
            for (WideFloat* end = target + NetworkGraph.Bands / Lanes; target < end; target++, source += NetworkGraph.BinsPerBand)
            {
                for (int part = 0; part < vectorsPerBand; part++)
                {
                    Transpose(source + part, rows, columns + part * Lanes);
                }

                WideFloat lower = columns[0] + columns[1] + (columns[2] + columns[3]);
                *target = (lower + (columns[4] + columns[5] + (columns[6] + columns[7]))) * scale;
            }
        }
    }

    /// <summary>bin = its band</summary>
    public static void Spread(float* block, Planes bands, Planes bins)
    {
        for (int channel = 0; channel < bins.Count; channel++)
        {
            float* source = block + bands[channel];
            WideFloat* target = (WideFloat*)(block + bins[channel]);
            for (nuint group = 0; group < (nuint)(NetworkGraph.Bins / Lanes); group++)
            {
                target[group] = Of(source[group * (nuint)Lanes / NetworkGraph.BinsPerBand]);
            }
        }
    }

    public static float Mean(float* values, int width)
    {
        WideFloat sum = WideFloat.Zero;
        for (int i = 0; i < width; i += Lanes)
        {
            sum += Vector.Load(values + i);
        }

        return Vector.Sum(sum) / width;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(float* target, WideFloat low, WideFloat high, bool accumulates, WideFloat floor)
    {
        if (accumulates)
        {
            low += Vector.Load(target);
            high += Vector.Load(target + Lanes);
        }

        Max(low, floor).Store(target);
        Max(high, floor).Store(target + Lanes);
    }
}
