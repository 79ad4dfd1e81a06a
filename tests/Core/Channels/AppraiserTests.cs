using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Channels;

public class AppraiserTests
{
    private static readonly Channel[] Room = RandomTrack.Room(3, Speech.Recorded);
    private static readonly int Length = Room[0].Samples.Length;
    private static readonly Channel Hissing = Room[2].Plus(Channel.Hiss(Length, new(1)), 0);

    [Fact]
    public void OrderGainAndPolarityDoNotMatter() => AssertAlike(
        Appraise([Room[0], Room[1], Hissing])[2], Appraise([Hissing.Gain(-30), Room[1].Flipped(), Room[0].Gain(12)])[0]);

    [Fact]
    public void ACopyIsNoWitness() =>
        AssertAlike(Appraise([Hissing, Room[0]])[0], Appraise([Hissing, Room[0], Hissing.Gain(-6)], originals: [0, 1, 0])[0]);

    [Fact]
    public void HarmIsWhatANoiseCostsInStoi()
    {
        Appraisal[][] appraisals = Appraise([Room[0], Hissing]);
        Assert.InRange(appraisals[0].Average(one => one.Harm), 0, 0.02);
        Assert.Equal(Room[2].Stoi - Hissing.Stoi, appraisals[1].Average(one => one.Harm), 0.06);
    }

    /// <summary>It was trained on stretches of seconds.</summary>
    [Fact]
    public void AfterTenMinutesItSaysWhatItSaidInTheFirst()
    {
        const int Plays = 86;
        Channel Looped(Channel channel) =>
            channel with { Samples = [.. Enumerable.Repeat(channel.Samples[..(Length / 256 * 256)], Plays).SelectMany(play => play)] };
        Assert.All(Appraise([Looped(Room[0]), Looped(Hissing)]), channel =>
        {
            Appraisal[][] plays = [.. channel.Chunk(Length / 256)];
            Assert.Equal(plays[2].Average(one => one.Harm), plays[^1].Average(one => one.Harm), 0.03);
            Assert.Equal(plays[2].Average(one => one.Worth), plays[^1].Average(one => one.Worth), 0.05);
        });
    }

    private static void AssertAlike(Appraisal[] expected, Appraisal[] actual) => Assert.All(expected.Zip(actual), pair =>
    {
        Assert.Equal(pair.First.Worth, pair.Second.Worth, 0.01);
        Assert.Equal(pair.First.Spoiled, pair.Second.Spoiled, 0.03);
    });

    // By channel and update.
    private static Appraisal[][] Appraise(Channel[] channels, int[]? originals = null)
    {
        using Arena arena = new();
        float[][] samples = [.. channels.Select(channel => channel.Samples)];
        Frame frame = FrameWalk.FrameFor(samples, arena);
        Appraiser appraiser = new(frame, arena);
        return FrameWalk.Collect(samples, frame, arena, m => appraiser[m], update: () =>
        {
            appraiser.Cues.Update(~0u, originals ?? [.. Enumerable.Range(0, channels.Length)]);
            appraiser.Update();
        });
    }
}
