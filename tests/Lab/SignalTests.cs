namespace ArrayVoice.Tests.Lab;

public sealed class SignalTests
{
    [Fact]
    public void FastConvolutionEqualsThePlainSum()
    {
        float[] signal = Signals.Noise(5000, 1), response = Signals.Noise(300, 2);
        float[] expected = [.. signal.Select((_, n) => response.Take(n + 1).Select((tap, i) => tap * signal[n - i]).Sum())];
        Assert.True(Signals.AgreementDb(expected, Convolver.Convolve(signal, [response])[0]) > 120);
    }

    [Fact]
    public void AnUneditedSpectrumGivesTheSignalBack()
    {
        float[] signal = Signals.Noise(5000, 1);
        Assert.True(Signals.AgreementDb(signal, new SpectralEditor(16000, 0.032).Apply([signal], (_, _, _) => { })[0]) > 100);
    }

    [Theory]
    [InlineData(48000, 16000)]
    [InlineData(44100, 16000)]
    [InlineData(22050, 48000)]
    public void ResamplingKeepsATonesLevelAndPhase(int fromRate, int toRate)
    {
        static float[] Tone(int rate) => [.. Enumerable.Range(0, rate).Select(i => (float)Math.Sin(Math.Tau * 3000 * i / rate))];
        float[] converted = Resampler.Convert(Tone(fromRate), fromRate, toRate);
        Assert.True(Signals.AgreementDb(Tone(toRate).AsSpan(100..^100), converted.AsSpan(100..^100)) > 50);
    }
}
