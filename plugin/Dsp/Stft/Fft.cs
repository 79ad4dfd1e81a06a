using System.Runtime.CompilerServices;

namespace ArrayVoice.Dsp;

/// <summary>
/// A complex forward FFT on SIMD lanes, for multiples of 64 with no prime factor above 5. NWaves' FFT is scalar and
/// takes powers of two only, which cannot give a 32 ms frame at 44.1 or 48 kHz.
/// </summary>
/// <remarks>
/// Radix-2 passes split the input into one sub-transform per lane. After a transpose, Stockham passes run all of
/// them at once and leave the result in natural order.
/// </remarks>
internal sealed unsafe class Fft
{
    public const int SizeStep = 64;

    private readonly int vectors;
    private readonly int[] radices;
    private readonly WideComplex* splitTwiddles;
    private readonly float* passTwiddles;
    private readonly int* rowOffsets;
    private WideFloat* data;
    private WideFloat* spare;

    public Fft(int size, Arena arena)
    {
        vectors = size / Wide.Lanes;
        radices = [.. Factorise(vectors)];
        data = arena.Allocate<WideFloat>(2 * vectors);
        spare = arena.Allocate<WideFloat>(2 * vectors);

        rowOffsets = arena.Allocate<int>(Wide.Lanes);
        for (int lane = 0; lane < Wide.Lanes; lane++)
        {
            for (int bit = 1, mirrored = Wide.Lanes / 2; mirrored > 0; bit *= 2, mirrored /= 2)
            {
                rowOffsets[lane] += (lane & bit) == 0 ? 0 : mirrored * vectors / Wide.Lanes;
            }
        }

        WideComplex* split = splitTwiddles = arena.Allocate<WideComplex>(vectors);
        for (int half = vectors / 2; half >= vectors / Wide.Lanes; split += half, half /= 2)
        {
            for (int i = 0; i < half * Wide.Lanes; i++)
            {
                float* lane = (float*)(split + i / Wide.Lanes) + i % Wide.Lanes;
                (lane[0], lane[Wide.Lanes]) = Root(i, 2 * half * Wide.Lanes);
            }
        }

        float* pass = passTwiddles = arena.Allocate<float>(2 * vectors);
        int length = vectors;
        foreach (int radix in radices)
        {
            for (int p = 0; p < length / radix; p++)
            {
                for (int k = 1; k < radix; k++, pass += 2)
                {
                    (pass[0], pass[1]) = Root(p * k, length);
                }
            }

            length /= radix;
        }
    }

    /// <summary>The input before <see cref="Transform"/> and the output after it; read the pointer again afterward.</summary>
    public float* Re => (float*)data;

    public float* Im => (float*)(data + vectors);

    public static bool Supports(int size) => size % SizeStep == 0 && Factorise(size).Aggregate(1, (a, b) => a * b) == size;

    public void Transform()
    {
        SplitIntoLanes();
        float* twiddles = passTwiddles;
        int count = vectors, stride = 1;
        foreach (int radix in radices)
        {
            Swap();
            count /= radix;
            switch (radix)
            {
                case 2: Pass<Radix2>(count, stride, twiddles); break;
                case 3: Pass<Radix3>(count, stride, twiddles); break;
                case 4: Pass<Radix4>(count, stride, twiddles); break;
                default: Pass<Radix5>(count, stride, twiddles); break;
            }

            twiddles += 2 * count * (radix - 1);
            stride *= radix;
        }

        Swap();
    }

    private static (float Re, float Im) Root(int power, int order) =>
        ((float)double.CosPi(2.0 * power / order), (float)-double.SinPi(2.0 * power / order));

    private static IEnumerable<int> Factorise(int size)
    {
        foreach (int radix in (int[])[4, 2, 3, 5])
        {
            for (; size % radix == 0; size /= radix)
            {
                yield return radix;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Split(WideFloat* low, WideFloat* high, nint imaginary, WideComplex a, WideComplex b, WideComplex twiddle)
    {
        WideComplex turned = (a - b) * twiddle;
        (low[0], low[imaginary], high[0], high[imaginary]) = (a.Re + b.Re, a.Im + b.Im, turned.Re, turned.Im);
    }

    private void Swap()
    {
        WideFloat* previous = data;
        data = spare;
        spare = previous;
    }

    // The radix-2 passes begin with two in one, which saves loads and stores.
    private void SplitIntoLanes()
    {
        nint n = vectors, half = n / 2;
        WideComplex* twiddles = splitTwiddles;
        for (nint quarter = n / 4, i = 0; i < quarter; i++)
        {
            WideFloat* first = data + i, second = first + quarter, third = first + half, fourth = third + quarter;
            WideComplex a = new(first[0], first[n]), b = new(second[0], second[n]);
            WideComplex c = new(third[0], third[n]), d = new(fourth[0], fourth[n]);
            Split(first, second, n, a + c, b + d, twiddles[half + i]);
            Split(third, fourth, n, (a - c) * twiddles[i], (b - d) * twiddles[quarter + i], twiddles[half + i]);
        }

        twiddles += half + n / 4;
        for (half = n / 8; half >= n / Wide.Lanes; twiddles += half, half /= 2)
        {
            for (WideFloat* start = data, end = data + n; start < end; start += 2 * half)
            {
                WideFloat* low = start, high = start + half;
                for (WideComplex* twiddle = twiddles, last = twiddles + half; twiddle < last; twiddle++, low++, high++)
                {
                    Split(low, high, n, new(low[0], low[n]), new(high[0], high[n]), *twiddle);
                }
            }
        }

        for (int block = 0; block < n / Wide.Lanes; block++)
        {
            Wide.Transpose(data + block, rowOffsets, spare + block * Wide.Lanes);
            Wide.Transpose(data + n + block, rowOffsets, spare + n + block * Wide.Lanes);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Pass<TButterfly>(int count, int stride, float* twiddles)
        where TButterfly : struct, IButterfly
    {
        nint imaginary = vectors * sizeof(WideFloat), outStep = stride * sizeof(WideFloat), inStep = count * outStep;
        byte* from = (byte*)data, to = (byte*)spare;
        for (int p = 0; p < count; p++, to += (TButterfly.Radix - 1) * outStep, twiddles += 2 * (TButterfly.Radix - 1))
        {
            for (byte* end = from + outStep; from < end; from += sizeof(WideFloat), to += sizeof(WideFloat))
            {
                TButterfly.Apply(new Legs(from, inStep, to, outStep, imaginary, twiddles));
            }
        }
    }
}
