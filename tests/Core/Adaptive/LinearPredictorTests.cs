using ArrayVoice.Dsp;
using ArrayVoice.Reference;

namespace ArrayVoice.Tests.Core.Adaptive;

public unsafe class LinearPredictorTests
{
    [Theory]
    [InlineData(1, 1, 50)]
    [InlineData(20, 2, 200)]
    [InlineData(30, 5, 200)]
    [InlineData(32, 16, 200)]
    [InlineData(9, 3, 8000)]
    public void AgreesWithTheInverseCovarianceRecursion(int size, int outputs, int frames) =>
        Compare(size, outputs, frames, isCapped: false);

    [Theory]
    [InlineData(28, 7, 120)]
    [InlineData(36, 12, 120)]
    [InlineData(8, 2, 8000)]
    public void ForgetsNoFurtherThanItsPrior(int size, int outputs, int frames) => Compare(size, outputs, frames, isCapped: true);

    private static void Compare(int size, int outputs, int frames, bool isCapped)
    {
        using Arena arena = new();
        Draws draws = new(size);
        int lane = outputs % Wide.Lanes;
        WideComplex* r = arena.Allocate<WideComplex>(size), scratch = arena.Allocate<WideComplex>(size);
        WideComplex* y = arena.Allocate<WideComplex>(outputs), predicted = arena.Allocate<WideComplex>(outputs);
        WideFloat* diagonal = arena.Allocate<WideFloat>(size);
        float* cap = arena.Allocate<float>(size);
        double[] prior = draws.Row(size, 0.05, 1);
        for (int i = 0; i < size; i++)
        {
            (diagonal[i], cap[i]) = (Wide.Of((float)prior[i]), isCapped ? (float)prior[i] : float.MaxValue);
        }

        WideComplex* upper = arena.Allocate<WideComplex>(Hermitian.Triangle(size - 1));
        LinearPredictor product = new(size, arena.Allocate<WideComplex>((size + 1) * outputs), size + 1, upper, diagonal);
        LeastSquaresReference reference = new(prior, outputs);
        Comparison comparison = new();
        for (int frame = 0; frame < frames; frame++)
        {
            // The regressor's elements are strongly correlated. In its faint stretches, forgetting reaches the cap.
            bool isFaint = isCapped && frame % 100 is >= 40 and < 80;
            draws.Fill(r, size);
            draws.Fill(y, outputs);
            for (int i = size - 1; i >= 0; i--)
            {
                r[i] = r[i].Plus(r[0], Wide.Of(3)) * Wide.Of(isFaint ? 1e-3f : 1);
            }

            ComplexVector regressor = Lane.Read(r, size, lane), arrived = Lane.Read(y, outputs, lane);
            ComplexVector expected = reference.Predict(regressor);
            product.Predict(r, predicted, outputs);
            comparison.Add(frame < frames - 20 ? "prediction" : "last predictions", expected, Lane.Read(predicted, outputs, lane));
            for (int m = 0; m < outputs; m++)
            {
                y[m] -= predicted[m];
            }

            WideFloat variance = draws.Lanes(0.05, 2), growth = draws.Lanes(1, isFaint ? 1.5 : 1.01);
            product.Learn(r, y, outputs, variance, growth, cap, scratch);
            reference.Learn(regressor, arrived - expected, variance[lane]);
            if (isCapped)
            {
                reference.Forget(growth[lane], prior);
            }
            else
            {
                reference.Forget(growth[lane]);
            }
        }

        comparison.AssertAgreement(90);
    }
}
