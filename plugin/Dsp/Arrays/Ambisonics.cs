namespace ArrayVoice.Dsp;

/// <summary>What each channel of an ambisonic recording hears, relative to W.</summary>
internal static class Ambisonics
{
    private const float Root2 = 1.4142136f, Root3 = 1.7320508f, Root15 = 3.8729833f, Root5Over8 = 0.7905694f, Root3Over8 = 0.6123724f;

    /// <summary>The channel's power in a diffuse field: 1 / (2n + 1) for SN3D order n.</summary>
    public static float DiffusePower(ArrayKind kind, int channel) =>
        (kind == ArrayKind.FuMa && channel > 0 ? 2f : 1f) / (2 * (int)MathF.Sqrt(channel) + 1);

    /// <summary>The channel's response to a plane wave: its real spherical harmonic.</summary>
    public static float Response(ArrayKind kind, int channel, Vector3 toward)
    {
        // Ambisonic axes are x to the front and y to the left.
        float x = toward.Y, y = -toward.X, z = toward.Z;
        if (kind == ArrayKind.FuMa)
        {
            return channel switch { 0 => 1, 1 => Root2 * x, 2 => Root2 * y, _ => Root2 * z };
        }

        return channel switch
        {
            0 => 1,
            1 => y,
            2 => z,
            3 => x,
            4 => Root3 * x * y,
            5 => Root3 * y * z,
            6 => (3 * z * z - 1) / 2,
            7 => Root3 * x * z,
            8 => Root3 / 2 * (x * x - y * y),
            9 => Root5Over8 * y * (3 * x * x - y * y),
            10 => Root15 * x * y * z,
            11 => Root3Over8 * y * (5 * z * z - 1),
            12 => z * (5 * z * z - 3) / 2,
            13 => Root3Over8 * x * (5 * z * z - 1),
            14 => Root15 / 2 * z * (x * x - y * y),
            _ => Root5Over8 * x * (x * x - 3 * y * y),
        };
    }
}
