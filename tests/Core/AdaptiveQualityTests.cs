using System.Numerics;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

public class AdaptiveQualityTests
{
    private static readonly string[] Scenes =
    [
        "line5-paper-16k", "pair-cafe-48k", "sphere7-babble-16k", "sphere7-cafe-48k", "sphere7-dishes-16k", "sphere7-interview-16k",
        "sphere7-mismatch-16k", "square4-quiet-48k",
    ];

    public enum Interlude
    {
        Dither,
        Bang,
        Noise,
    }

    [Theory]
    [InlineData(true, false, 0.897, 7.7)]
    [InlineData(true, true, 0.909, 9.0)]
    [InlineData(false, false, 0.893, 7.4)]
    public void TheMeasuredScenesReachTheirFloors(bool withPositions, bool twoPass, double stoi, double siSdrDb)
    {
        List<Quality> all = [];
        foreach (string name in Scenes)
        {
            Take take = Take.Scene(name);
            Settings settings = withPositions ? Settings.Default.WithPositions(take.Positions) : Settings.Default;
            float[] output = Renderer.Render(settings, take.Channels, take.Rate, new RenderOptions { TwoPass = twoPass });
            Quality microphone = Quality.Of(take, take.Channels[0]);
            all.Add(Quality.Of(take, output));
            all[^1].AssertAtLeast(name, microphone.Stoi, microphone.SiSdrDb);

            AssertTheFirstSecondImproves(take, output);
        }

        Quality.Mean(all).AssertAtLeast("mean", stoi, siSdrDb);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 5)]
    [InlineData(2, 8)]
    public void CleanDrySpeechComesThroughAllButUntouched(int talker, int microphones)
    {
        Talker clean = new(Material.Speech(talker, 8), Place.At(25, 1.5));
        Take take = Take.Record(
            new Scene(16_000, new Room(new(6, 7, 3), 0), Capsule.Line(microphones, 0.05), [clean]) { SensorSnrDb = 70 });
        float[] output = take.Render(Settings.Default);
        Quality.Of(take, output).AssertAtLeast("clean", 0.99, 24);
        Assert.InRange(Quality.Noted("level in dB", Signals.LevelDb(output) - Signals.LevelDb(take.Target)), -1, 1);
    }

    [Fact]
    public void AQuietRecordingImprovesAsALoudOneDoes()
    {
        Take take = Take.Scene("sphere7-babble-16k").First(6);
        Quality At(double levelDb)
        {
            float gain = (float)Samples.Amplitude(levelDb - Signals.LevelDb(take.Channels[0]));
            return Quality.Of(take, take.Map(channel => [.. channel.Select(sample => gain * sample)]).Render(Settings.Default));
        }

        Quality loud = At(-20);
        At(-60).AssertAtLeast("at -60 dBFS", loud.Stoi - 0.001, loud.SiSdrDb - 0.05);
    }

    [Theory]
    [InlineData(Interlude.Dither)]
    [InlineData(Interlude.Bang)]
    [InlineData(Interlude.Noise)]
    public void SpeechAfterAnInterludeScoresAsItDoesWithout(Interlude interlude)
    {
        Talker[] talkers = [new(Material.Speech(1, 10), Place.At(40, 2))];
        Scene scene = new(16_000, new Room(new(6, 7, 3), 0.5), Capsule.Circle(4, 0.05), talkers) { Noises = [new(10)], SensorSnrDb = 40 };
        Take take = Take.Record(scene);
        float[][] noise = Simulator.Record(scene).Noise;
        int cut = take.At(5);
        float[] Between(int m) => interlude switch
        {
            Interlude.Dither => Signals.Noise(take.At(2), m, 3e-5f),
            Interlude.Bang => [.. Signals.Noise(take.At(0.5), m, 1).Select((sample, n) => sample * MathF.Exp(-n / 800f) + noise[m][n])],
            _ => [.. noise[m], .. noise[m][..cut]],
        };

        float[][] interrupted = [.. take.Channels.Select((channel, m) => (float[])[.. channel[..cut], .. Between(m), .. channel[cut..]])];
        Quality without = Quality.Of(take, take.Render(Settings.Default), cut..);
        float[] output = Renderer.Render(Settings.Default, interrupted, take.Rate)[^take.Length..];
        Quality.Of(take, output, cut..).AssertAtLeast($"against {without}", without.Stoi - 0.01, without.SiSdrDb - 0.7);
    }

    [Fact]
    public void ATakeThatBeginsWithDitherScoresAsItDoesWithout()
    {
        Take take = Take.Scene("sphere7-mismatch-16k").First(5);
        float[][] late = [.. take.Channels.Select((channel, m) => (float[])[.. Signals.Noise(take.At(2), m, 3e-5f), .. channel])];
        Quality without = Quality.Of(take, take.Render(Settings.Default));
        float[] output = Renderer.Render(Settings.Default, late, take.Rate)[^take.Length..];
        Quality.Of(take, output).AssertAtLeast($"against {without}", without.Stoi - 0.003, without.SiSdrDb - 0.2);
    }

    [Theory]
    [InlineData(Damage.Silence)]
    [InlineData(Damage.Hiss)]
    [InlineData(Damage.Copy)]
    [InlineData(Damage.Clip)]
    [InlineData(Damage.Flip)]
    [InlineData(Damage.Pad)]
    public void ThreeQuartersOfTheGainSurviveAFaultyMicrophone(Damage damage)
    {
        Take take = Take.Scene("sphere7-babble-16k").First(6);
        Settings settings = Settings.Default.WithPositions(take.Positions);
        double microphone = Quality.Of(take, take.Channels[0]).Stoi, whole = Quality.Of(take, take.Render(settings)).Stoi;
        double damaged = Quality.Of(take, take.Damaged(3, damage, ..).Render(settings)).Stoi;
        Assert.InRange(Quality.Noted("share of the gain", (damaged - microphone) / (whole - microphone)), 0.75, 1.1);

        // Another reference hears the room otherwise, so less of the gain can show against microphone 1's target.
        double referenceDamaged = Quality.Of(take, take.Damaged(0, damage, ..).Render(settings)).Stoi;
        Assert.InRange(Quality.Noted("with the reference faulty", (referenceDamaged - microphone) / (whole - microphone)), 0.75, 1.1);
    }

    // None of this speech or babble was trained on, and no constant was tuned on these scenes.
    [Theory]
    [InlineData(2, 0.04, 0.3, 5, 0.04, 3)]
    [InlineData(3, 0.10, 0.9, 20, 0.08, 3)]
    [InlineData(6, 0.04, 0.5, 0, 0.12, 5)]
    [InlineData(16, 0.08, 0.7, 10, 0.12, 5)]
    [InlineData(4, 1.00, 0.5, 10, 0.05, 2)]
    public void TheGainsHoldInOtherRooms(
        int microphones, double radiusMetres, double t60Seconds, double snrDb, double stoiGain, double siSdrGainDb)
    {
        Talker talker = new(Material.Speech(microphones % 3, 8), Place.At(50 * microphones, 2)) { StartSeconds = 0.5 };
        Noise babble = new(snrDb, Take.Shared("sources/babble-16k.wav").Channels[0]);
        Noise fan = new(snrDb + 6, null, Place.At(50 * microphones + 110, 2.2));
        Room room = new(new(7, 6.5f, 3.2f), t60Seconds);
        Take take = Take.Record(
            new Scene(16_000, room, Capsule.Circle(microphones, radiusMetres), [talker]) { Noises = [babble, fan], GainErrorDb = 2 });
        Quality before = Quality.Of(take, take.Channels[0]);
        Quality.Of(take, take.Render(Settings.Default))
            .AssertAtLeast($"from {before}", before.Stoi + stoiGain, before.SiSdrDb + siSdrGainDb);
    }

    [Fact]
    public void TheBandAbove8KilohertzIsCleanedAndKept()
    {
        Take take = Take.Scene("sphere7-cafe-48k");
        float[] High(float[] samples) =>
        [
            .. samples.Zip(Resampler.Convert(Resampler.Convert(samples, 48_000, 18_000), 18_000, 48_000), (all, low) => all - low),
        ];
        float[] target = High(take.Target), before = High(take.Channels[0]), after = High(take.Render(Settings.Default));
        Assert.InRange(Quality.Noted("level in dB", Signals.LevelDb(after) - Signals.LevelDb(target)), -3, 1);
        Assert.InRange(Quality.Noted("gain in dB", Signals.AgreementDb(target, after) - Signals.AgreementDb(target, before)), 1, 30);
    }

    [Fact]
    public void TwoPassesStillHelpLateInALongTakeThatChangesRooms()
    {
        Take Room(int talker, float widthMetres) => Take.Record(
            new Scene(
                16_000, new Room(new Vector3(widthMetres, 6, 3), 0.7), Capsule.Line(3, 0.06),
                [new(Material.Speech(talker, 8), Place.At(30 * talker, 2))])
            { Noises = [new(20)] });
        Take first = Room(0, 5).Looped(3), last = Room(2, 8);
        float[][] both = [.. first.Channels.Zip(last.Channels, (a, b) => (float[])[.. a, .. b])];
        Quality Late(bool twoPass) =>
            Quality.Of(last, Renderer.Render(Settings.Default, both, 16_000, new RenderOptions { TwoPass = twoPass })[^last.Length..]);
        Quality once = Late(twoPass: false);
        Late(twoPass: true).AssertAtLeast($"against {once}", once.Stoi, once.SiSdrDb + 0.3);
    }

    private static void AssertTheFirstSecondImproves(Take take, float[] output)
    {
        float[] target = take.Target[..take.Rate], before = take.Channels[0][..take.Rate], after = output[..take.Rate];
        double closerDb = Signals.AgreementDb(target, after) - Signals.AgreementDb(target, before);
        Assert.InRange(Quality.Noted("first second's error falls by", closerDb), 1, 60);

        // Where nobody speaks yet, SI-SDR scores the chance likeness of the noise to a breath far below it.
        if (Signals.LevelDb(target) > Signals.LevelDb(before) - 20)
        {
            double gainDb = Score.SiSdrDb(target, after, take.Rate) - Score.SiSdrDb(target, before, take.Rate);
            Assert.InRange(Quality.Noted("first second's SI-SDR rises by", gainDb), 0, 60);
        }
    }
}
