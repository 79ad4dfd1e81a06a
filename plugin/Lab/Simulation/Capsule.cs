using System.Numerics;

namespace ArrayVoice.Lab;

/// <summary>
/// A first-order microphone. Its gain toward the unit vector u is Pressure + Gradient·u.
/// Metres; x to the right, y to the front, z up.
/// </summary>
public readonly record struct Capsule(Vector3 Position, float Pressure, Vector3 Gradient)
{
    public static Capsule[] Omnis(IEnumerable<Vector3> positions) => [.. positions.Select(position => new Capsule(position, 1, default))];

    /// <summary>Omnis along x, centred on the origin, microphone 1 leftmost.</summary>
    public static Capsule[] Line(int count, double spacingMetres) =>
        Omnis(Enumerable.Range(0, count).Select(m => Vector3.UnitX * (float)((m - (count - 1) / 2.0) * spacingMetres)));

    /// <summary>Omnis around the origin, microphone 1 on +x, counter-clockwise.</summary>
    public static Capsule[] Circle(int count, double radiusMetres) =>
        Omnis(Enumerable.Range(0, count).Select(m => Place.At(360.0 * m / count - 90, radiusMetres)));

    /// <summary>Cardioids that face away from the origin.</summary>
    public static Capsule[] OutwardCardioids(IEnumerable<Vector3> positions) =>
        [.. positions.Select(position => new Capsule(position, 0.5f, 0.5f * Vector3.Normalize(position)))];

    /// <summary>Front-left-up, front-right-down, back-left-down, back-right-up.</summary>
    public static Capsule[] AFormat(double radiusMetres = 0.014)
    {
        Vector3[] corners = [new(-1, 1, 1), new(1, 1, -1), new(-1, -1, -1), new(1, -1, 1)];
        return OutwardCardioids(corners.Select(corner => Vector3.Normalize(corner) * (float)radiusMetres));
    }

    /// <summary>W, Y (left), Z (up), X (front), in SN3D.</summary>
    public static Capsule[] AmbiX() => [new(default, 1, default), Eight(-Vector3.UnitX), Eight(Vector3.UnitZ), Eight(Vector3.UnitY)];

    /// <summary>W at -3 dB, X (front), Y (left), Z (up).</summary>
    public static Capsule[] FuMa() =>
        [new(default, MathF.Sqrt(0.5f), default), Eight(Vector3.UnitY), Eight(-Vector3.UnitX), Eight(Vector3.UnitZ)];

    public static Vector3 Centre(IReadOnlyList<Capsule> capsules) =>
        capsules.Aggregate(Vector3.Zero, (sum, capsule) => sum + capsule.Position) / capsules.Count;

    public float Gain(Vector3 toward) => Pressure + Vector3.Dot(Gradient, toward);

    private static Capsule Eight(Vector3 axis) => new(default, 0, axis);
}
