using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>What the tests of close microphones share.</summary>
internal static class Tables
{
    public const int Rate = 16_000;

    private static readonly Lazy<Talk> OfThree = new(() => (Of(3) with { Turns = 4, TurnSeconds = 2 }).Record());

    /// <summary>Three at a table for nine seconds. The arrays are shared: change a copy.</summary>
    public static Talk Three => OfThree.Value;

    public static Settings Close { get; } = Settings.Default.With(Rig.Close);

    /// <summary>More than three share the three voices, each from another phrase on.</summary>
    public static Seating Of(int people, Speech speech = Speech.Synthetic, int firstVoice = 0) => new(people, (person, seconds) =>
        speech.Of((firstVoice + person) % 3, seconds + 2.9 * (person / 3))[^(int)(seconds * Rate)..]);

    /// <summary>One take cut in after another, on the channels that both have.</summary>
    public static Take Joined(float[][] before, float[][] after) =>
        new([.. before.Zip(after, (first, second) => (float[])[.. first, .. second])], Rate);

    public static Take AsTake(this Talk talk) => new(talk.Channels, Rate) { Target = talk.Target };

    public static float[][] RenderStems(this Take take, Settings settings, RenderOptions? options = null)
    {
        List<float> interleaved = [];
        Renderer.RenderStems(settings, new MemoryTake(take.Channels, take.Rate), block => interleaved.AddRange(block), options);
        int width = take.Channels.Length;
        return [.. Enumerable.Range(0, width)
            .Select(m => Enumerable.Range(0, take.Length).Select(n => interleaved[n * width + m]).ToArray())];
    }

    /// <summary>The samples of the times in which a person speaks and nobody else does, or the other way round.</summary>
    public static float[] While(this Talk talk, float[] signal, int person, bool speaks)
    {
        bool IsIn(int n, bool own, int tailSamples) =>
            talk.Turns.Any(turn => turn.Person == person == own && n >= turn.Start && n < turn.End + tailSamples);
        return [.. signal.Chunk(160).Where((_, index) => IsIn(160 * index, speaks, 0) && !IsIn(160 * index, !speaks, Rate / 4))
            .SelectMany(chunk => chunk)];
    }

    /// <summary>How much is kept of the turn that fares worst.</summary>
    public static double LeastKeptDb(this Talk talk, float[] output) =>
        talk.Turns.Min(turn => Quality.KeptDb(talk.Own[turn.Person].AsSpan(turn.Start..turn.End), output.AsSpan(turn.Start..turn.End)));

    /// <summary>Gain sharing, as after Dugan: each channel by the root of its share of the power over 30 ms.</summary>
    public static float[] Automix(float[][] channels)
    {
        float[] mix = new float[channels[0].Length];
        double[] powers = new double[channels.Length];
        for (int n = 0; n < mix.Length; n++)
        {
            double sum = 0;
            for (int m = 0; m < channels.Length; m++)
            {
                powers[m] = double.Lerp(powers[m], channels[m][n] * channels[m][n], 1 / (0.03 * Rate));
                sum += channels[m][n] * Math.Sqrt(powers[m]);
            }

            mix[n] = (float)(sum / Math.Sqrt(powers.Sum() + 1e-20));
        }

        return mix;
    }

    /// <summary>One talker, their lavalier on channel 2 through a radio that delays by 19 ms, and a boom on channel 1.</summary>
    /// <returns>The target is the lavalier's early speech.</returns>
    public static Take Film(double boomMetres = 0.9, int radioSamples = 304)
    {
        Capsule[] microphones = Capsule.Omnis([new(0, 0, 0), new(0.2f, (float)-boomMetres + 0.22f, 0.2f)]);
        Take take = Take.Record(new Scene(Rate, new Room(new(6, 7, 3), 0.6), microphones,
            [new Talker(SyntheticSpeech.Of(0, 7), new(0, 0.22f, 0)) { StartSeconds = 0.5 }])
        { Noises = [new Noise(20)] });
        float[] ByRadio(float[] signal) => [.. new float[radioSamples], .. signal[..^radioSamples]];
        return new([take.Channels[1], ByRadio(take.Channels[0])], Rate) { Target = ByRadio(take.Target) };
    }
}
