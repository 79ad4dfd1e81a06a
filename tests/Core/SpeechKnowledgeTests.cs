using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>What only knowledge of speech can do: one microphone, noise that is not steady, and a talker's first word.</summary>
public class SpeechKnowledgeTests
{
    private const int Rate = 16_000;

    private static readonly Room Office = new(new(6, 7, 3), 0.35);

    [Theory]
    [InlineData("ambisonic-hall-16k", 0.882, 2.95)]
    [InlineData("four-keyboard-48k", 0.751, 6.75)]
    [InlineData("four-laughter-16k", 0.887, 12.05)]
    [InlineData("four-music-16k", 0.909, 6.9)]
    [InlineData("line4-angry-16k", 0.965, 12.45)]
    [InlineData("pair-child-16k", 0.824, 6.5)]
    [InlineData("pair-traffic-48k", 0.908, 5.75)]
    [InlineData("pair-wind-16k", 0.812, 4.8)]
    public void RecordedNoisesAndVoicesReachTheirFloors(string name, double stoi, double siSdrDb)
    {
        Take take = Take.Shared($"field/{name}/mix.wav") with { Target = Take.Shared($"field/{name}/early.wav").Channels[0] };
        Quality.Of(take, take.Render(Settings.Default)).AssertAtLeast($"from {Quality.Of(take, take.Channels[0])}", stoi, siSdrDb);
    }

    [Theory]
    [InlineData("line5-paper-16k", 0.742, 6.05)]
    [InlineData("pair-cafe-48k", 0.932, 7.75)]
    [InlineData("sphere7-dishes-16k", 0.778, 4.2)]
    [InlineData("sphere7-interview-16k", 0.877, 6.95)]
    [InlineData(SimulatedScenes.Line, 0.832, 5.45)]
    [InlineData(SimulatedScenes.Pair, 0.865, 7.1)]
    public void OneMicrophoneIsCleaned(string name, double stoi, double siSdrDb)
    {
        Take take = Material.Load(name);
        float[] output = Renderer.Render(Settings.Default, take.Channels[..1], take.Rate);
        Quality.Of(take, output).AssertAtLeast($"from {Quality.Of(take, take.Channels[0])}", stoi, siSdrDb);
    }

    [Theory]
    [InlineData(Speech.Recorded, 0)]
    [InlineData(Speech.Recorded, 1)]
    [InlineData(Speech.Recorded, 2)]
    [InlineData(Speech.Synthetic, 0)]
    public void CleanDrySpeechOnOneMicrophonePasses(Speech speech, int talker)
    {
        float[] voice = speech.Of(talker, 8);
        Take take = new([voice], Rate) { Target = voice };
        Quality.Of(take, take.Render(Settings.Default)).AssertAtLeast("clean", 0.99, 22);
    }

    [Theory]
    [InlineData(Speech.Recorded, 1)]
    [InlineData(Speech.Recorded, 4)]
    [InlineData(Speech.Synthetic, 2)]
    public void TypingFallsAndTheVoiceStays(Speech speech, int microphones)
    {
        Talker[] talkers = [new(speech.Of(1, 4), Place.At(20, 1)), new(speech.Of(1, 3), Place.At(20, 1)) { StartSeconds = 7 }];
        Take take = Record(microphones, talkers, new Noise(8, Typing(10), Place.At(-70, 0.8)), new Noise(35));
        float[] output = take.Render(Settings.Default);
        Range pause = take.At(4.5)..take.At(7);
        Assert.InRange(Quality.Noted("typing", LevelDb(output, pause) - LevelDb(take.Channels[0], pause)), -60, -15);
        Assert.InRange(Quality.Noted("voice", Quality.KeptDb(take.Target, output)), -1.5, 0.5);
    }

