namespace ArrayVoice.Editor;

/// <summary>Neither lets NaN through: nothing that the audio holds may reach the drawing as a coordinate.</summary>
internal static class Ballistics
{
    /// <summary>From 0 at the range's bottom to 1 at 0 dB.</summary>
    public static float Share(float decibels, float rangeDb) => decibels > -rangeDb ? MathF.Min(1 + decibels / rangeDb, 1) : 0;

    public static float Approach(float value, float target, float share) =>
        float.IsFinite(target) ? float.Lerp(value, target, share) : value;
}
