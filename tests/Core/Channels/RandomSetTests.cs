using ArrayVoice.Dsp;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Healthy microphones of several kinds, and from seed 10,000 on those of one recorder. Odd seeds have recorded speech.</summary>
public class RandomSetTests
{
    [Theory]
    [InlineData(174, "Three hand-held microphones are beside an array")]
    [InlineData(133, "Two desk microphones are beside an array, and the second one's talker begins")]
    [InlineData(1, "An array and a mix hear both talkers better than the other's microphone does")]
    [InlineData(14, "Each hand-held microphone is taken for a hiss while the other's talker speaks")]
    [InlineData(92, "The first talker has no microphone, and a pair hears them best")]
    public void AutoKeepsEveryTurnWhen(int seed, string layout) => Assert.True(SetOf(seed).Miss(Rig.Auto) is null, layout);

    [Theory]
    [InlineData(10129, "XY")]
    [InlineData(10047, "Two cardioids back to back")]
    [InlineData(10176, "ORTF")]
    [InlineData(10106, "Four cardioids")]
    public void AutoKeepsBothSidesOfARecorderThatHas(int seed, string capsules) =>
        Assert.True(SetOf(seed).Miss(Rig.Auto) is null, capsules);

    [Theory]
    [InlineData(10142, Rig.Array)]
    [InlineData(10113, Rig.Array)]
    [InlineData(10021, Rig.Auto)]
    public void ACardioidThatFacesTheTalkerIsNeitherNoisyNorAMix(int seed, Rig rig)
    {
        SetOf(seed).Take.Render(Settings.Default.With(rig), out RenderSummary summary);
        Assert.Empty(summary.TimedFaults);
    }

    [Theory]
    [InlineData(48, "a boom, 19 ms before the lavalier")]
    [InlineData(138, "a cardioid of a crossed pair")]
    [InlineData(106, "a boom and a mix")]
    public void ATalkerIsHeardOnceThoughAlsoClaimedBy(int seed, string rival) => Assert.True(SetOf(seed).Miss(Rig.Close) is null, rival);

    /// <summary>
    /// ARRAYVOICE_SETS=first-last lists every miss among those dozens of sets, and ARRAYVOICE_RIG=Close plays them so. Without the first,
    /// the second dozen is asked for.
    /// </summary>
    [Fact]
    public void NoSetOfThoseAskedForMisses() =>
        Sweep.AssertNoneMisses("ARRAYVOICE_SETS", otherwise: 1, 12, seed => SetOf(seed).Miss(Sweep.AskedRig(otherwise: Rig.Auto)));

    private static RandomSet SetOf(int seed) => new(seed, Sweep.SpeechOf(seed), isOneRecorder: seed >= 10_000);
}
