using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// y = W·x + b, with 8-bit weights and a scale for each row. Each weight is used once in a run, so the time goes into fetching
/// them. x is rounded to 14 bits, and the sums are exact.
/// </summary>
internal sealed unsafe class ByteMatrix
{
    /// <summary>Inputs and outputs come in multiples of this.</summary>
    public const int SizeStep = 32;

    private const float LargestInput = 8191;

    // The weights do not fit a core's cache, so they are asked for this far ahead.
    private const int PrefetchBytes = 4096;

    // A tile has four vectors of rows. Within it, each row's weights for two inputs lie side by side, pair after pair.
    private readonly sbyte[] tiles;
    private readonly float[] scales;
    private readonly float[] biases;

    /// <summary>Reads NAME.weight, row by row, NAME.scale and NAME.bias.</summary>
    public ByteMatrix(ModelFile file, string name, int inputs, int outputs)
    {
        (Inputs, Outputs) = (inputs, outputs);
        ReadOnlySpan<sbyte> rows = file.Bytes($"{name}.weight", outputs, inputs);
        (scales, biases) = (file.Floats($"{name}.scale", outputs), file.Floats($"{name}.bias", outputs));
        tiles = new sbyte[rows.Length];
        for (int row = 0; row < outputs; row++)
        {
            int start = row / TileRows * TileRows * inputs + row % TileRows * 2;
            for (int input = 0; input < inputs; input += 2)
            {
                (tiles[start + input * TileRows], tiles[start + input * TileRows + 1]) =
                    (rows[row * inputs + input], rows[row * inputs + input + 1]);
            }
        }
    }

    public int Inputs { get; }

    public int Outputs { get; }

    private static int TileRows => 4 * Lanes;

    public void Multiply(float* x, float* y)
    {
        int* pairs = stackalloc int[Inputs / 2];
        WideFloat step = Of(Round(x, (short*)pairs));
        fixed (sbyte* first = tiles)
        fixed (float* scale = scales, bias = biases)
        {
            for (nint row = 0; row < Outputs; row += TileRows)
            {
                sbyte* tile = first + row * Inputs;
                (Vector<int> a, Vector<int> b, Vector<int> c, Vector<int> d) = Has512 ? SumTile512(tile, pairs) : SumTile(tile, pairs);
                Finish(a, step, scale, bias, y, row);
                Finish(b, step, scale, bias, y, row + Lanes);
                Finish(c, step, scale, bias, y, row + 2 * Lanes);
                Finish(d, step, scale, bias, y, row + 3 * Lanes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<int>, Vector<int>, Vector<int>, Vector<int>) SumTile(sbyte* weights, int* pairs)
    {
        Vector<int> a = default, b = default, c = default, d = default;
        for (int* pair = pairs, end = pairs + Inputs / 2; pair < end; pair++, weights += 2 * TileRows)
        {
            Vector<short> both = Vector.AsVectorInt16(new Vector<int>(*pair));
            Prefetch(weights + PrefetchBytes);
            a += SumProducts(weights, both);
            b += SumProducts(weights + 2 * Lanes, both);
            c += SumProducts(weights + 4 * Lanes, both);
            d += SumProducts(weights + 6 * Lanes, both);
        }

        return (a, b, c, d);
    }

    // Two pairs at a time, so that no sum waits for the one before.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<int>, Vector<int>, Vector<int>, Vector<int>) SumTile512(sbyte* weights, int* pairs)
    {
        Vector512<int> low = default, high = default, nextLow = default, nextHigh = default;
        for (int* pair = pairs, end = pairs + Inputs / 2; pair < end; pair += 2, weights += 4 * TileRows)
        {
            Vector512<short> both = Vector512.Create(pair[0]).AsInt16(), next = Vector512.Create(pair[1]).AsInt16();
            Prefetch(weights + PrefetchBytes);
            Prefetch(weights + PrefetchBytes + Arena.CacheLineBytes);
            low += SumProducts(weights, both);
            high += SumProducts(weights + TileRows, both);
            nextLow += SumProducts(weights + 2 * TileRows, next);
            nextHigh += SumProducts(weights + 3 * TileRows, next);
        }

        (low, high) = (low + nextLow, high + nextHigh);
        return (low.GetLower().AsVector(), low.GetUpper().AsVector(), high.GetLower().AsVector(), high.GetUpper().AsVector());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> SumProducts(sbyte* weights, Vector512<short> x) =>
        Avx512BW.MultiplyAddAdjacent(Avx512BW.ConvertToVector512Int16(Vector256.Load(weights)), x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(Vector<int> sum, WideFloat step, float* scale, float* bias, float* y, nint row) =>
        MultiplyAdd(Vector.ConvertToSingle(sum) * step, Vector.Load(scale + row), Vector.Load(bias + row)).Store(y + row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> SumProducts(sbyte* weights, Vector<short> x) => Wide.SumProducts(
        Avx2.IsSupported && Lanes == 8
            ? Avx2.ConvertToVector256Int16(weights).AsVector()
            : Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(long*)weights).AsSByte()).AsVector(),
        x);

    // Returns what one step of the rounded values stands for.
    private float Round(float* x, short* rounded)
    {
        WideFloat peaks = Of(1e-6f);
        for (int i = 0; i < Inputs; i += Lanes)
        {
            peaks = Max(peaks, Vector.Abs(Vector.Load(x + i)));
        }

        float peak = 0;
        for (int lane = 0; lane < Lanes; lane++)
        {
            peak = float.MaxNative(peak, peaks[lane]);
        }

        WideFloat scale = Of(LargestInput / peak);
        for (int i = 0; i < Inputs; i += 2 * Lanes)
        {
            Vector.Narrow(
                Vector.ConvertToInt32Native(Vector.Load(x + i) * scale),
                Vector.ConvertToInt32Native(Vector.Load(x + i + Lanes) * scale)).Store(rounded + i);
        }

        return peak / LargestInput;
    }
}
