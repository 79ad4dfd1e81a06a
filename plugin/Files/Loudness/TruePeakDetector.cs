using System.Numerics;

namespace ArrayVoice.Files;

/// <summary>Finds how high the wave rises between samples, in any channel or in their sum (ITU-R BS.1770, annex 2).</summary>
internal sealed class TruePeakDetector
{
    public const int DelayFrames = Taps / 2;

    // The standard's four points a sample can miss a peak by 0.7 dB; eight, by 0.17 dB.
    private const int Phases = 8, Taps = 32, ChunkFrames = 256;

    private static readonly float[][] Kernels = [.. Enumerable.Range(0, Phases).Select(phase => Kernel((double)phase / Phases))];
    private static readonly float MostOvershoot = Kernels.Max(kernel => kernel.Sum(Math.Abs));

    private readonly int channels;
    private readonly float[][] histories;
    private readonly float[] peaks = new float[ChunkFrames];

    public TruePeakDetector(int channels)
    {
        this.channels = channels;
        histories = [.. Enumerable.Range(0, channels == 1 ? 1 : channels + 1).Select(_ => new float[Taps - 1 + ChunkFrames])];
    }

    /// <summary>
    /// Takes some frames off the start of <paramref name="interleaved"/>, and returns for each the peak between the frame
    /// <see cref="DelayFrames"/> earlier and its successor. Peaks under <paramref name="floor"/> may be given as 0, which saves most
    /// of the work.
    /// </summary>
    public ReadOnlySpan<float> Next(ref ReadOnlySpan<float> interleaved, float floor)
    {
        int frames = Math.Min(interleaved.Length / channels, ChunkFrames);
        Array.Clear(peaks);
        for (int signal = 0; signal < histories.Length; signal++)
        {
            float[] history = histories[signal];
            (int first, int count) = signal < channels ? (signal, 1) : (0, channels);
            Gather(interleaved[..(frames * channels)], first, count, history.AsSpan(Taps - 1, frames));
            if (SamplePeak.Of(history.AsSpan(0, Taps - 1 + frames)) > floor / MostOvershoot)
            {
                Interpolate(history, frames);
            }

            history.AsSpan(frames, Taps - 1).CopyTo(history);
        }

        interleaved = interleaved[(frames * channels)..];
        return peaks.AsSpan(0, frames);
    }

    // A sinc under a Hann window, for the point that lies a fraction of a sample after the middle tap.
    private static float[] Kernel(double fraction) =>
    [
        .. Enumerable.Range(0, Taps).Select(tap => tap - (DelayFrames - 1) - fraction)
            .Select(x => (float)((x == 0 ? 1 : double.SinPi(x) / (Math.PI * x)) * (1 + double.CosPi(x / DelayFrames)) / 2)),
    ];

    // The sum of some neighbouring channels. What is not a number counts as silence.
    private void Gather(ReadOnlySpan<float> interleaved, int first, int count, Span<float> sums)
    {
        int frame = 0;
        for (; channels == 1 && frame <= sums.Length - Vector<float>.Count; frame += Vector<float>.Count)
        {
            Vector<float> samples = new(interleaved[frame..]);
            (samples & Vector.IsFinite(samples)).CopyTo(sums[frame..]);
        }

        for (int at = frame + first; frame < sums.Length; frame++, at += channels)
        {
            float sample = interleaved[at];
            for (int channel = 1; channel < count; channel++)
            {
                sample += interleaved[at + channel];
            }

            sums[frame] = float.IsFinite(sample) ? sample : 0;
        }
    }

    // Four phases share each load, and no sum waits for another.
    private void Interpolate(float[] history, int frames)
    {
        for (int frame = 0; frame < frames; frame += Vector<float>.Count)
        {
            Vector<float> highest = new(peaks, frame);
            ReadOnlySpan<float> window = history.AsSpan(frame);
            for (int phase = 0; phase < Phases; phase += 4)
            {
                (float[] first, float[] second, float[] third, float[] fourth) =
                    (Kernels[phase], Kernels[phase + 1], Kernels[phase + 2], Kernels[phase + 3]);
                Vector<float> a = default, b = default, c = default, d = default;
                for (int tap = 0; tap < Taps; tap++)
                {
                    Vector<float> samples = new(window[tap..]);
                    a += first[tap] * samples;
                    b += second[tap] * samples;
                    c += third[tap] * samples;
                    d += fourth[tap] * samples;
                }

                highest = Vector.Max(highest, Vector.Max(Vector.Abs(Vector.MaxMagnitude(a, b)), Vector.Abs(Vector.MaxMagnitude(c, d))));
            }

            highest.CopyTo(peaks, frame);
        }
    }
}
