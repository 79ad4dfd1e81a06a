using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>The reference in use, and what stands in for the chosen one.</summary>
public class ReferenceTests
{
    private static readonly Take Four = SimulatedScenes.Load(SimulatedScenes.Interview).First(5);

    [Fact]
    public void VoiceAndRemovedMakeTheStandIn()
    {
        Take take = Four.Damaged(0, Damage.Silence, ..);
        AssertSameButForRumble(take.Channels[1], VoiceAndRemoved(take, Settings.Default));
    }

    [Fact]
    public void AStandInHasTheReferencesLevelAndComesWithoutAClick()
    {
        // The others are 9 dB lower, and the reference is gone for a second.
        Take take = Four.Copy();
        Array.ForEach(take.Channels[1..], channel => Samples.Scale(channel, 0.35));
        (int from, int to) = (take.At(3), take.At(4));
        float[] own = Four.Channels[0], inUse = VoiceAndRemoved(take.Damaged(0, Damage.Silence, from..to), Settings.Default);
        Assert.InRange(Signals.AgreementDb(own.AsSpan(..take.At(2.9)), inUse.AsSpan(..take.At(2.9))), 60, double.PositiveInfinity);
        Assert.InRange(Signals.AgreementDb(own.AsSpan(take.At(4.4)), inUse.AsSpan(take.At(4.4))), 60, double.PositiveInfinity);
        Assert.Equal(Signals.LevelDb(own.AsSpan(from..to)), Signals.LevelDb(inUse.AsSpan(from..to)), 2.0);
        foreach (Range change in (Range[])[take.At(2.95)..take.At(3.2), take.At(3.95)..take.At(4.4)])
        {
            Assert.InRange(LargestStep(inUse[change]), 0, 1.5 * LargestStep(own[change]));
        }
    }

    [Fact]
    public void ASecondStandInHasTheLevelOfTheFirst()
    {
        Take take = Four.Copy();
        Array.ForEach(take.Channels[2..], channel => Samples.Scale(channel, 0.35));
        Range gone = take.At(3)..take.At(4);
        float[] inUse = VoiceAndRemoved(take.Damaged(0, Damage.Silence, ..).Damaged(1, Damage.Silence, gone), Settings.Default);
        Assert.Equal(Signals.LevelDb(Four.Channels[1].AsSpan(gone)), Signals.LevelDb(inUse.AsSpan(gone)), 2.0);
    }

    [Fact]
    public void AQuieterMicrophoneThatIsChosenDuringPlayServesAtOnce()
    {
        Take take = Four with { Channels = [Four.Channels[0], [.. Four.Channels[1].Select(sample => sample * 0.2f)]] };
        using VoiceProcessor processor = Playback.Start(take, Settings.Default);
        Playback.Run(processor, take.First(2.3), () => 512, (take.At(2), _ => processor.SetPlain(ParameterId.Reference, 1)));
        Assert.Equal(1, processor.Status.Reference);
    }

    [Theory]
    [InlineData(Damage.Silence)]
    [InlineData(Damage.LoudHiss)]
    [InlineData(Damage.Hum)]
    public void AStandInWithAHissOfItsOwnStillHasTheVoicesLevel(Damage damage)
    {
        Channel[] room = RandomTrack.Room(0, Speech.Synthetic);
        Channel other = room[1].Plus(Channel.Hiss(room[1].Samples.Length, new(1)), -20).Gain(-9);
        Take take = new Take([room[0].Samples, other.Samples], Channel.Rate).Damaged(0, damage, (3 * Channel.Rate)..);
        float[] voice = take.Render(Settings.Default.With(Rig.Array), out RenderSummary summary);
        Range later = (4 * Channel.Rate)..;
        Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(room[1].Voice.AsSpan(later), voice.AsSpan(later))), -3, 3);
        Assert.Empty(summary.Cuts);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(2)]
    public void ForAFormatTheyMakeTheSumOfTheLivingCapsules(int dead)
    {
        Talker talker = new(SyntheticSpeech.Of(0, 4), Place.At(-125, 1, -30));
        Take whole = Take.Record(new(Channel.Rate, new(new(6, 7, 3), 0.3), Capsule.AFormat(), [talker]) { Noises = [new(20)] });
        Take take = dead < 0 ? whole : whole.Damaged(dead, Damage.Silence, ..);
        Settings settings = Settings.Default.With(ArrayKind.AFormat);
        float[] sum = new float[take.Length];
        Array.ForEach(take.Channels, capsule => Samples.Add(sum, capsule, dead < 0 ? 0.5 : 0.75));
        AssertSameButForRumble(sum, VoiceAndRemoved(take, settings));

        // Three cardioids hear a talker in the fourth's null 3.5 dB up.
        Assert.InRange(Quality.Noted("kept", Quality.KeptDb(whole.Render(settings), take.Render(settings))), -3, 3.5);
    }

    private static float[] VoiceAndRemoved(Take take, Settings settings)
    {
        float[] sum = take.Render(settings);
        Samples.Add(sum, take.Render(settings.With(ParameterId.Monitor, "Removed")));
        return sum;
    }

    // A stand-in is made of the frame's bins, which begin at 31 Hz.
    private static void AssertSameButForRumble(float[] expected, float[] actual) =>
        Assert.InRange(Quality.Noted("agreement", Signals.AgreementDb(Steps(expected), Steps(actual))), 50, double.PositiveInfinity);

    private static float[] Steps(float[] samples) => [.. samples.Zip(samples[1..], (last, next) => next - last)];

    private static float LargestStep(float[] samples) => Steps(samples).Max(MathF.Abs);
}
