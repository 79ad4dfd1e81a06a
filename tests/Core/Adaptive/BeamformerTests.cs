using ArrayVoice.Dsp;
using ArrayVoice.Reference;

namespace ArrayVoice.Tests.Core.Adaptive;

public unsafe class BeamformerTests
{
    private const float Seconds = 0.016f;

    [Theory]
    [InlineData(2, SimulatedFrames.NoMicrophone, 100)]
    [InlineData(3, 2, 100)]
    [InlineData(8, 4, 100)]
    [InlineData(11, SimulatedFrames.NoMicrophone, 100)]
    [InlineData(16, 15, 100)]
    [InlineData(5, SimulatedFrames.NoMicrophone, 5000)]
    public void AgreesWithTheReferenceAndFindsThePrincipalComponent(int microphones, int maskedHalfway, int frames)
    {
        int bin = 9 * microphones;
        (int group, int lane) = Math.DivRem(bin, Wide.Lanes);
        using SimulatedFrames input = new(microphones, bin, 1);
        (Beamformer product, BeamformerReference reference) = Start(input, bin);
        WideComplex* wide = input.Frame.Bins(group);
        Comparison comparison = new();
        for (int frame = 0; frame < frames; frame++)
        {
            if (frame == frames / 2 && maskedHalfway != SimulatedFrames.NoMicrophone)
            {
                input.Mask(maskedHalfway);
                reference.Mask(maskedHalfway);
            }

            input.Next();
            ComplexVector x = input.Read(bin);
            WideFloat speech = input.IsSpeaking ? input.Draws.Lanes(0.8, 1) : input.Draws.Lanes(0, 0.1);
            WideFloat noiseSeconds = (WideFloat.One - speech) * Seconds, variance = input.Draws.Lanes(0.1, 1);
            product.LearnNoise(group, wide, noiseSeconds, variance);

            // Once, the recent sound is so faint that what was learned is not credible.
            WideFloat ageing = Wide.Max(speech, Wide.Of(0.05f)), usualPower = Wide.Of(frame == 25 ? 1e-9f : 1e9f);
            product.LearnSpeech(group, wide, speech, ageing, Seconds, usualPower);
            product.Solve(group);
            reference.LearnNoise(x, noiseSeconds[lane], variance[lane]);
            reference.LearnSpeech(x, speech[lane], ageing[lane], Seconds, usualPower[lane]);
            reference.PowerStep();

            BinStatistics statistics = default;
            Complex output = Lane.Read(product.Apply(group, wide, ref statistics), lane), expected = reference.Output(x);
            comparison.Add("output", expected, output);
            comparison.Add("beam", Formulas.Power(expected), statistics.Beam[lane]);
            comparison.Add("blocked", reference.BlockedPower(x), statistics.Blocked[lane]);
            comparison.Add("noise gain", reference.NoiseGain, product.NoiseGain(group)[lane]);
            comparison.Add("weights", reference.Weights, Lane.Read(product.Weights(group), microphones, lane));
        }

        for (int step = 0; step < 200; step++)
        {
            product.Solve(group);
        }

        // An eigenvector's length and phase are free.
        ComplexVector principal = reference.PrincipalComponent(), h = Lane.Read(product.Steering(group), microphones, lane);
        comparison.Add("principal component", principal / principal[0], h / h[0]);
        comparison.AssertAgreement(80);
    }

    [Theory]
    [InlineData(0, 0, 0.1)]
    [InlineData(40, 0.99, 1.01)]
    public void APullFindsATalkerWhoHasNoShareInTheOldBeam(float pull, double leastKept, double mostKept)
    {
        // At 4 kHz the model's noise is all but white.
        const int Bin = 128, Microphones = 4;
        using SimulatedFrames input = new(Microphones, Bin, 1);
        (Beamformer beamformer, _) = Start(input, Bin);
        int group = Bin / Wide.Lanes;
        WideComplex* x = input.Frame.Bins(group);
        void Hear(float amplitude, int lastSign, float weight)
        {
            for (int m = 0; m < Microphones; m++)
            {
                x[m] = new(Wide.Of(m < 2 ? amplitude : lastSign * amplitude), WideFloat.Zero);
            }

            beamformer.Pull(group, x, Wide.Of(weight));
            beamformer.LearnSpeech(group, x, WideFloat.One, WideFloat.Zero, Seconds, Wide.Of(1e9f));
            beamformer.Solve(group);
        }

        Hear(1, 1, 0);
        Hear(4, -1, pull);
        BinStatistics statistics = default;
        Assert.InRange(beamformer.Apply(group, x, ref statistics).Re[0] / 4, leastKept - 1e-3, mostKept);
    }

    [Fact]
    public void ALouderSourceThatTheReferenceDoesNotHearDoesNotTakeTheBeam()
    {
        const int Bin = 128, Microphones = 4;
        using SimulatedFrames input = new(Microphones, Bin, 1);
        (Beamformer beamformer, _) = Start(input, Bin);
        int group = Bin / Wide.Lanes;
        WideComplex* x = input.Frame.Bins(group);
        for (int frame = 0; frame <= 41; frame++)
        {
            // By turns: a feed on the last channel, and the talker in the other three.
            for (int m = 0; m < Microphones; m++)
            {
                x[m] = new(Wide.Of(frame % 2 == 0 ? (m == 3 ? 10 : 0.001f) : m == 3 ? 0 : 1), WideFloat.Zero);
            }

            beamformer.LearnSpeech(group, x, WideFloat.One, WideFloat.Zero, Seconds, Wide.Of(1e9f));
            beamformer.Solve(group);
        }

        BinStatistics statistics = default;
        Assert.InRange(beamformer.Apply(group, x, ref statistics).Re[0], 0.98, 1.02);
    }

    // The reference is halfway through a crossfade between two microphones.
    private static (Beamformer Product, BeamformerReference Reference) Start(SimulatedFrames input, int bin)
    {
        Frame frame = input.Frame;
        frame.SetReferenceWeight(0, 0.75f);
        frame.SetReferenceWeight(1, 0.25f);
        Beamformer product = new(frame, input.Arena);
        product.Restart();
        product.FollowGeometry(bin / Wide.Lanes);
        product.Restart(bin / Wide.Lanes);

        double tau = frame.Controls.TauSeconds;
        BeamformerTuning tuning = new(
            Beamformer.PriorSeconds, Beamformer.Shrinkage, Beamformer.Loading, Beamformer.NoiseSeconds,
            Beamformer.SpeechOverTau * tau, Beamformer.MostOverUsual, Beamformer.LeastBond);
        ComplexMatrix gamma = input.Coherence(bin, DiffuseNoise.LoadingShare * frame.Controls.Loading);
        return (product, new(tuning, gamma, ComplexVector.Build.Dense(frame.Microphones, m => frame.ReferenceWeights[m])));
    }
}
