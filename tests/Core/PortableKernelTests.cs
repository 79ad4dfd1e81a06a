using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

public class PortableKernelTests
{
    [Fact]
    public void TheLanesAreAsManyAsTheCpuHas()
    {
        TestContext.Current.TestOutputHelper?.WriteLine($"{FrameLayout.SimdLanes} lanes");
        Assert.Equal(Avx2.IsSupported ? 8 : 4, FrameLayout.SimdLanes);
    }

    [Fact]
    public void ARenderIsNotSilent()
    {
        float[] voice = Take.Simulated(Capsule.Line(5, 0.04), 1.5, 48_000).Render(Settings.Default);
        string hash = Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(voice.AsSpan())));
        TestContext.Current.TestOutputHelper?.WriteLine($"AVX-512 {Wide.Has512}, samples {hash}");
        Assert.InRange(Signals.LevelDb(voice), -60, 0);
    }

    [Fact]
    public void TheSamplesAreTheSameWithoutAvx512()
    {
        static string[] Printed(string isEnabled)
        {
            string output = FreshProcess.Pass([nameof(ARenderIsNotSilent)], ("DOTNET_EnableAVX512", isEnabled));
            return Regex.Match(output, @"AVX-512 \w+, samples \w+").Value.Split(',');
        }

        (string[] with, string[] without) = (Printed("1"), Printed("0"));
        Assert.Equal(($"AVX-512 {Wide.Has512}", "AVX-512 False", with[1]), (with[0], without[0], without[1]));
    }

    /// <summary>Without AVX, this runs the code of the builds for older x86-64 CPUs and for Arm.</summary>
    [Fact]
    public void TheKernelsPassWithFourLanes()
    {
        string[] tests =
        [
            nameof(TheLanesAreAsManyAsTheCpuHas),
            nameof(StftTests.FftMatchesTheDefinition),
            nameof(StftTests.AnalysisAndSynthesisGiveTheInputBackAfterTheLatency),
            nameof(PaperFilterTests.AgreesWithTheReferenceForEveryKindOfArray),
            nameof(DirectionTests.ReportsWhatEachKindOfArrayCanTell),
            nameof(MicrophoneFaultTests.AFaultThatBeginsInMidTakeIsFoundWithinASecond),
            nameof(DeterminismTests.EveryBlockSizeGivesTheSameSamples),
            nameof(OutputTests.MixThenRemovedThenOutputApplyFromTheFirstSample),
            $"{nameof(Adaptive)}.*",
        ];
        Assert.Contains("4 lanes", FreshProcess.Pass(tests, ("DOTNET_EnableAVX", "0")));
    }
}
