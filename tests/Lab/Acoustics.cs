using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace ArrayVoice.Tests.Lab;

/// <summary>Measures simulated signals the way one would measure a real room, sharing no code with the simulator.</summary>
internal static class Acoustics
{
    /// <summary>From the slope of Schroeder's backward integral between -5 and -35 dB, in one octave, over all responses.</summary>
    public static double T60Seconds(float[][] responses, int sampleRate, double centreHz)
    {
        double[] remaining = new double[responses[0].Length];
        foreach (float[] response in responses)
        {
            Complex[] band = Octave(response, sampleRate, centreHz);
            double sum = 0;
            for (int i = remaining.Length - 1; i >= 0; i--)
            {
                remaining[i] += sum += band[i].MagnitudeSquared();
            }
        }

        var points = remaining.Select((energy, i) => (Seconds: (double)i / sampleRate, Db: 10 * Math.Log10(energy / remaining[0])))
            .Where(point => point.Db is < -5 and > -35).ToArray();
        return -60 / Fit.Line([.. points.Select(point => point.Seconds)], [.. points.Select(point => point.Db)]).B;
    }

    /// <summary>Welch's estimate of E[a·b*] for each of the size / 2 + 1 bins.</summary>
    public static Complex[] CrossSpectrum(float[] a, float[] b, int size)
    {
        double[] window = Window.HannPeriodic(size);
        Complex[] sum = new Complex[size / 2 + 1];
        for (int start = 0; start + size <= a.Length; start += size / 2)
        {
            Complex[] x = Spectrum(window.Select((w, i) => w * a[start + i])), y = Spectrum(window.Select((w, i) => w * b[start + i]));
            for (int bin = 0; bin < sum.Length; bin++)
            {
                sum[bin] += x[bin] * Complex.Conjugate(y[bin]);
            }
        }

        return sum;
    }

    public static Complex[] Coherence(float[] a, float[] b, int size)
    {
        Complex[] aa = CrossSpectrum(a, a, size), bb = CrossSpectrum(b, b, size);
        return [.. CrossSpectrum(a, b, size).Select((ab, bin) => ab / Math.Sqrt(aa[bin].Real * bb[bin].Real))];
    }

    /// <summary>The coherence of plane waves from all around, summed over a Fibonacci lattice of directions.</summary>
    public static Complex DiffuseCoherence(Capsule a, Capsule b, double frequencyHz)
    {
        const int Directions = 4000;
        (Complex ab, double aa, double bb) = (0, 0, 0);
        for (int i = 0; i < Directions; i++)
        {
            Vector3 u = Place.At(137.50776 * i, 1, double.RadiansToDegrees(Math.Asin((2 * i + 1.0) / Directions - 1)));
            double phase = Math.Tau * frequencyHz / 343 * Vector3.Dot(u, a.Position - b.Position);
            ab += Complex.FromPolarCoordinates(a.Gain(u) * b.Gain(u), phase);
            aa += a.Gain(u) * a.Gain(u);
            bb += b.Gain(u) * b.Gain(u);
        }

        return ab / Math.Sqrt(aa * bb);
    }

    public static Complex[] Spectrum(IEnumerable<double> samples)
    {
        Complex[] spectrum = [.. samples.Select(sample => (Complex)sample)];
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        return spectrum;
    }

    private static Complex[] Octave(float[] samples, int sampleRate, double centreHz)
    {
        int size = (2 * samples.Length).CeilingToPowerOfTwo();
        Complex[] spectrum = Spectrum(Enumerable.Range(0, size).Select(i => i < samples.Length ? samples[i] : 0.0));
        for (int bin = 0; bin < size; bin++)
        {
            double octaves = Math.Log2((double)bin * sampleRate / size / centreHz);
            spectrum[bin] *= Math.Abs(octaves) < 0.5 ? Math.Cos(Math.PI * octaves) : 0;
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        return spectrum;
    }
}
