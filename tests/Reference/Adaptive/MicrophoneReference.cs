using static ArrayVoice.Reference.Formulas;

namespace ArrayVoice.Reference;

/// <summary>What the fault detection measures, from a whole take at once.</summary>
public static class MicrophoneReference
{
    /// <summary>The one-pole average that starts at the first value.</summary>
    public static double Smooth(IEnumerable<double> values, double rate) =>
        values.Aggregate((mean, next) => (1 - rate) * mean + rate * next);

    /// <summary>The mean over two microphones' bins of exp(j·phase difference).</summary>
    public static Complex MeanPhasor(Vector<Complex> a, Vector<Complex> b) =>
        a.Zip(b, (x, y) => Complex.FromPolarCoordinates(1, x.Phase - y.Phase)).Aggregate(Complex.Add) / a.Count;

    /// <summary>The share of a's energy that is left after the best real multiple of b is taken away.</summary>
    public static double Residual(Vector<Complex> a, Vector<Complex> b) =>
        Energy(a - b * (b.ConjugateDotProduct(a).Real / Energy(b))) / Energy(a);

    public static double LevelDb(Vector<Complex> bins) => 10 * Math.Log10(Energy(bins));

    /// <summary>The mean of the limited steps in level over two frames. Before the take, the level is that of its first frame.</summary>
    public static double MovementDb(double[] levelsDb, double largestStepDb, double rate) =>
        Smooth(levelsDb.Select((level, t) => Math.Min(Math.Abs(level - levelsDb[Math.Max(t - 2, 0)]), largestStepDb)), rate);
}
