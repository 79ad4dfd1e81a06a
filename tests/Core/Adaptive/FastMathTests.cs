using ArrayVoice.Dsp;
using ArrayVoice.Reference;

namespace ArrayVoice.Tests.Core.Adaptive;

public class FastMathTests
{
    [Fact]
    public void Log2IsWithinAThousandth() =>
        Assert.InRange(LargestError(FastMath.Log2, Sweep(-126, 127).Select(double.Exp2), (x, y) => y - Math.Log2(x)), 0, 0.001);

    [Fact]
    public void Exp2IsWithinTwoTenThousandths() =>
        Assert.InRange(LargestError(FastMath.Exp2, Sweep(-100, 100), (x, y) => y / double.Exp2(x) - 1), 0, 0.0002);

    /// <summary>The sigmoid's slope by its exponential's relative error is at most a quarter.</summary>
    [Fact]
    public void SigmoidIsWithinAQuarterOfThat() =>
        Assert.InRange(LargestError(FastMath.Sigmoid, Sweep(-100, 100), (x, y) => y - Formulas.Sigmoid(x)), 0, 0.00005);

    [Theory]
    [InlineData(101f)]
    [InlineData(float.MaxValue)]
    [InlineData(float.PositiveInfinity)]
    public void HugeArgumentsSaturate(float x)
    {
        Assert.Equal(float.Exp2(100), FastMath.Exp2(Wide.Of(x))[0]);
        Assert.Equal(float.Exp2(-100), FastMath.Exp2(Wide.Of(-x))[0]);
        Assert.Equal(1, FastMath.Sigmoid(Wide.Of(x))[0]);
        Assert.InRange(FastMath.Sigmoid(Wide.Of(-x))[0], 0, 1e-29f);
    }

    /// <summary>The features take the logarithm of powers that may be zero.</summary>
    [Fact]
    public void Log2OfZeroIsFinite() => Assert.Equal(-127, FastMath.Log2(WideFloat.Zero)[0]);

    private static IEnumerable<double> Sweep(double from, double to) =>
        Enumerable.Range(0, 1 << 17).Select(i => double.Lerp(from, to, i / ((1 << 17) - 1.0)));

    private static double LargestError(Func<WideFloat, WideFloat> function, IEnumerable<double> sweep, Func<double, double, double> error)
    {
        double largest = 0;
        foreach (float[] x in sweep.Select(value => (float)value).Chunk(Wide.Lanes))
        {
            WideFloat y = function(new WideFloat(x));
            for (int lane = 0; lane < Wide.Lanes; lane++)
            {
                largest = Math.Max(largest, Math.Abs(error(x[lane], y[lane])));
            }
        }

        return largest;
    }
}
