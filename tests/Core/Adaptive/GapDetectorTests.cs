using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Adaptive;

public class GapDetectorTests
{
    private const float Floor = 3, Threshold = GapDetector.DepthBelowFloor * Floor, Dither = Threshold / 100;

    /// <summary>One character a frame. In the verdicts, '_' is a gap.</summary>
    [Theory]
    [InlineData("SnnqqS", "......")] // The room's noise, and a dip that is not deep enough.
    [InlineData("SnddddS", "..____.")] // Dither between two clips.
    [InlineData("nQdwdwn", "._____.")] // A fade into dither that wavers a little.
    [InlineData("nddrddd", ".__....")] // A quieter scene: it rises, and from then on its pauses count too.
    [InlineData("ndrdndd", "._...__")] // Once the level is back, the next gap is found again.
    [InlineData("ndwvdd", ".__...")] // A slow rise is measured from the lowest frame.
    [InlineData("ndnQQ", "._.__")] // An earlier, deeper gap does not make this one a rise.
    [InlineData("n00fgddddn", ".________.")] // Dither after digital silence: the window's fade-in is no rise.
    [InlineData("ndd0fgddddn", "._________.")] // The same where the silence interrupts the dither.
    [InlineData("n0fgdddrd", ".______..")] // Once the window is full, a rise counts again.
    public void TellsGapsFromQuieterScenes(string frames, string verdicts)
    {
        GapDetector detector = default;
        Assert.Equal(verdicts, string.Concat(frames.Select(frame => detector.IsGap(Energy(frame), Floor) ? '_' : '.')));
    }

    [Fact]
    public void NothingIsAGapBeforeAFloorIsKnown() => Assert.False(default(GapDetector).IsGap(Dither, 0));

    private static float Energy(char frame) => frame switch
    {
        'S' => 100 * Floor,
        'n' => Floor,
        'q' => 1.1f * Threshold,
        'Q' => 0.9f * Threshold,
        '0' => 0,
        'f' => Dither / 100,
        'g' => Dither / 10,
        'd' => Dither,
        'w' => Dither * GapDetector.LargestRise * 0.9f,
        'v' => Dither * GapDetector.LargestRise * 1.1f,
        'r' => Dither * GapDetector.LargestRise * 5,
        _ => throw new ArgumentOutOfRangeException(nameof(frame)),
    };
}
