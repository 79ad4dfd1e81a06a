using ArrayVoice.Dsp;
using ArrayVoice.Reference;

namespace ArrayVoice.Tests.Core.Adaptive;

public unsafe class HermitianTests
{
    public static TheoryData<int> Sizes => [.. Enumerable.Range(1, FrameLayout.MaximumMicrophones)];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void EveryKernelAgreesWithMatrixAlgebra(int size)
    {
        using Arena arena = new();
        Draws draws = new(size);
        int lane = size % Wide.Lanes, triangle = Hermitian.Triangle(size);
        WideComplex* packed = arena.Allocate<WideComplex>(triangle);
        WideComplex* wideX = arena.Allocate<WideComplex>(size), result = arena.Allocate<WideComplex>(size);
        ComplexMatrix a = Accumulate(packed, wideX, size, lane, draws);
        ComplexVector x = Lane.Read(wideX, size, lane);
        WideFloat loading = draws.Lanes(0.1, 1);
        Comparison comparison = new();

        ComplexVector lowerRows = ComplexVector.Build.DenseOfEnumerable(a.EnumerateRows().SelectMany((row, i) => row.Take(i + 1)));
        comparison.Add("accumulated", lowerRows, Lane.Read(packed, triangle, lane));
        comparison.Add("trace", a.Trace(), Hermitian.Trace(packed, size)[lane]);

        draws.Fill(result, size);
        Hermitian.Multiply(packed, wideX, result, size);
        comparison.Add("product", a * x, Lane.Read(result, size, lane));

        ComplexMatrix loaded = Formulas.Loaded(a, loading[lane]);
        Hermitian.Factorise(packed, loading, size);
        Hermitian.SolveLower(packed, wideX, result, size);
        comparison.Add("whitened", Formulas.Whitener(loaded) * x, Lane.Read(result, size, lane));

        Hermitian.SolveLower(packed, wideX, wideX, size);
        Hermitian.SolveUpper(packed, wideX, size);
        comparison.Add("solved in place", loaded.Solve(x), Lane.Read(wideX, size, lane));
        comparison.AssertAgreement(100);
    }

    [Fact]
    public void LoadingMakesAMatrixOfRankOneSolvable()
    {
        const int Size = FrameLayout.MaximumMicrophones;
        const float Loading = Beamformer.Loading;
        using Arena arena = new();
        WideComplex* matrix = arena.Allocate<WideComplex>(Hermitian.Triangle(Size)), x = arena.Allocate<WideComplex>(Size);
        new Draws(1).Fill(x, Size);
        WideFloat energy = WideComplex.Energy(x, Size);
        Hermitian.Accumulate(matrix, WideFloat.Zero, WideFloat.One, x, Size);
        Hermitian.Factorise(matrix, Wide.Of(Loading), Size);
        Hermitian.SolveLower(matrix, x, x, Size);

        // xᴴ(xxᴴ + εI)⁻¹x = |x|² / (|x|² + ε)
        WideFloat expected = energy / (energy + Wide.Of(Loading)), actual = WideComplex.Energy(x, Size);
        Assert.All(Enumerable.Range(0, Wide.Lanes), lane => Assert.Equal(expected[lane], actual[lane], 1e-4));
    }

    private static ComplexMatrix Accumulate(WideComplex* packed, WideComplex* x, int size, int lane, Draws draws)
    {
        ComplexMatrix sum = ComplexMatrix.Build.Dense(size, size);
        for (int i = 0; i < 2 * size; i++)
        {
            WideFloat keep = draws.Lanes(0.9, 1), weight = draws.Lanes(0.1, 1);
            draws.Fill(x, size);
            Hermitian.Accumulate(packed, keep, weight, x, size);
            sum = sum * keep[lane] + Formulas.Outer(Lane.Read(x, size, lane)) * weight[lane];
        }

        return sum;
    }
}
