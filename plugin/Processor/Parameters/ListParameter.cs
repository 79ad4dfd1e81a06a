namespace ArrayVoice.Processor;

/// <summary>A choice among names. Hosts store normalised values, so a list's length is fixed for good.</summary>
public sealed class ListParameter(ParameterId id, string title, string? flag, params string[] choices) : Parameter(id, title, flag)
{
    public IReadOnlyList<string> Choices => choices;

    /// <summary>A shorter way to say the choices than listing them.</summary>
    public string? Summary { get; init; }

    public override double Minimum => 0;

    public override double Maximum => choices.Length - 1;

    public override string Range => Summary ?? string.Join(", ", choices);

    public override double ToNormalized(double plain) => Round(plain) / Maximum;

    // VST3's rule: each choice owns an equal share of the range.
    public override double ToPlain(double normalized) => Round(Math.Floor(normalized * choices.Length));

    public override double Round(double plain) => double.IsNaN(plain) ? Default : Math.Clamp(Math.Round(plain), 0, Maximum);

    public override string Format(double plain) => choices[(int)Round(plain)];

    public override bool TryParse(string text, out double plain)
    {
        plain = Array.FindIndex(choices, choice => Names.Match(choice, text));
        return plain >= 0;
    }
}
