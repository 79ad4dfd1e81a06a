using ArrayVoice.Processor;
using ArrayVoice.Tests.Core.Channels;
using static ArrayVoice.Tests.Core.Tables;

namespace ArrayVoice.Tests.Core;

/// <summary>A table that is cut in after a take with other microphones, with the default settings.</summary>
public class OtherTakeTests
{
    [Theory]
    [InlineData(5)]
    [InlineData(28)]
    public void AfterAnArrayNoCloseTalkerIsTakenForItsFault(int table)
    {
        Talk talk = RandomTable.Table(table, Sweep.SpeechOf(table));
        float[][] array = [.. RandomTrack.Room(0, Speech.Synthetic).Select(channel => channel.Samples)];
        Assert.InRange(Quality.Noted("Kept, dB", talk.LeastKeptDb(After(array, talk))), -4, 1);
    }

    [Theory]
    [InlineData(-25, 0, 0)]
    [InlineData(-25, 15, -20)]
    public void AfterATableWithOtherGainsItSoundsAsItDoesAlone(params int[] gainsDb)
    {
        float[][] before = [.. Three.Channels.Zip(gainsDb, (samples, gainDb) => new Channel(samples, null, "").Gain(gainDb).Samples)];
        double aloneDb = Quality.Of(Three.AsTake(), Three.AsTake().Render(Settings.Default)).SiSdrDb;
        double afterDb = Quality.Of(Three.AsTake(), After(before, Three)).SiSdrDb;
        Assert.InRange(Quality.Noted("Against the take alone, dB", afterDb - aloneDb), -1, 3);
    }

    /// <summary>The floors stay as they were, so only the talkers show that the two are no longer on one person.</summary>
    [Fact]
    public void TwoMicrophonesThatWereOnOnePersonEachGetATalkerAtItsOwnLevel()
    {
        Talk talk = (Of(2) with { Turns = 4, TurnSeconds = 2 }).Record();
        (float[] first, int end) = (talk.Channels[0], talk.Turns[0].End + Rate / 4);
        Channel second = new Channel(first[..end], null, "").Late(5).Low(5000);
        float[][] both = [[.. first[..end], .. first[..end]], [.. second.Samples, .. second.Samples]];
        float[] voice = Joined(both, talk.Channels).Render(Close)[(2 * end)..];
        Assert.All(talk.Turns, turn => Assert.InRange(Quality.Noted("Kept, dB",
            Quality.KeptDb(talk.Own[turn.Person].AsSpan(turn.Start..turn.End), voice.AsSpan(turn.Start..turn.End))), -1.5, 1));
    }

    private static float[] After(float[][] before, Talk talk) => Joined(before, talk.Channels).Render(Settings.Default)[before[0].Length..];
}
