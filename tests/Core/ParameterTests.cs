using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

public class ParameterTests
{
    public static TheoryData<ParameterId> Ids => [.. Enum.GetValues<ParameterId>()];

    [Theory]
    [MemberData(nameof(Ids))]
    public void EveryStepSurvivesTextAndSinglePrecision(ParameterId id)
    {
        const int Positions = 20_000;
        Parameter parameter = ParameterTable.Get(id);
        double[] steps = [.. Enumerable.Range(0, Positions + 1).Select(i => parameter.ToPlain((double)i / Positions)).Distinct()];
        Assert.Equal(steps.Order(), steps);
        Assert.Equal((parameter.Minimum, parameter.Maximum), (steps[0], steps[^1]));
        Assert.Contains(parameter.Default, steps);
        foreach (double plain in steps)
        {
            double normalized = parameter.ToNormalized(plain);
            Assert.InRange(normalized, 0, 1);
            Assert.Equal(
                (plain, plain, plain), (parameter.Round(plain), parameter.ToPlain(normalized), parameter.ToPlain((float)normalized)));
            Assert.True(parameter.TryParse(parameter.Format(plain).ToUpperInvariant(), out double parsed), parameter.Format(plain));
            Assert.Equal(plain, parsed);
        }
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void ValuesOutOfRangeAreTamedAndNonsenseIsRefused(ParameterId id)
    {
        Parameter parameter = ParameterTable.Get(id);
        Assert.Equal(id, parameter.Id);
        Assert.Equal(
            [parameter.Minimum, parameter.Minimum, parameter.Maximum, parameter.Maximum, parameter.Default],
            ((double[])[double.NegativeInfinity, -1, 2, double.PositiveInfinity, double.NaN]).Select(parameter.ToPlain));
        Assert.All((string[])["", " ", "nan", "infinity", "1e999", "-1000", "1000", "loud", "3 parsecs"],
            text => Assert.False(parameter.TryParse(text, out _)));
    }

    [Theory]
    [InlineData(ParameterId.Tau, "250 ms", "0.25 s")]
    [InlineData(ParameterId.Tau, " 1,5s ", "1.5 s")]
    [InlineData(ParameterId.Spacing, "8cm", "0.08 m")]
    [InlineData(ParameterId.Spacing, "5 MM", "0.005 m")]
    [InlineData(ParameterId.Azimuth, "−30 deg", "-30°")]
    [InlineData(ParameterId.Azimuth, "-0", "0°")]
    [InlineData(ParameterId.Output, "+6db", "6 dB")]
    [InlineData(ParameterId.Reduction, "Unlimited", "unlimited")]
    [InlineData(ParameterId.Array, "circle center", "Circle-centre")]
    [InlineData(ParameterId.Array, "aformat", "A-format")]
    [InlineData(ParameterId.Microphones, "16", "16")]
    public void ReadsWhatPeopleType(ParameterId id, string typed, string shown) =>
        Assert.Equal(shown, ParameterTable.Get(id).Format(Settings.Default.With(id, typed)[id]));

    /// <summary>Projects store IDs and normalised values, so no row here may ever change.</summary>
    [Fact]
    public void IdsAndScalesAreThoseThatProjectsStore()
    {
        string[] released =
        [
            "0 Bypass: off; off; on; on", "1 Mode: Adaptive; Instantaneous; Smooth; MVDR", "2 Tau: 0.02 s; 0.159 s; 1.26 s; 20 s",
            "3 Array: Unknown; Circle; Custom; A-format", "4 Microphones: Auto; 5; 10; 16", "5 Spacing: 0.005 m; 0.0245 m; 0.12 m; 1 m",
            "6 Radius: 0.005 m; 0.0245 m; 0.12 m; 1 m", "7 Steering: Auto; Auto; Manual; Manual", "8 Azimuth: -180°; -72°; 36°; 180°",
            "9 Elevation: -90°; -36°; 18°; 90°", "10 Reference: 1; 5; 10; 16", "11 Reduction: 0 dB; 18.3 dB; 36.6 dB; unlimited",
            "12 Dereverb: 0 %; 30 %; 60 %; 100 %", "13 Loading: 0.0001; 0.00158; 0.0251; 1",
            "14 Speed of sound: 320 m/s; 332 m/s; 344 m/s; 360 m/s", "15 Learning: Learn; Learn; Hold; Hold",
            "16 Relearn: off; off; on; on",
            "17 Monitor: Voice; Voice; Removed; Removed", "18 Mix: 0 %; 30 %; 60 %; 100 %", "19 Output: -24 dB; -9.6 dB; 4.8 dB; 24 dB",
        ];
        double[] positions = [0, 0.3, 0.6, 1];
        Assert.Equal(released, ParameterTable.All.Take(released.Length).Select(
            row => $"{(int)row.Id} {row.Title}: {string.Join("; ", positions.Select(position => row.Format(row.ToPlain(position))))}"));
    }
}
