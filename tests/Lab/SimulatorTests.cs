using System.Numerics;

namespace ArrayVoice.Tests.Lab;

public sealed class SimulatorTests
{
    private const int Rate = 16000;

    private static readonly Scene Plain = new(
        Rate, new Room(new Vector3(7, 6, 3), 0.4), Capsule.Line(3, 0.08), [new Talker(Signals.Noise(2 * Rate, 1), Place.At(30, 2))]);

    private static readonly Dictionary<string, Capsule[]> Arrays = new()
    {
        ["line"] = Capsule.Line(3, 0.08),
        ["circle of 16"] = Capsule.Circle(16, 0.05),
        ["spaced"] = Capsule.Line(2, 1.5),
        ["A-format"] = Capsule.AFormat(),
        ["AmbiX"] = Capsule.AmbiX(),
    };

    public static TheoryData<string> ArrayNames => [.. Arrays.Keys];

    [Theory]
    [InlineData(4, 3.5, 2.5, 0.25, 16000)]
    [InlineData(7, 6, 3, 0.61, 16000)]
    [InlineData(7, 6, 3, 0.4, 48000)]
    [InlineData(20, 15, 8, 1.8, 16000)]
    public void TheRoomDecaysAsAskedAndFasterInTheTreble(float width, float depth, float height, double t60, int rate)
    {
        Room room = new(new Vector3(width, depth, height), t60);
        Scene scene = Plain with { Room = room, SampleRate = rate, Microphones = Capsule.Line(4, 0.5) };
        float[][] responses = Simulator.ImpulseResponses(scene);
        Assert.InRange(Acoustics.T60Seconds(responses, rate, 1000) / t60, 0.93, 1.07);
        Assert.InRange(Acoustics.T60Seconds(responses, rate, 5000) / t60, 0.55, 0.9);
    }

    [Fact]
    public void ReverberationHasTheLevelThatTheDiffuseFieldPredicts()
    {
        float[] response = Simulator.ImpulseResponses(Plain with { Room = Plain.Room with { T60Seconds = 0.8, DecayTilt = 0 } })[1];
        int split = (int)(Rate * (2.0 / 343 + 0.001));
        double measuredDb = 10 * Math.Log10(response[..split].Sum(x => x * x) / response[split..].Sum(x => x * x));
        double criticalMetres = 0.057 * Math.Sqrt(2.16 * 7 * 6 * 3 / 0.8);
        Assert.Equal(20 * Math.Log10(criticalMetres / 2), measuredDb, 1.5);
    }

    [Fact]
    public void TheDirectSoundArrivesBetweenSamplesAndFirstOnTheLeft()
    {
        float[][] responses = Simulator.ImpulseResponses(Plain with { Room = Plain.Room with { T60Seconds = 0 } });
        foreach ((float[] response, Capsule microphone) in responses.Zip(Plain.Microphones))
        {
            double metres = Vector3.Distance(microphone.Position, new Vector3(-1, MathF.Sqrt(3), 0));
            Complex expected = Complex.FromPolarCoordinates(1 / metres, -Math.Tau * 4000 * metres / 343);
            Complex actual = Acoustics.Spectrum(response[..512].Select(x => (double)x))[128];
            Assert.InRange((actual / expected - 1).Magnitude, 0, 0.005);
        }
    }

    [Theory]
    [InlineData(false, false, 5)]
    [InlineData(false, true, -3)]
    [InlineData(true, false, 20)]
    [InlineData(true, true, 0)]
    public void NoiseComesOutAtTheSnrAskedFor(bool point, bool recorded, double snrDb)
    {
        Noise noise = new(snrDb, recorded ? Signals.Noise(3 * Rate, 2) : null, point ? Place.At(-100, 2) : null);
        SimulatedTake take = Simulator.Record(Plain with { Noises = [noise], GainErrorDb = 3 });
        Assert.Equal(snrDb, Signals.AgreementDb(take.Talkers[0][0], take.Mix[0]), 0.01);
    }

    [Theory]
    [MemberData(nameof(ArrayNames))]
    public void DiffuseNoiseHasTheCoherenceOfAnIsotropicField(string array)
    {
        Capsule[] microphones = Arrays[array];
        float[][] noise = Simulator.Record(Plain with { Microphones = microphones, Noises = [new Noise(0)], DurationSeconds = 8 }).Noise;
        Assert.InRange(CoherenceError(noise[0], noise[^1], microphones[0], microphones[^1]), 0, 0.06);
    }

    [Theory]
    [MemberData(nameof(ArrayNames))]
    public void TheLateReverberationIsDiffuse(string array)
    {
        Capsule[] pair = [Arrays[array][0], Arrays[array][^1]];
        Scene scene = Plain with { Microphones = pair, Room = Plain.Room with { T60Seconds = 2 } };
        float[][][] responses = [.. Enumerable.Range(1, 16).Select(seed => Simulator.ImpulseResponses(scene with { Seed = seed }))];
        float[] Tails(int m) => [.. responses.SelectMany(response => response[m][(Rate / 10)..(Rate / 2)])];
        Assert.InRange(CoherenceError(Tails(0), Tails(1), pair[0], pair[1]), 0, 0.1);
    }

