using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace ArrayVoice.Reference;

/// <summary>A periodic square-root Hann window for analysis and synthesis, and a hop of half a frame.</summary>
public static class ReferenceStft
{
    /// <summary>Calls <paramref name="filter"/> with each bin above DC and its microphone values, frame after frame.</summary>
    public static float[] Process(float[][] channels, int frameSamples, Func<int, Vector<Complex>, Complex> filter)
    {
        int length = channels[0].Length, hop = frameSamples / 2;
        double[] window = [.. Window.HannPeriodic(frameSamples).Select(Math.Sqrt)], output = new double[length];
        for (int start = -hop; start < length; start += hop)
        {
            Complex[][] spectra = Array.ConvertAll(channels, channel => Analyse(channel, start, window));
            Complex[] result = new Complex[frameSamples];
            for (int bin = 1; bin <= hop; bin++)
            {
                result[bin] = filter(bin, Vector<Complex>.Build.Dense(channels.Length, m => spectra[m][bin]));
                result[frameSamples - bin] = Complex.Conjugate(result[bin]);
            }

            Fourier.Inverse(result);
            for (int n = Math.Max(0, -start); n < Math.Min(frameSamples, length - start); n++)
            {
                output[start + n] += window[n] * result[n].Real;
            }
        }

        return Array.ConvertAll(output, sample => (float)sample);
    }

    private static Complex[] Analyse(float[] channel, int start, double[] window)
    {
        Complex[] frame = new Complex[window.Length];
        for (int n = Math.Max(0, -start); n < Math.Min(window.Length, channel.Length - start); n++)
        {
            frame[n] = window[n] * channel[start + n];
        }

        Fourier.Forward(frame);
        return frame;
    }
}
