using System.Numerics;
using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>Two talkers in Adaptive mode. A talker's gain is the least-squares weight of their early speech in the output.</summary>
public class ConversationTests
{
    private const int Rate = 16_000;

    [Theory]
    [InlineData(0, 60, 0.3, 0)]
    [InlineData(30, -30, 0.5, 0)]
    [InlineData(-45, 40, 0.4, 4)]
    [InlineData(0, -60, 0.6, 4)]
    public void ManualSteeringDropsTheOtherTalker(float wantedDegrees, double otherDegrees, double t60Seconds, double otherStartSeconds)
    {
        Talker wanted = new(Material.Speech(0, 8 - otherStartSeconds), Place.At(wantedDegrees, 1.5));
        Talker other = new(Material.Speech(1, 8 - otherStartSeconds), Place.At(otherDegrees, 1.5)) { StartSeconds = otherStartSeconds };
        Dialogue dialogue = new(Capsule.Line(5, 0.08), t60Seconds, wanted, other);
        float[] output = dialogue.Take.Render(Settings.Default.With(ArrayKind.Line).With(new Direction(wantedDegrees)));
        double wantedDb = Quality.Noted("wanted", dialogue.GainDb(output, 0, ..));
        double otherDb = Quality.Noted("other", dialogue.GainDb(output, 1, ..));
        Assert.InRange(wantedDb, -4, 1);
        Assert.InRange(wantedDb - otherDb, 10, 100);
        if (otherStartSeconds > 0)
        {
            // Alone, the other talker must be quieter altogether, not merely distorted.
            Range alone = (int)((otherStartSeconds + 0.5) * Rate)..;
            double aloneDb = Signals.LevelDb(output.AsSpan(alone)) - Signals.LevelDb(dialogue.Early[1].AsSpan(alone));
            Assert.InRange(Quality.Noted("level alone", aloneDb), -100, wantedDb - 10);
        }
    }

    [Theory]
    [InlineData(2, 0.4, -10, 4.0)]
    [InlineData(7, 0.5, -10, 4.0)]
    [InlineData(4, 0.3, 0, 2.0)]
    [InlineData(7, 0.5, 0, 2.0)]
    public void AutoSteeringLosesNobody(int microphones, double t60Seconds, double levelDb, double startSeconds)
    {
        Talker first = new(Material.Speech(0, 4), Place.At(20, 1.5));
        Talker second = new(Material.Speech(2, 4), Place.At(-100, 1.5)) { StartSeconds = startSeconds, LevelDb = levelDb };
        Dialogue dialogue = new(Capsule.Circle(microphones, 0.05), t60Seconds, first, second);
        float[] output = dialogue.Take.Render(Settings.Default);
        for (int talker = 0; talker < 2; talker++)
        {
            Assert.InRange(Quality.Noted($"talker {talker + 1}", dialogue.GainDb(output, talker, ..)), -3, 1);
            Assert.InRange(Quality.Noted("first syllable", dialogue.GainDb(output, talker, dialogue.FirstSyllable(talker))), -3, 1);
            if (startSeconds < 4)
            {
                Assert.InRange(Quality.Noted("overlap", dialogue.GainDb(output, talker, (int)(startSeconds * Rate)..(4 * Rate))), -3, 1);
            }
        }
    }

    [Fact]
    public void WithABoomAndTwoLavaliersBothTalkersSurvive()
    {
        Vector3 left = new(-3.3f, 0, 0), right = -left, chest = new(0, 0.05f, -0.2f);
        Capsule[] microphones = Capsule.Omnis([new(0, 0.8f, 0.7f), left + chest, right + chest]);
        Dialogue dialogue = new(microphones, 0.4, new(Material.Speech(0, 4), left), new(Material.Speech(1, 4), right) { StartSeconds = 4 });
        float[] output = dialogue.Take.Render(Settings.Default, out RenderSummary summary);
        Assert.Equal(Notices.WidelySpaced, summary.Notices);
        Assert.All([0, 1], talker => Assert.InRange(Quality.Noted($"talker {talker + 1}", dialogue.GainDb(output, talker, ..)), -3, 1));
        Quality boom = Quality.Of(dialogue.Take, dialogue.Take.Channels[0]);
        Quality.Of(dialogue.Take, output).AssertAtLeast($"from {boom}", boom.Stoi, boom.SiSdrDb);
    }

    private sealed class Dialogue
    {
        public Dialogue(Capsule[] microphones, double t60Seconds, params Talker[] talkers)
        {
            Scene scene = new(Rate, new Room(new(8.5f, 6, 3), t60Seconds), microphones, talkers) { Noises = [new(25)], SensorSnrDb = 45 };
            Take = Take.Record(scene);

            // The same room with one talker wanted gives that talker's early speech, at a scale that their image reveals.
            float[] image = Simulator.Record(scene).Talkers[0][0];
            Early = [.. talkers.Select((_, wanted) =>
            {
                SimulatedTake single = Simulator.Record(
                    scene with { Talkers = [.. talkers.Select((talker, i) => talker with { Wanted = i == wanted })] });
                Samples.Scale(single.Early, Math.Sqrt(Samples.Power(image) / Samples.Power(single.Talkers[0][0])));
                return single.Early;
            })];
        }

        public Take Take { get; }

        public float[][] Early { get; }

        /// <summary>A fifth of a second from where the talker first comes within 12 dB of their peak.</summary>
        public Range FirstSyllable(int talker)
        {
            float threshold = Early[talker].Max() / 4;
            int start = Array.FindIndex(Early[talker], sample => sample > threshold);
            return start..(start + Rate / 5);
        }

        public double GainDb(float[] output, int talker, Range part)
        {
            float[] own = Early[talker][part], other = Early[1 - talker][part];
            Samples.Add(own, other, -Samples.Dot(own, other) / (Samples.Dot(other, other) + 1e-3 * Samples.Dot(own, own)));
            return 20 * Math.Log10(Math.Abs(Samples.Dot(output.AsSpan(part), own) / Samples.Dot(Early[talker].AsSpan(part), own)));
        }
    }
}
