using System.Runtime.Intrinsics.X86;
using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core;

public class PortableKernelTests
{
    [Fact]
    public void TheLanesAreAsManyAsTheCpuHas()
    {
        TestContext.Current.TestOutputHelper?.WriteLine($"{FrameLayout.SimdLanes} lanes");
        Assert.Equal(Avx2.IsSupported ? 8 : 4, FrameLayout.SimdLanes);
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
