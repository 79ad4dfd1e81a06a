using ArrayVoice.Dsp;
using ArrayVoice.Reference;

namespace ArrayVoice.Tests.Core.Adaptive;

public unsafe class DereverberatorTests
{
    private const float Loading = 0.01f;
    private const int GapFrame = 21;

    [Theory]
    [InlineData(2, SimulatedFrames.NoMicrophone, false, 16, 40)]
    [InlineData(3, 0, true, 8, 40)]
    [InlineData(7, 3, false, 8, 40)]
    [InlineData(16, SimulatedFrames.NoMicrophone, false, 8, 40)]
    [InlineData(4, SimulatedFrames.NoMicrophone, false, 1, 1000)]
    [InlineData(8, 3, false, 8, 40, Dereverberator.MiddleBin)]
    [InlineData(7, 3, false, 8, 40, Dereverberator.TrebleBin)]
    [InlineData(16, SimulatedFrames.NoMicrophone, true, 8, 40, Dereverberator.TrebleBin)]
    public void AgreesWithTheReference(int microphones, int masked, bool isFromModel, int bins, int frames, int firstBin = 48)
    {
        using SimulatedFrames input = new(microphones, firstBin, bins);
        input.Mask(masked);
        Dereverberator product = new(input.Frame, input.Arena);
        CoherenceFactor coherence = new(Positions.Groups, input.Frame.Capacity, input.Arena);
        product.Restart();
        foreach (int group in input.Groups)
        {
            coherence.Factorise(group, input.Frame, Loading);
            product.Restart(group, isFromModel);
        }

        DereverberatorReference reference = new(
            Tuning(input.Frame, firstBin),
            [.. input.Bins.Select(bin => input.WithoutMasked(input.Coherence(bin, Loading)))],
            isFromModel ? Dereverberator.ModelVarianceShare : 1);
        WideComplex* x = input.Arena.Allocate<WideComplex>(microphones);
        BinStatistics[] statistics = new BinStatistics[Positions.Groups];
        Comparison comparison = new();
        for (int frame = 0; frame < frames; frame++)
        {
            input.Next();
            product.BeginFrame();
            if (frame == GapFrame)
            {
                Array.ForEach(input.Groups, product.Skip);
                reference.Skip();
                continue;
            }

            Array.ForEach(input.Groups, group => product.Predict(group, coherence, ref statistics[group]));
            ComplexVector[] y = [.. input.Bins.Select(bin => input.WithoutMasked(input.Read(bin)))];
            foreach ((int i, DereverberatedBin expected) in reference.Process(y).Index())
            {
                (int group, int lane) = Math.DivRem(firstBin + i, Wide.Lanes);
                ref BinStatistics actual = ref statistics[group];
                product.Subtract(group, x, trust: 1, ref actual);
                ComplexVector dry = Lane.Read(x, microphones, lane);
                Assert.True(masked == SimulatedFrames.NoMicrophone || dry[masked] == 0);
                comparison.Add("removed", y[i] - expected.Dry, y[i] - input.WithoutMasked(dry));
                comparison.Add("late", expected.LatePower, actual.Late[lane]);
                comparison.Add("agreement", expected.Agreement, actual.Agreement[lane]);
                comparison.Add("guard", expected.Guard, actual.Guard[lane]);
                comparison.Add("steadiness", expected.Steadiness, actual.Steadiness[lane]);
            }

            Teach(input, product, reference, learns: frame % 2 == 0);
        }

        comparison.AssertAgreement(90);
    }

    private static DereverberatorTuning Tuning(Frame frame, int bin)
    {
        int[] taps = [.. Enumerable.Range(0, Dereverberator.Taps(frame.Microphones, bin))];
        return new(
            [.. taps.Select(tap => Dereverberator.DelayHops + Dereverberator.StrideHops * tap)],
            [.. taps.Select(tap => Dereverberator.PriorVariance / frame.Microphones * Math.Pow(Dereverberator.PriorDecay, tap))],
            Dereverberator.SteadinessHops,
            1 - frame.Layout.HopSeconds / Dereverberator.AgreementSeconds,
            Dereverberator.AgreementRadiusBins,
            Dereverberator.GuardSlope,
            frame.Controls.Dereverb);
    }

    private static void Teach(SimulatedFrames input, Dereverberator product, DereverberatorReference reference, bool learns)
    {
        const float Forgetting = 0.01f;
        foreach (int group in input.Groups)
        {
            WideFloat variance = input.Draws.Lanes(0.1, 1), weight = input.Draws.Lanes(0.3, 1);
            if (learns)
            {
                product.Learn(group, variance, Forgetting);
            }

            product.Weigh(group, weight);
            foreach (int bin in input.Bins.Where(bin => bin / Wide.Lanes == group))
            {
                if (learns)
                {
                    reference.Learn(bin - input.Bins.First(), variance[bin % Wide.Lanes], Forgetting);
                }

                reference.Weigh(bin - input.Bins.First(), weight[bin % Wide.Lanes]);
            }
        }
    }
}
