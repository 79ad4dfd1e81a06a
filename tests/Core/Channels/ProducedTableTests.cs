using ArrayVoice.Dsp;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Tables of twelve tracks each, the odd ones with recorded speech.</summary>
public class ProducedTableTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void WhateverTheMicrophonesHaveBeenThroughEveryTurnIsKept(int table) =>
        Assert.Empty(Sweep.Misses(table, table, RandomTable.TracksAtATable, seed => TableOf(seed).Miss(Tables.Close)));

    [Theory]
    [InlineData(172, "An expander makes the bleed stand higher than the talker, who is on a radio")]
    [InlineData(374, "One microphone of four has a soft gate, and so seems to rustle or to be the nearest")]
    [InlineData(537, "The same with an expander")]
    [InlineData(557, "A microphone's hiss is nearly as loud as its talker")]
    [InlineData(1077, "Both microphones have a compressor")]
    [InlineData(193, "Automatic gain lifts the bleed to the talker's level")]
    [InlineData(4390, "A soft gate puts one microphone above both others, as a recorder's mix would be")]
    [InlineData(876, "An automixer has been at work")]
    public void WithTheDefaultSettingsEveryTurnIsKeptWhen(int seed, string trouble) =>
        Assert.True(TableOf(seed).Miss(Settings.Default) is null, trouble);

    /// <summary>
    /// ARRAYVOICE_TABLES=first-last lists every miss at those tables, and ARRAYVOICE_RIG=Auto plays them so. Without the first, the third
    /// table is asked for.
    /// </summary>
    [Fact]
    public void NoProducedTableAskedForMisses() => Sweep.AssertNoneMisses("ARRAYVOICE_TABLES", otherwise: 2, RandomTable.TracksAtATable,
        seed => TableOf(seed).Miss(Settings.Default.With(Sweep.AskedRig(otherwise: Rig.Close))));

    private static ProducedTable TableOf(int seed) =>
        new(seed, RandomTable.Table(seed / RandomTable.TracksAtATable, Sweep.SpeechOf(seed / RandomTable.TracksAtATable)));
}
