using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace ArrayVoice.Reference;

/// <summary>What an array hears in theory, at the wavenumber k = 2πf / c.</summary>
/// <param name="Coherence">Γ for k, without loading.</param>
/// <param name="Response">The microphones' values for k and a plane wave from a unit vector; null if unknown.</param>
public sealed record ReferenceArray(Func<double, Matrix<Complex>> Coherence, Func<double, Vector3, Vector<Complex>>? Response)
{
    /// <summary>Γij = sin(x) / x with x = k·dij, and hm = exp(+j·k·rm·u).</summary>
    public static ReferenceArray Omnis(Vector3[] r) => new(
        k => Matrix<Complex>.Build.Dense(r.Length, r.Length, (i, j) => Trig.Sinc(k * Vector3.Distance(r[i], r[j]) / Math.PI)),
        (k, u) => Vector<Complex>.Build.Dense(r.Length, m => Complex.FromPolarCoordinates(1, k * Vector3.Dot(r[m], u))));

    /// <summary>Every pair as if 3 cm apart, with a curve that is positive definite for any count.</summary>
    public static ReferenceArray Unknown(int count) =>
        new(k => Matrix<Complex>.Build.Dense(count, count, (i, j) => i == j ? 1 : 1 / (1 + Math.Pow(0.03 * k, 2) / 6)), null);

    /// <summary>Microphones of gain Pressure + Gradient·u. Γ is the mean of hhᴴ over the sphere, by quadrature.</summary>
    public static ReferenceArray Directional((Vector3 Position, float Pressure, Vector3 Gradient)[] capsules)
    {
        Vector<Complex> Response(double k, Vector3 u) => Vector<Complex>.Build.DenseOfEnumerable(capsules.Select(
            capsule =>
                Complex.FromPolarCoordinates(capsule.Pressure + Vector3.Dot(capsule.Gradient, u), k * Vector3.Dot(capsule.Position, u))));

        const int Rings = 10, Meridians = 2 * Rings;
        GaussLegendreRule rule = new(-1, 1, Rings);
        Matrix<Complex> Coherence(double k)
        {
            Matrix<Complex> sum = Matrix<Complex>.Build.Dense(capsules.Length, capsules.Length);
            for (int point = 0; point < Rings * Meridians; point++)
            {
                double z = rule.GetAbscissa(point % Rings), radius = Math.Sqrt(1 - z * z), angle = Math.Tau * (point / Rings) / Meridians;
                Vector<Complex> h = Response(k, new((float)(radius * Math.Cos(angle)), (float)(radius * Math.Sin(angle)), (float)z));
                sum += h.OuterProduct(h.Conjugate()) * (rule.GetWeight(point % Rings) / 2 / Meridians);
            }

            return sum;
        }

        return new(Coherence, Response);
    }
}
