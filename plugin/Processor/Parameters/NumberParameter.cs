using System.Globalization;

namespace ArrayVoice.Processor;

/// <summary>A quantity. Its steps are tenths of its unit or, on a logarithmic scale, three significant digits.</summary>
public sealed class NumberParameter(ParameterId id, string title, string flag, double lowest, double highest, string unit)
    : Parameter(id, title, flag)
{
    private static readonly (string Unit, string Suffix, double Factor)[] Spellings =
    [
        ("s", "ms", 0.001), ("s", "sec", 1), ("m", "mm", 0.001), ("m", "cm", 0.01), ("°", "deg", 1), ("°", "degrees", 1),
    ];

    public string Unit => unit;

    public bool IsLogarithmic { get; init; }

    /// <summary>The name of one more value past the highest number, such as "unlimited". Its plain value is one more.</summary>
    public string? Beyond { get; init; }

    public override double Minimum => lowest;

    public override double Maximum => Beyond is null ? highest : highest + 1;

    public override string Range => $"{Digits(lowest)} to {Format(highest)}{(Beyond is null ? "" : $", or {Beyond}")}";

    public override double ToNormalized(double plain) => IsLogarithmic
        ? Math.Log(Round(plain) / lowest) / Math.Log(highest / lowest)
        : (Round(plain) - lowest) / (Maximum - lowest);

    public override double ToPlain(double normalized) =>
        Round(IsLogarithmic ? lowest * Math.Pow(highest / lowest, normalized) : lowest + normalized * (Maximum - lowest));

    public override double Round(double plain)
    {
        if (double.IsNaN(plain))
        {
            return Default;
        }

        if (Beyond is not null && plain > highest + 0.5)
        {
            return Maximum;
        }

        plain = Math.Clamp(plain, lowest, highest);
        double stepsPerUnit = 10;
        while (IsLogarithmic && plain * stepsPerUnit < 99.95)
        {
            stepsPerUnit *= 10;
        }

        // Adding zero turns −0 into 0.
        return Math.Round(plain * stepsPerUnit, MidpointRounding.AwayFromZero) / stepsPerUnit + 0.0;
    }

    public override string Format(double plain)
    {
        plain = Round(plain);
        return Beyond is not null && plain > highest ? Beyond : Digits(plain) + (unit is "" or "°" ? unit : " " + unit);
    }

    public override bool TryParse(string text, out double plain)
    {
        text = text.Trim().Replace('−', '-').Replace(',', '.');
        if (text.Equals(Beyond, StringComparison.OrdinalIgnoreCase))
        {
            plain = Maximum;
            return true;
        }

        var spellings = Spellings.Where(spelling => spelling.Unit == unit).Append((unit, unit, 1)).Append((unit, "", 1));
        foreach ((_, string suffix, double factor) in spellings)
        {
            if (text.EndsWith(suffix, StringComparison.OrdinalIgnoreCase)
                && double.TryParse(text[..^suffix.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            {
                double value = Math.Round(number * factor, 12);
                plain = Round(value);
                return value >= lowest && value <= highest;
            }
        }

        plain = Default;
        return false;
    }

    private static string Digits(double value) => value.ToString("0.######", CultureInfo.InvariantCulture);
}
