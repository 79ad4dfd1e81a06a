namespace ArrayVoice.Tests.Support;

/// <summary>Levels and differences of test signals.</summary>
public static class Signals
{
    public static double LevelDb(ReadOnlySpan<float> samples) => 10 * Math.Log10(Energy(samples) / samples.Length);

    /// <summary>How far the difference lies below <paramref name="expected"/>; infinite for equal signals.</summary>
    public static double AgreementDb(ReadOnlySpan<float> expected, ReadOnlySpan<float> actual)
    {
        Xunit.Assert.Equal(expected.Length, actual.Length);
        double error = 0;
        for (int i = 0; i < expected.Length; i++)
        {
            error += Math.Pow((double)expected[i] - actual[i], 2);
        }

        return error == 0 ? double.PositiveInfinity : 10 * Math.Log10(Energy(expected) / error);
    }

    /// <summary>Uniform white noise, the same for the same seed.</summary>
    public static float[] Noise(int length, int seed, float peak = 0.1f)
    {
        Random random = new(seed);
        return [.. Enumerable.Range(0, length).Select(_ => peak * (2 * random.NextSingle() - 1))];
    }

    private static double Energy(ReadOnlySpan<float> samples)
    {
        double sum = 0;
        foreach (float sample in samples)
        {
            sum += (double)sample * sample;
        }

        return sum;
    }
}
