namespace ArrayVoice.Reference;

/// <summary>The small formulas that several references share.</summary>
public static class Formulas
{
    public static double Power(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    /// <summary>xᴴx</summary>
    public static double Energy(Vector<Complex> x) => x.Sum(Power);

    /// <summary>xxᴴ</summary>
    public static Matrix<Complex> Outer(Vector<Complex> x) => x.OuterProduct(x.Conjugate());

    /// <summary>The squared cosine between two vectors; 0 if either is zero.</summary>
    public static double Likeness(Vector<Complex> a, Vector<Complex> b) =>
        Energy(a) * Energy(b) == 0 ? 0 : Power(a.ConjugateDotProduct(b)) / (Energy(a) * Energy(b));

    /// <summary>A + loading·I</summary>
    public static Matrix<Complex> Loaded(Matrix<Complex> a, double loading) =>
        a + Matrix<Complex>.Build.DenseIdentity(a.RowCount) * loading;

    /// <summary>L⁻¹, where A = LLᴴ.</summary>
    public static Matrix<Complex> Whitener(Matrix<Complex> a) => a.Cholesky().Factor.Inverse();

    public static double Sigmoid(double x) => 1 / (1 + Math.Exp(-x));

    /// <summary>A row is zero beyond its ends.</summary>
    public static double At(double[] row, int index) => row.ElementAtOrDefault(index);

    public static double SumAround(double[] row, int centre, int radius) =>
        Enumerable.Range(centre - radius, 2 * radius + 1).Sum(index => At(row, index));
}
