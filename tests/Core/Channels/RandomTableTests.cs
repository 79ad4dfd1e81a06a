namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Tables of twelve tracks each, the odd ones with recorded speech.</summary>
public class RandomTableTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void WhateverIsOnTheTrackEveryTurnIsKept(int table) =>
        Assert.Empty(Sweep.Misses(table, table, RandomTable.TracksAtATable, seed => TableOf(seed).Miss()));

    [Theory]
    [InlineData(141, "A microphone has a safety copy with a hiss, and another person speaks first")]
    [InlineData(472, "The first talker's microphone has a late copy, which is in phase with it as an array's would be")]
    [InlineData(1784, "The second talker's microphone has a copy without bass, which is as high but not in phase")]
    [InlineData(164, "A microphone dies, and the talker of its stand-in begins")]
    [InlineData(440, "The same with the project's own voices")]
    public void EveryTurnIsKeptWhen(int seed, string trouble) => Assert.True(TableOf(seed).Miss() is null, trouble);

    /// <summary>ARRAYVOICE_TABLES=first-last lists every miss at those tables. Without it, the third is asked for.</summary>
    [Fact]
    public void NoTrackOfTheTablesAskedForMisses() =>
        Sweep.AssertNoneMisses("ARRAYVOICE_TABLES", otherwise: 2, RandomTable.TracksAtATable, seed => TableOf(seed).Miss());

    private static RandomTable TableOf(int seed) => new(seed, Sweep.SpeechOf(seed / RandomTable.TracksAtATable));
}
