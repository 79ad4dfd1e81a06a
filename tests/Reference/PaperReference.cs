using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ArrayVoice.Reference;

/// <summary>
/// The paper's method for one bin, in double precision, line by line as docs/method-paper.md gives it. It is the oracle
/// for the SIMD filter, and the baseline for its speed.
/// </summary>
public sealed class PaperReference
{
    private readonly PaperSettings settings;
    private readonly double zeta;
    private readonly Matrix<Complex> gamma;
    private readonly Matrix<Complex> gammaInverse;
    private readonly Matrix<Complex> whitener;
    private readonly Vector<Complex>? planeWave;
    private Matrix<Complex> psi;

    private PaperReference(PaperSettings settings, double frequencyHz)
    {
        this.settings = settings;
        double wavenumber = Math.Tau * frequencyHz / settings.SpeedOfSoundMetresPerSecond;
        zeta = Math.Exp(-settings.FrameSamples / 2 / (settings.SampleRateHz * settings.TauSeconds));
        gamma = settings.Array.Coherence(wavenumber);
        gamma += Matrix<Complex>.Build.DenseIdentity(gamma.RowCount) * settings.Loading;
        gammaInverse = gamma.Inverse();
        whitener = gamma.Cholesky().Factor.Inverse();
        planeWave = settings.Toward is { } toward ? settings.Array.Response?.Invoke(wavenumber, toward) : null;
        psi = Matrix<Complex>.Build.Dense(gamma.RowCount, gamma.RowCount);
    }

    /// <summary>The voice, as long as the input and in time with it.</summary>
    public static float[] Render(PaperSettings settings, float[][] channels)
    {
        double binWidthHz = (double)settings.SampleRateHz / settings.FrameSamples;
        PaperReference[] bins =
            [.. Enumerable.Range(1, settings.FrameSamples / 2).Select(bin => new PaperReference(settings, bin * binWidthHz))];
        return ReferenceStft.Process(channels, settings.FrameSamples, (bin, y) => bins[bin - 1].Filter(y));
    }

    private Complex Filter(Vector<Complex> y)
    {
        // Averaging
        psi = psi * zeta + y.OuterProduct(y.Conjugate()) * (1 - zeta);
        if (y.L2Norm() == 0)
        {
            return 0;
        }

        // GEVD: ΨP = ΓP·Diag(λ) with PᴴΓP = I. MathNet's thresholds are absolute, hence the scaling.
        Matrix<Complex> whitened = (whitener * psi).ConjugateTransposeAndMultiply(whitener);
        double scale = whitened.Trace().Real;
        Evd<Complex> evd = (whitened / scale).Evd(Symmetricity.Hermitian);
        Matrix<Complex> p = whitener.ConjugateTransposeThisAndMultiply(evd.EigenVectors);
        Vector<double> smooth = evd.EigenValues.Real() * scale;

        // Steering
        Vector<Complex> h = planeWave ?? gamma * p.Column(smooth.MaximumIndex());
        h /= settings.ReferenceWeights.Select((weight, m) => weight * h[m]).Aggregate(Complex.Add);

        // MVDR
        Vector<Complex> gammaInverseH = gammaInverse * h;
        double directivity = h.ConjugateDotProduct(gammaInverseH).Real;
        Complex mvdr = gammaInverseH.ConjugateDotProduct(y) / directivity;
        if (settings.Mode == PaperMode.Mvdr)
        {
            return mvdr;
        }

        // Pick
        Vector<double> lambda = settings.Mode == PaperMode.Smooth
            ? smooth
            : p.ConjugateTransposeThisAndMultiply(y).Map(x => x.Magnitude * x.Magnitude);
        int first = lambda.MaximumIndex();

        // PSDs
        double diffuse = (lambda.Sum() - lambda[first]) / (y.Count - 1);
        double speech =
            (lambda[first] - diffuse) * Math.Pow((h.ConjugateDotProduct(gamma * p.Column(first)) / h.ConjugateDotProduct(h)).Magnitude, 2);

        // Wiener gain
        return mvdr * Math.Max(speech / (speech + diffuse / directivity), settings.FloorGain);
    }
}
