namespace ArrayVoice.Files;

public enum LengthUnit
{
    Metres,
    Centimetres,
    Millimetres,
    Inches,
}

public static class LengthUnits
{
    /// <summary>A symbol or a name in either spelling; null for any other word.</summary>
    public static LengthUnit? Parse(string word) => word.Trim(' ', '(', ')', '[', ']', '.').ToUpperInvariant() switch
    {
        "M" or "METRE" or "METRES" or "METER" or "METERS" => LengthUnit.Metres,
        "CM" or "CENTIMETRE" or "CENTIMETRES" or "CENTIMETER" or "CENTIMETERS" or "ZENTIMETER" => LengthUnit.Centimetres,
        "MM" or "MILLIMETRE" or "MILLIMETRES" or "MILLIMETER" or "MILLIMETERS" => LengthUnit.Millimetres,
        "IN" or "INCH" or "INCHES" => LengthUnit.Inches,
        _ => null,
    };

    public static string Symbol(this LengthUnit unit) => unit switch
    {
        LengthUnit.Metres => "m",
        LengthUnit.Centimetres => "cm",
        LengthUnit.Millimetres => "mm",
        _ => "in",
    };

    public static double ToMetres(this LengthUnit unit, double length) => unit switch
    {
        LengthUnit.Metres => length,
        LengthUnit.Centimetres => length / 100,
        LengthUnit.Millimetres => length / 1000,
        _ => length * 0.0254,
    };
}
