using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Adaptive;

/// <summary>Carries values between SIMD lanes and the references' doubles.</summary>
internal static unsafe class Lane
{
    public static Complex Read(WideComplex value, int lane) => new(value.Re[lane], value.Im[lane]);

    public static ComplexVector Read(WideComplex* vector, int count, int lane) =>
        ComplexVector.Build.Dense(count, i => Read(vector[i], lane));

    public static void Write(WideComplex* vector, int lane, ComplexVector values)
    {
        for (int i = 0; i < values.Count; i++)
        {
            ((float*)&vector[i].Re)[lane] = (float)values[i].Real;
            ((float*)&vector[i].Im)[lane] = (float)values[i].Imaginary;
        }
    }

    public static WideFloat Each(Func<int, double> value) => new([.. Enumerable.Range(0, Wide.Lanes).Select(lane => (float)value(lane))]);

    /// <summary>One group of a row of bins.</summary>
    public static WideFloat Group(double[] row, int group) => Each(lane => row[group * Wide.Lanes + lane]);
}
