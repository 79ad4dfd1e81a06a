using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core;

public unsafe class StftTests
{
    [Theory]
    [InlineData(512)]
    [InlineData(768)]
    [InlineData(1536)]
    [InlineData(2880)]
    public void FftMatchesTheDefinition(int size)
    {
        using Arena arena = new();
        Fft fft = new(size, arena);
        float[] re = Signals.Noise(size, 1), im = Signals.Noise(size, 2);
        re.CopyTo(new Span<float>(fft.Re, size));
        im.CopyTo(new Span<float>(fft.Im, size));
        fft.Transform();

        System.Numerics.Complex[] roots =
            [.. Enumerable.Range(0, size).Select(i => System.Numerics.Complex.FromPolarCoordinates(1, -Math.Tau * i / size))];
        System.Numerics.Complex[] expected = new System.Numerics.Complex[size];
        for (int k = 0; k < size; k++)
        {
            for (int n = 0; n < size; n++)
            {
                expected[k] += new System.Numerics.Complex(re[n], im[n]) * roots[k * n % size];
            }
        }

        Assert.InRange(Signals.AgreementDb([.. expected.Select(bin => (float)bin.Real)], new(fft.Re, size)), 125, 200);
        Assert.InRange(Signals.AgreementDb([.. expected.Select(bin => (float)bin.Imaginary)], new(fft.Im, size)), 125, 200);
    }

    [Fact]
    public void FrameAndLatencyKeepTheirLimitsAtEveryRate()
    {
        Assert.Equal(512, new FrameLayout(16_000).FrameSamples);
        for (int rate = 16_000; rate <= 192_000; rate += 50)
        {
            FrameLayout layout = new(rate);
            Assert.InRange(1000.0 * layout.FrameSamples / rate, 21, 47);
            Assert.InRange(1000.0 * layout.LatencySamples / rate, 0, 70);
        }
    }

    [Theory]
    [InlineData(16_000, 1)]
    [InlineData(44_100, 2)]
    [InlineData(96_000, 1)]
    public void AnalysisAndSynthesisGiveTheInputBackAfterTheLatency(int rate, int hopsPerOutput)
    {
        FrameLayout layout = new(rate);
        using Arena arena = new();
        EngineDescription engine = new(layout, 2);
        InputHistory input = new(engine, arena);
        Stft stft = new(layout, arena);
        Synthesis synthesis = new(engine, 1, stft, arena);
        Frame frame = new(engine, arena) { Microphones = 2 };
        frame.SetReferenceWeight(1, 1);

        // Tones on whole bins have next to nothing at DC, which is dropped.
        int hop = layout.HopSamples, length = 40 * hop;
        float[] other = Signals.Noise(length, 1), output = new float[length];
        float[] signal = [.. Enumerable.Range(0, length).Select(n => (float)(Math.Sin(0.9 * n) + Math.Sin(2.9 * n)))];
        fixed (float* first = other, second = signal)
        {
            for (int start = 0; start < length; start += hop)
            {
                new Span<float>(synthesis.Finished(0), hop).CopyTo(output.AsSpan(start));
                if (start / hop % hopsPerOutput == 0)
                {
                    Arena.Clear(frame.Reference, layout.Groups);
                    stft.AnalysePair(input, 0, frame);
                    for (int group = 0; group < layout.EnhancedGroups; group++)
                    {
                        frame.Reference[group] = frame.Bins(group)[1];
                    }

                    synthesis.Add(0, frame.Reference, 0, hopsPerOutput / 2f);
                }

                input.Write(0, 0, first + start, hop);
                input.Write(1, 0, second + start, hop);
                input.CompleteHop();
                synthesis.CompleteHop();
            }
        }

        int settled = layout.FrameSamples;
        Assert.InRange(
            Signals.AgreementDb(signal.AsSpan(settled..^layout.LatencySamples), output.AsSpan(settled + layout.LatencySamples)), 90, 200);
    }
}
