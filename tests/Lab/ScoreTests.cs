using ArrayVoice.Files;

namespace ArrayVoice.Tests.Lab;

public sealed class ScoreTests
{
    // Microphone 1 of each measured scene, as an independent scorer on NumPy and SciPy prints it.
    [Theory]
    [InlineData("line5-paper-16k", 0.680, 1.88)]
    [InlineData("pair-cafe-48k", 0.872, 2.96)]
    [InlineData("sphere7-babble-16k", 0.723, -0.57)]
    [InlineData("sphere7-cafe-48k", 0.771, 0.49)]
    [InlineData("sphere7-dishes-16k", 0.708, 0.47)]
    [InlineData("sphere7-interview-16k", 0.827, 2.93)]
    [InlineData("sphere7-mismatch-16k", 0.782, 1.20)]
    [InlineData("square4-quiet-48k", 0.764, -0.14)]
    public void StoiAndSiSdrAgreeWithAnIndependentScorer(string scene, double stoi, double siSdrDb)
    {
        (float[][] early, int rate) = WavFile.Read(Repository.Shared($"scenes/{scene}/early.wav"));
        float[] microphone = WavFile.Read(Repository.Shared($"scenes/{scene}/mix.wav")).Channels[0];
        Assert.Equal(stoi, Score.Stoi(early[0], microphone, rate), 0.001);
        Assert.Equal(siSdrDb, Score.SiSdrDb(early[0], microphone, rate), 0.006);
    }
}
