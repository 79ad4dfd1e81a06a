using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Adaptive;

/// <summary>Levels are log2 of power over a steady background, one a frame. In verdicts, '?' is suspected and '!' confirmed.</summary>
public class BangDetectorTests
{
    private static readonly float[] Burst = [8, 12, 12, 11, 9, 7, 5, 3, 1, 0, 0, 0, 0];

    [Theory]
    [InlineData(1, 0)] // A thump raises the frame's total.
    [InlineData(0, 1)] // A crack raises the mean over its bins.
    [InlineData(1, 1)]
    public void ADecayingBurstIsConfirmedUntilItHasDiedAway(float inEnergy, float inMean) =>
        Assert.Equal("?????!!!!!!..", Verdicts(Burst, inEnergy, inMean));

    [Fact]
    public void OneBangDoesNotHideTheNext() => Assert.Equal("?????!!!!!!..?????!!!!!!..", Verdicts([.. Burst, .. Burst]));

    [Fact]
    public void ASustainedLoudWordIsLetInAfterTheWindowAndSoIsTheNext()
    {
        float[] word = [8, 12, 12, 12, 12, 12, 12, 12, 6, 0, 0, 0];
        Assert.Equal("?????" + new string('.', 2 * word.Length - 5), Verdicts([.. word, .. word]));
    }

    [Fact]
    public void SteadySoundAndASwellNeverTrigger()
    {
        float[] wavering = Signals.Noise(5000, seed: 1, peak: 1.5f), swell = [.. Enumerable.Range(0, 100).Select(hop => 0.25f * hop)];
        Assert.Equal(new string('.', wavering.Length + swell.Length), Verdicts([.. wavering, .. swell]));
    }

    [Fact]
    public void TheStartOfATakeIsNoBang()
    {
        BangDetector detector = default;
        foreach (float level in (float[])[5, 15, 19, 20, 20, 20, 20, 20])
        {
            detector.Follow(level, level);
            Assert.False(detector.IsSuspected);
        }
    }

    private static string Verdicts(float[] levels, float inEnergy = 1, float inMean = 1)
    {
        const float EnergyLog2 = -3, MeanLog2 = -14;
        BangDetector detector = default;
        for (int hop = 0; hop < 20; hop++)
        {
            detector.Follow(EnergyLog2, MeanLog2);
        }

        return string.Concat(levels.Select(level =>
        {
            detector.Follow(EnergyLog2 + inEnergy * level, MeanLog2 + inMean * level);
            return detector.IsConfirmed ? '!' : detector.IsSuspected ? '?' : '.';
        }));
    }
}
