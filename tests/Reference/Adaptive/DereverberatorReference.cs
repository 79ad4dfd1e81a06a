using static ArrayVoice.Reference.Formulas;

namespace ArrayVoice.Reference;

/// <param name="Lags">How many frames back each tap lies.</param>
/// <param name="TapVariances">The prior variance of each tap's coefficients.</param>
/// <param name="AgreementKept">The share of the guard's sums that one frame leaves.</param>
public sealed record DereverberatorTuning(
    int[] Lags, double[] TapVariances, int SteadinessLag, double AgreementKept, int GuardRadiusBins, double GuardSlope, double Amount);

/// <summary>What the dereverberator makes of one bin of a frame.</summary>
public sealed record DereverberatedBin(Vector<Complex> Dry, double LatePower, double Agreement, double Guard, double Steadiness);

/// <summary>Weighted prediction error from a whitened past, for a run of neighbouring bins.</summary>
public sealed class DereverberatorReference
{
    private readonly DereverberatorTuning tuning;
    private readonly double[] prior;
    private readonly Matrix<Complex>[] whiteners;
    private readonly LeastSquaresReference[] predictors;
    private readonly List<Vector<Complex>[]> whitenedFrames = [];
    private readonly double[] agreed;
    private readonly double[] predicted;
    private readonly int microphones;
    private Vector<Complex>[] arrived = [];

    /// <param name="tuning">The constants.</param>
    /// <param name="coherences">Each bin's loaded diffuse coherence.</param>
    /// <param name="initialShare">The share of its prior variance that the filter starts with.</param>
    public DereverberatorReference(DereverberatorTuning tuning, Matrix<Complex>[] coherences, double initialShare)
    {
        this.tuning = tuning;
        microphones = coherences[0].RowCount;
        prior = [.. tuning.TapVariances.SelectMany(variance => Enumerable.Repeat(variance, microphones))];
        whiteners = [.. coherences.Select(Whitener)];
        predictors = [.. coherences.Select(_ => new LeastSquaresReference([.. prior.Select(v => v * initialShare)], microphones))];
        agreed = new double[coherences.Length];
        predicted = new double[coherences.Length];
    }

    /// <summary>x = y − guard·Gᴴr. The guard is the least-squares scale of the recent predictions nearby, times a slope.</summary>
    public DereverberatedBin[] Process(Vector<Complex>[] y)
    {
        arrived = y;
        whitenedFrames.Add([.. y.Select((value, bin) => whiteners[bin] * value)]);
        Vector<Complex>[] late = [.. predictors.Select((predictor, bin) => predictor.Predict(Regressor(bin)))];
        double[] agreement = new double[y.Length];
        for (int bin = 0; bin < y.Length; bin++)
        {
            double total = Energy(y[bin]) + Energy(late[bin]);
            agreement[bin] = late[bin].ConjugateDotProduct(y[bin]).Real / total;
            agreed[bin] = tuning.AgreementKept * agreed[bin] + agreement[bin];
            predicted[bin] = tuning.AgreementKept * predicted[bin] + Energy(late[bin]) / total;
        }

        return [.. y.Select((value, bin) => new DereverberatedBin(
            value - late[bin] * Guard(bin),
            Energy(late[bin]) / microphones,
            agreement[bin],
            Guard(bin),
            Likeness(Past(bin, 0), Past(bin, tuning.SteadinessLag))))];
    }

    /// <summary>A gap: time passes, and the frame counts as silence.</summary>
    public void Skip() => whitenedFrames.Add([.. whiteners.Select(_ => Vector<Complex>.Build.Dense(microphones))]);

    public void Learn(int bin, double variance, double forgetting)
    {
        Vector<Complex> r = Regressor(bin);
        predictors[bin].Learn(r, arrived[bin] - predictors[bin].Predict(r), variance);
        predictors[bin].Forget(1 + forgetting, prior);
    }

    public void Weigh(int bin, double weight) => whitenedFrames[^1][bin] *= weight;

    private double Guard(int bin)
    {
        double above = SumAround(agreed, bin, tuning.GuardRadiusBins), below = SumAround(predicted, bin, tuning.GuardRadiusBins);
        return below == 0 ? 0 : tuning.Amount * Math.Clamp(tuning.GuardSlope * above / below, 0, 1);
    }

    private Vector<Complex> Past(int bin, int lag) =>
        lag < whitenedFrames.Count ? whitenedFrames[^(lag + 1)][bin] : Vector<Complex>.Build.Dense(microphones);

    private Vector<Complex> Regressor(int bin) => Vector<Complex>.Build.DenseOfEnumerable(tuning.Lags.SelectMany(lag => Past(bin, lag)));
}