    [Fact]
    public void GeneratedNoiseIsPink()
    {
        float[] noise = Simulator.Record(Plain with { Noises = [new Noise(0)], DurationSeconds = 8 }).Noise[0];
        Complex[] power = Acoustics.CrossSpectrum(noise, noise, 1024);
        double[] octavesDb = [.. Enumerable.Range(3, 5).Select(n => 10 * Math.Log10(power[(1 << n)..(2 << n)].Sum(bin => bin.Real)))];
        Assert.InRange(octavesDb.Max() - octavesDb.Min(), 0, 1.5);
    }

    [Fact]
    public void TheTargetIsTheFirst32MillisecondsAtMicrophoneOne()
    {
        float[] click = new float[Rate];
        click[0] = 1;
        SimulatedTake take = Simulator.Record(Plain with { Talkers = [new Talker(click, Place.At(0, 2))], GainErrorDb = 3 });
        int end = (int)Math.Round(Rate * (double.Hypot(2, 0.08) / 343 + 0.032));
        float[] expected = [.. take.Mix[0][..end], .. new float[Rate - end]];
        Assert.True(Signals.AgreementDb(expected, take.Early) > 100);
        Assert.True(Signals.AgreementDb(take.Mix[0], take.Early) < 15);
    }

    [Fact]
    public void TalkersKeepTheirTimesAndLevelsAndAddUpToTheMix()
    {
        Talker second = new(Signals.Noise(Rate, 3, peak: 0.9f), Place.At(-30, 2)) { StartSeconds = 2.5, LevelDb = -6, Wanted = false };
        Scene scene = Plain with { Room = Plain.Room with { T60Seconds = 0 }, Talkers = [Plain.Talkers[0], second], SensorSnrDb = 30 };
        SimulatedTake take = Simulator.Record(scene);
        float[] first = take.Talkers[0][1], other = take.Talkers[1][1];
        Assert.Equal(3.5 * Rate, take.Early.Length);
        Assert.Equal(-6, Signals.LevelDb(other.AsSpan(^(Rate / 2))) - Signals.LevelDb(first.AsSpan(Rate, Rate)), 0.3);
        Assert.True(Signals.LevelDb(other.AsSpan(0, 5 * Rate / 2)) < -120);
        Assert.True(Signals.AgreementDb(take.Talkers[0][0], take.Early) > 100);
        Assert.Equal(30, Signals.LevelDb(take.Talkers[0][0]) - Signals.LevelDb(take.Noise[0]), 0.01);
        Assert.True(Signals.AgreementDb(take.Mix[1], [.. first.Select((x, i) => x + other[i] + take.Noise[1][i])]) > 100);
        Assert.Equal(0.5, take.Mix.Max(channel => channel.Max(Math.Abs)), 1e-6);
    }

    [Fact]
    public void MicrophoneErrorsStayWithinTheirBounds()
    {
        Scene scene = Plain with { Room = Plain.Room with { T60Seconds = 0 }, Microphones = Capsule.Omnis(new Vector3[16]) };
        double[] levels = [.. Simulator.Record(scene with { GainErrorDb = 3 }).Mix.Select(channel => Signals.LevelDb(channel))];
        Assert.InRange(levels.Max() - levels.Min(), 3, 6);
        float[][] responses = Simulator.ImpulseResponses(scene with { PositionErrorMetres = 0.01 });
        double[] metres = [.. responses.Select(response => 1.0 / response.Sum())];
        Assert.InRange(metres.Max(distance => Math.Abs(distance - 2)), 0.003, 0.0105);
    }

    [Fact]
    public void TheSeedAloneDecidesTheSamples()
    {
        Scene scene = Plain with { Noises = [new Noise(10)] };
        Assert.Equal(Simulator.Record(scene).Mix, Simulator.Record(scene).Mix);
        Assert.True(Signals.AgreementDb(Simulator.Record(scene).Noise[0], Simulator.Record(scene with { Seed = 2 }).Noise[0]) < 0);
    }

    [Theory]
    [InlineData(1.2, 1.5, 2.5, 0.3, "too small")]
    [InlineData(30, 20, 10, 0.1, "cannot have a T60")]
    [InlineData(7, 6, 3, -1, "cannot have a T60")]
    [InlineData(7, 6, 3, double.NaN, "cannot have a T60")]
    [InlineData(7, 0, 3, 0.5, "each side in metres")]
    [InlineData(700, 600, 300, 0.5, "each side in metres")]
    public void AnImpossibleRoomIsRefused(float width, float depth, float height, double t60, string message)
    {
        Scene scene = Plain with { Room = new Room(new Vector3(width, depth, height), t60) };
        Assert.Contains(message, Assert.Throws<LabException>(() => Simulator.Record(scene)).Message);
    }

    /// <summary>The RMS error over bins. Its floor is the estimate's own noise, 1/√frames.</summary>
    private static double CoherenceError(float[] a, float[] b, Capsule first, Capsule second)
    {
        const int Size = 512;
        Complex[] measured = Acoustics.Coherence(a, b, Size);
        IEnumerable<int> bins = Enumerable.Range(3, 60).Select(i => i < 30 ? i : 6 * i - 150);
        double Error(int bin) => (measured[bin] - Acoustics.DiffuseCoherence(first, second, (double)bin * Rate / Size)).Magnitude;
        return Math.Sqrt(bins.Select(Error).Average(error => error * error));
    }
}
