using ArrayVoice.Reference;

namespace ArrayVoice.Tests.Core.Adaptive;

/// <summary>Gathers, for each named quantity, how far the product's error lies below the reference's values.</summary>
internal sealed class Comparison
{
    private readonly Dictionary<string, (double Signal, double Error)> energies = [];

    public void Add(string name, Complex expected, Complex actual)
    {
        (double signal, double error) = energies.GetValueOrDefault(name);
        energies[name] = (signal + Formulas.Power(expected), error + Formulas.Power(expected - actual));
    }

    public void Add(string name, ComplexVector expected, ComplexVector actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        for (int i = 0; i < expected.Count; i++)
        {
            Add(name, expected[i], actual[i]);
        }
    }

    /// <summary>A quantity that was always zero fails too: it has shown nothing.</summary>
    public void AssertAgreement(double leastDb)
    {
        Dictionary<string, double> agreementsDb = energies.ToDictionary(e => e.Key, e => 10 * Math.Log10(e.Value.Signal / e.Value.Error));
        string report = string.Join(", ", agreementsDb.Select(e => $"{e.Key} {e.Value:F0} dB"));
        TestContext.Current.TestOutputHelper?.WriteLine(report);
        Assert.True(agreementsDb.Count > 0 && agreementsDb.Values.All(db => db >= leastDb), $"Wanted {leastDb} dB: {report}");
    }
}