    [Theory]
    [InlineData(Speech.Recorded, 1)]
    [InlineData(Speech.Recorded, 2)]
    [InlineData(Speech.Recorded, 7)]
    [InlineData(Speech.Synthetic, 4)]
    public void ANewTalkersFirstWordKeepsItsOctaves(Speech speech, int microphones)
    {
        Talker[] talkers = [new(speech.Of(0, 4), Place.At(20, 1.5)), new(speech.Of(2, 3), Place.At(-100, 1.5)) { StartSeconds = 4.6 }];
        Take take = Record(microphones, talkers, new Noise(15));
        float[] output = take.Render(Settings.Default), second = take.Target[take.At(4.6)..];
        float threshold = second.Max() / 4;
        int start = take.At(4.6) + Array.FindIndex(second, sample => sample > threshold);
        Range word = start..(start + take.At(0.4));
        Assert.All([500, 1000, 2000, 4000, 8000], topHz =>
        {
            double changeDb = LevelDb(Octave(output, topHz), word) - LevelDb(Octave(take.Target, topHz), word);
            Assert.InRange(Quality.Noted($"below {topHz} Hz", changeDb), -6, 6);
        });
    }

    [Theory]
    [InlineData(Speech.Recorded, 1)]
    [InlineData(Speech.Recorded, 6)]
    [InlineData(Speech.Synthetic, 2)]
    public void TheRoomToneIsSteadyWhoeverHasSpoken(Speech speech, int microphones)
    {
        Talker[] talkers =
        [
            .. Enumerable.Range(0, 4)
                .Select(turn => new Talker(speech.Of(turn % 3, 2), Place.At(100 * turn, 1.5)) { StartSeconds = 4 * turn }),
        ];
        Take take = Record(microphones, talkers, new Noise(12));
        float[] output = take.Render(Settings.Default.With(ParameterId.Reduction, 15));
        double[] levelsDb =
        [
            .. from turn in Enumerable.Range(0, 3)
               from quarter in Enumerable.Range(0, 5)
               let part = take.At(4 * turn + 2.5 + quarter / 4.0)..take.At(4 * turn + 2.75 + quarter / 4.0)
               select LevelDb(output, part) - LevelDb(take.Channels[0], part),
        ];
        Assert.InRange(Quality.Noted($"spread about {levelsDb.Average():F1} dB", levelsDb.Max() - levelsDb.Min()), 0, 3);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(24)]
    public void ReductionCapsWhatOneMicrophoneLoses(double reductionDb)
    {
        float[] noise = Signals.Noise(4 * Rate, seed: 1, peak: 0.1f);
        float[] output = Renderer.Render(Settings.Default.With(ParameterId.Reduction, reductionDb), [noise], Rate);
        Assert.InRange(Quality.Noted("falls by", LevelDb(noise, Rate..) - LevelDb(output, Rate..)), reductionDb - 1, reductionDb + 0.2);
    }

    private static Take Record(int microphones, Talker[] talkers, params Noise[] noises) =>
        Take.Record(new Scene(Rate, Office, Capsule.Circle(microphones, 0.05), talkers) { Noises = noises });

    private static double LevelDb(float[] samples, Range part) => Signals.LevelDb(samples.AsSpan(part));

    private static float[] Octave(float[] samples, int topHz)
    {
        float[] Below(int hertz) =>
            2 * hertz == Rate ? samples : Resampler.Convert(Resampler.Convert(samples, Rate, 2 * hertz), 2 * hertz, Rate);
        return [.. Below(topHz).Zip(Below(topHz / 2), (all, lower) => all - lower)];
    }

    // About seven strokes a second: a click and the case's ring, and a softer pair as the key comes back.
    private static float[] Typing(double seconds)
    {
        Random random = new(1);
        float[] samples = new float[(int)(seconds * Rate)];
        for (int start = 0; start < samples.Length - Rate / 4; start += random.Next(Rate / 14, Rate / 5))
        {
            double strength = 0.4 + random.NextDouble(), ringHz = random.Next(400, 2500);
            for (int n = 0; n < Rate / 12; n++)
            {
                double click = (random.NextDouble() - 0.5) * Math.Exp(-n / 60.0);
                double stroke = click + 0.2 * Math.Sin(Math.Tau * ringHz * n / Rate) * Math.Exp(-n / 130.0);
                samples[start + n] += (float)(strength * stroke);
                samples[start + Rate / 14 + n] += (float)(0.4 * strength * stroke);
            }
        }

        return samples;
    }
}
