using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Adaptive;

/// <summary>Seeded random values for the comparisons.</summary>
internal sealed unsafe class Draws(int seed)
{
    private readonly Random random = new(seed);

    static Draws() => MathNet.Numerics.Control.UseSingleThread();

    /// <summary>Exact in single precision, so that both sides get the same number.</summary>
    public double Between(double low, double high) => (float)(low + (high - low) * random.NextDouble());

    public double[] Row(int length, double low, double high) => [.. Enumerable.Range(0, length).Select(_ => Between(low, high))];

    public WideFloat Lanes(double low, double high) => Lane.Each(_ => Between(low, high));

    public Complex Value() => new(Between(-1, 1), Between(-1, 1));

    public ComplexVector Vector(int count) => ComplexVector.Build.Dense(count, _ => Value());

    /// <summary>Other values in every lane.</summary>
    public void Fill(WideComplex* vector, int count)
    {
        for (int i = 0; i < count * 2 * Wide.Lanes; i++)
        {
            ((float*)vector)[i] = (float)Between(-1, 1);
        }
    }
}
