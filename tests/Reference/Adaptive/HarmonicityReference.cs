using static ArrayVoice.Reference.Formulas;

namespace ArrayVoice.Reference;

/// <summary>Predicts each bin's peakiness p from the others', through the smoothed autocorrelation ρ of p over frequency.</summary>
public sealed class HarmonicityReference(int shortestLag, int longestLag, int voicedBins, double rate)
{
    private readonly int[] lags = [.. Enumerable.Range(shortestLag, longestLag - shortestLag + 1)];
    private readonly double[] rho = new double[longestLag + 1];

    /// <summary>Σ ρ[lag]·(p[k − lag] + p[k + lag])</summary>
    public double[] Expected(double[] p)
    {
        double Autocorrelation(int lag) => Enumerable.Range(0, voicedBins).Sum(k => p[k] * At(p, k + lag));

        foreach (int lag in lags)
        {
            rho[lag] = (1 - rate) * rho[lag] + rate * Autocorrelation(lag) / (Autocorrelation(0) + 1);
        }

        return [.. p.Select((_, k) => lags.Sum(lag => rho[lag] * (At(p, k - lag) + At(p, k + lag))))];
    }
}
