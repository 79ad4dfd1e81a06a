using System.Numerics;
using NWaves.Transforms;
using NWaves.Windows;

namespace ArrayVoice.Cli;

/// <summary>
/// A spectrogram on a logarithmic frequency scale that takes a signal of any length in fixed memory: when its columns run out, each
/// pair of them becomes one.
/// </summary>
internal sealed class Spectrogram
{
    public const int Bands = 192;
    public const double LowestHz = 80;
    private const int MaxColumns = 2048;
    private const double FrameSeconds = 0.024;

    private readonly RealFft fft;
    private readonly float[] window, pending, windowed, binPower;
    private readonly int[] bandEdges;
    private readonly List<double[]> columns = [];
    private int filled, framesPerColumn = 1;
    private long frames;

    public Spectrogram(int sampleRate)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(FrameSeconds * sampleRate));
        fft = new RealFft(size);
        (window, pending, windowed, binPower) = (Window.Hann(size), new float[size], new float[size], new float[size / 2 + 1]);
        HighestHz = Math.Min(sampleRate / 2.0, 20_000);
        bandEdges = [.. Enumerable.Range(0, Bands + 1)
            .Select(band => (int)Math.Round(LowestHz * Math.Pow(HighestHz / LowestHz, (double)band / Bands) * size / sampleRate))];

        // Half a frame of silence centres the first frame on the first sample.
        filled = size / 2;
    }

    public double HighestHz { get; }

    private int Hop => pending.Length / 4;

    public void Add(float sample)
    {
        pending[filled++] = float.IsFinite(sample) ? sample : 0;
        if (filled == pending.Length)
        {
            AddFrame();
            pending.AsSpan(Hop).CopyTo(pending);
            filled -= Hop;
        }
    }

    /// <summary>By row from the highest band down, then by time. A full-scale sine's bin is 0 dB.</summary>
    public double[,] LevelsDb()
    {
        double[,] levels = new double[Bands, Math.Max(columns.Count, 1)];
        double fullScale = Math.Pow(pending.Length / 4.0, 2);
        for (int column = 0; column < levels.GetLength(1); column++)
        {
            long summed = Math.Clamp(frames - (long)column * framesPerColumn, 1, framesPerColumn);
            for (int band = 0; band < Bands; band++)
            {
                levels[Bands - 1 - band, column] =
                    10 * Math.Log10((columns.Count == 0 ? 0 : columns[column][band]) / summed / fullScale + 1e-20);
            }
        }

        return levels;
    }

    private void AddFrame()
    {
        if (frames++ % framesPerColumn == 0)
        {
            if (columns.Count == MaxColumns)
            {
                HalveColumns();
            }

            columns.Add(new double[Bands]);
        }

        for (int i = 0; i < pending.Length; i++)
        {
            windowed[i] = pending[i] * window[i];
        }

        fft.PowerSpectrum(windowed, binPower, normalize: false);
        for (int band = 0; band < Bands; band++)
        {
            int first = bandEdges[band], end = Math.Max(first + 1, bandEdges[band + 1]);
            for (int bin = first; bin < end; bin++)
            {
                columns[^1][band] += binPower[bin] / (end - first);
            }
        }
    }

    private void HalveColumns()
    {
        double[][] merged = [.. columns.Chunk(2).Select(pair => pair[0].Zip(pair[1], (early, late) => early + late).ToArray())];
        columns.Clear();
        columns.AddRange(merged);
        framesPerColumn *= 2;
    }
}
