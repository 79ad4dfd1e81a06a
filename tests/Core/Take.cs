using System.Collections.Concurrent;
using System.Numerics;
using ArrayVoice.Files;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>Microphone signals for a test. The arrays are shared between tests: change a copy.</summary>
internal sealed record Take(float[][] Channels, int Rate)
{
    private static readonly ConcurrentDictionary<string, Lazy<Take>> Files = [];

    /// <summary>The early speech at microphone 1, where it is known.</summary>
    public float[] Target { get; init; } = [];

    public Vector3[] Positions { get; init; } = [];

    public int Length => Channels[0].Length;

    public static Take Shared(string path) => Files.GetOrAdd(Repository.Shared(path), full => new(() =>
    {
        (float[][] channels, int rate) = WavFile.Read(full);
        return new Take(channels, rate);
    })).Value;

    public static Take Scene(string name) => Shared($"scenes/{name}/mix.wav") with
    {
        Target = Shared($"scenes/{name}/early.wav").Channels[0],
        Positions = GeometryFile.Read(Repository.Shared($"scenes/{name}/mics.csv")),
    };

    public static Take Record(Scene scene)
    {
        SimulatedTake take = Simulator.Record(scene);
        return new(take.Mix, scene.SampleRate)
        {
            Target = take.Early,
            Positions = [.. scene.Microphones.Select(capsule => capsule.Position)],
        };
    }

    /// <summary>Syllables from 30° in a small room with diffuse noise. It needs no recording.</summary>
    public static Take Simulated(Capsule[] microphones, double seconds, int rate = 16_000, double azimuthDegrees = 30) =>
        Record(new Scene(rate, new Room(new(5, 6, 3), 0.25), microphones,
            [new Talker(Syllables(seconds, rate), Place.At(azimuthDegrees, 1.2))])
        {
            Noises = [new Noise(12)],
            SensorSnrDb = 40,
        });

    /// <summary>Three bursts a second of a gliding buzz, with a falling spectrum like a voice's.</summary>
    public static float[] Syllables(double seconds, int rate)
    {
        float[] samples = Signals.Noise((int)(seconds * rate), 5, 0.02f);
        double phase = 0;
        for (int n = 0; n < samples.Length; n++)
        {
            double time = (double)n / rate;
            phase = (phase + (140 + 40 * Math.Sin(7 * time)) / rate) % 1;
            samples[n] = (float)((samples[n] + phase - 0.5) * Math.Max(0, -Math.Sin(Math.Tau * 3 * time + 1)));
        }

        return samples;
    }

    public int At(double seconds) => (int)Math.Round(seconds * Rate);

    public Take Copy() => Map(channel => [.. channel]);

    public Take Map(Func<float[], float[]> change) => this with { Channels = [.. Channels.Select(change)] };

    public Take First(double seconds) => Map(channel => channel[..At(seconds)]) with { Target = [.. Target.Take(At(seconds))] };

    public Take Looped(int times) => Map(channel => [.. Enumerable.Repeat(channel, times).SelectMany(loop => loop)]);

    public float[] Render(Settings settings) => Renderer.Render(settings, Channels, Rate);

    public float[] Render(Settings settings, out RenderSummary summary) => Renderer.Render(settings, Channels, Rate, out summary);
}
