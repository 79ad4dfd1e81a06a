using System.Numerics;

namespace ArrayVoice.Tests.Editor;

/// <summary>A stand-in for a talker: gliding, syllabic harmonics as a plane wave, over each microphone's own noise.</summary>
internal static class Talk
{
    public const int RateHz = 16_000;

    public static float[][] At(ArrayGeometry array, float azimuthDegrees, double seconds, int rateHz = RateHz)
    {
        Random random = new(1);
        Vector3 toward = new Direction(azimuthDegrees).Toward;
        return [.. Enumerable.Range(0, array.Count).Select(m =>
        {
            double leadSeconds = Vector3.Dot(array.Position(m), toward) / 343;
            return Enumerable.Range(0, (int)(seconds * rateHz))
                .Select(i => (float)(Voice((double)i / rateHz + leadSeconds) + 0.004 * (random.NextDouble() - 0.5))).ToArray();
        })];
    }

    private static double Voice(double seconds)
    {
        double loudness = Math.Max(0, Math.Sin(Math.Tau * 2 * (seconds - 0.15)) + 0.3);
        Complex fundamental = Complex.FromPolarCoordinates(1, Math.Tau * 140 * seconds + 22 * Math.Sin(Math.Tau * seconds)), harmonic = 1;
        double sum = 0;
        for (int number = 1; number <= 36 && loudness > 0; number++)
        {
            harmonic *= fundamental;
            sum += harmonic.Imaginary / (number + 2);
        }

        return 0.1 * loudness * sum;
    }
}
