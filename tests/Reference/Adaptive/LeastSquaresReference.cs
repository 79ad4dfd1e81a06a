namespace ArrayVoice.Reference;

/// <summary>Weighted recursive least squares, with the inverse covariance P as an ordinary matrix.</summary>
/// <param name="initial">The diagonal that P starts with.</param>
/// <param name="outputs">How many values are predicted from each regressor.</param>
public sealed class LeastSquaresReference(double[] initial, int outputs)
{
    private Matrix<Complex> p = Diagonal(initial);
    private Matrix<Complex> filter = Matrix<Complex>.Build.Dense(initial.Length, outputs);

    /// <summary>Gᴴr</summary>
    public Vector<Complex> Predict(Vector<Complex> r) => filter.ConjugateTransposeThisAndMultiply(r);

    /// <summary>k = Pr / (σ² + rᴴPr), G ← G + keᴴ, P ← P − k(Pr)ᴴ</summary>
    public void Learn(Vector<Complex> r, Vector<Complex> error, double variance)
    {
        Vector<Complex> pr = p * r, k = pr / (variance + r.ConjugateDotProduct(pr).Real);
        filter += k.OuterProduct(error.Conjugate());
        p -= k.OuterProduct(pr.Conjugate());

        // Forgetting would amplify the skew part that rounding leaves.
        p = (p + p.ConjugateTranspose()) / 2;
    }

    /// <summary>P ← P / λ</summary>
    public void Forget(double growth) => p *= growth;

    /// <summary>With P = UDUᴴ and U unit upper triangular: D ← min(D / λ, cap).</summary>
    public void Forget(double growth, double[] cap)
    {
        // In reverse order, U·√D is the lower Cholesky factor.
        Matrix<Complex> root = Reversed(Reversed(p).Cholesky().Factor);
        double[] d = [.. root.Diagonal().Select(value => value.Real * value.Real)];
        root.MapIndexedInplace((_, j, value) => value * Math.Sqrt(Math.Min(d[j] * growth, cap[j]) / d[j]));
        p = root.ConjugateTransposeAndMultiply(root);
    }

    private static Matrix<Complex> Diagonal(double[] values) =>
        Matrix<Complex>.Build.DenseDiagonal(values.Length, values.Length, i => values[i]);

    private static Matrix<Complex> Reversed(Matrix<Complex> m) =>
        Matrix<Complex>.Build.Dense(m.RowCount, m.RowCount, (i, j) => m[m.RowCount - 1 - i, m.RowCount - 1 - j]);
}
