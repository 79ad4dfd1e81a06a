namespace ArrayVoice.Dsp;

/// <summary>Azimuth 0° is the front (+y) and grows to the left (−x); elevation grows upward (+z).</summary>
public readonly record struct Direction(float AzimuthDegrees, float ElevationDegrees = 0)
{
    /// <summary>The unit vector from the array toward the source.</summary>
    public Vector3 Toward
    {
        get
        {
            (float sinAzimuth, float cosAzimuth) = float.SinCosPi(AzimuthDegrees / 180);
            (float sinElevation, float cosElevation) = float.SinCosPi(ElevationDegrees / 180);
            return new(-sinAzimuth * cosElevation, cosAzimuth * cosElevation, sinElevation);
        }
    }

    /// <summary>The same angle, between −180° and 180°.</summary>
    public static float WrapDegrees(float degrees) => degrees - 360 * MathF.Round(degrees / 360);
}
