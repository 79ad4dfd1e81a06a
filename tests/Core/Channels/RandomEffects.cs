using ArrayVoice.Lab;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>
/// What a mixer, a radio or a call does to a close microphone before the plugin. The voice that it should give changes with it.
/// </summary>
internal static class RandomEffects
{
    public const int Kinds = 9;

    /// <param name="channel">A person's own microphone.</param>
    /// <param name="kind">Below <see cref="Kinds"/>.</param>
    /// <param name="random">Draws the effect's settings.</param>
    public static Channel Through(this Channel channel, int kind, Random random)
    {
        double Between(double low, double high) => RandomTroubles.Between(random, low, high);
        double speechRms = SpeechRms(channel.Voice!);
        return kind switch
        {
            0 => channel.With("gate", channel.GateGains(speechRms * Between(0.05, 0.25), 0)),
            1 => channel.With("soft gate", channel.GateGains(speechRms * Between(0.05, 0.25), Between(0.01, 0.25))),
            2 => channel.Bent("expander", speechRms * Between(0.1, 0.4), 0.1, level => Math.Clamp(level, 0.03, 1)),
            3 => channel.Bent("compressor", speechRms * Between(0.1, 0.5), 0.15, level => 2 * Math.Pow(Math.Max(level, 1), -0.75)),
            4 => channel.Bent("automatic gain", speechRms, 1.5, level => 1 / Math.Max(level, 0.15)),
            5 => channel.Denoised(Between(0.03, 0.25)),
            6 => channel.Plus(Channel.Hiss(channel.Samples.Length, random), 20 * Math.Log10(speechRms / channel.Rms) - Between(12, 35)),
            7 => channel.Late(Between(2, 25)),
            _ => channel.High(Between(80, 400)).Gain(24 * random.NextDouble() - 12),
        };
    }

    /// <summary>Gain sharing, as after Dugan, with each channel on its own output.</summary>
    public static Channel[] Automixed(Channel[] channels)
    {
        double[][] levels = [.. channels.Select(channel => Levels(channel, 0.05))];
        double[] sums = [.. levels[0].Select((_, n) => levels.Sum(level => level[n]) + 1e-12)];
        return [.. channels.Select((channel, m) => channel.With("automixer", [.. levels[m].Zip(sums, (own, all) => own / all)]))];
    }

    // Of the loudest tenth of the time.
    private static double SpeechRms(float[] voice)
    {
        double[] powers = [.. voice.Chunk(Channel.Rate / 20).Select(chunk => Samples.Power(chunk)).OrderDescending()];
        return Math.Sqrt(powers[..(powers.Length / 10)].Average());
    }

    private static double[] Levels(Channel channel, double releaseSeconds)
    {
        double rms = channel.Rms;
        return [.. channel.Envelope(0.005, releaseSeconds).Select(level => level * rms)];
    }

    private static Channel With(this Channel channel, string story, double[] gains)
    {
        float[] Apply(float[] samples) => [.. samples.Select((sample, n) => (float)(sample * gains[n]))];
        return new(Apply(channel.Samples), Apply(channel.Voice!), $"{channel.Story}, {story}");
    }

    // The curve gives the gain from the level over the threshold.
    private static Channel Bent(this Channel channel, string story, double threshold, double releaseSeconds, Func<double, double> curve) =>
        channel.With(story, [.. Levels(channel, releaseSeconds).Select(level => curve(level / threshold))]);

    // Spectral subtraction of the first half second, in which nobody speaks.
    private static Channel Denoised(this Channel channel, double leastGain)
    {
        SpectralEditor editor = new(Channel.Rate, 0.032);
        int bins = editor.FrequenciesHz().Length;
        (double[] noise, double[] powers, int frames) = (new double[bins], new double[bins], 0);
        float[][] both = editor.Apply([channel.Samples, channel.Voice!], (seconds, re, im) =>
        {
            frames++;
            for (int bin = 0; bin < bins; bin++)
            {
                double power = re[0][bin] * re[0][bin] + im[0][bin] * im[0][bin];
                noise[bin] += seconds < 0.5 ? (power - noise[bin]) / frames : 0;
                powers[bin] = double.Lerp(powers[bin], power, 0.5);
                float gain = (float)Math.Max(1 - 4 * noise[bin] / (powers[bin] + 1e-30), leastGain);
                (re[0][bin], im[0][bin]) = (gain * re[0][bin], gain * im[0][bin]);
                (re[1][bin], im[1][bin]) = (gain * re[1][bin], gain * im[1][bin]);
            }
        });
        return new(both[0], both[1], $"{channel.Story}, denoiser");
    }
}
