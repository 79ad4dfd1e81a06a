namespace ArrayVoice.Dsp;

/// <summary>Chooses among the directions that a line or a flat array hears alike.</summary>
internal readonly struct ArraySymmetry
{
    // An array thinner than this share of its length has no extent that way.
    private const float Thin = 0.05f;

    private readonly Vector3 axis;
    private readonly Vector3 face;

    public ArraySymmetry(Frame frame)
    {
        if (frame.Array.Geometry.IsAmbisonic)
        {
            // Without its vertical channel, a recording is flat.
            int vertical = frame.Array.Geometry.Kind == ArrayKind.FuMa ? 3 : 2;
            face = frame.IsActive(vertical) ? default : Vector3.UnitZ;
            return;
        }

        Vector3 length = Extent(frame, default, default), along = Unit(length);
        Vector3 width = Extent(frame, along, default), depth = Extent(frame, along, Unit(width));
        if (width.Length() <= Thin * length.Length())
        {
            axis = along;
            face = MathF.Abs(along.Z) > 1 - Thin ? Vector3.UnitY : Frontward(Vector3.Cross(Vector3.UnitZ, along));
        }
        else if (depth.Length() <= Thin * length.Length())
        {
            face = Frontward(Vector3.Cross(along, width));
        }
    }

    /// <summary>The direction to report: in front of a line or an upright panel, and level with an array that lies flat.</summary>
    public Direction Resolve(Vector3 toward)
    {
        if (axis != default)
        {
            float cosine = Math.Clamp(Vector3.Dot(toward, axis), -1, 1);
            toward = cosine * axis + MathF.Sqrt(1 - cosine * cosine) * face;
        }
        else if (Vector3.Dot(toward, face) < 0)
        {
            toward = Vector3.Reflect(toward, face);
        }

        float elevation = face.Z > 1 - Thin ? 0 : float.Atan2Pi(toward.Z, float.Hypot(toward.X, toward.Y));
        return new(180 * float.Atan2Pi(-toward.X, toward.Y), 180 * elevation);
    }

    private static Vector3 Unit(Vector3 vector) => vector.LengthSquared() > 1e-12f ? Vector3.Normalize(vector) : default;

    private static Vector3 Frontward(Vector3 vector)
    {
        Vector3 unit = Unit(vector);
        float deciding = MathF.Abs(unit.Z) > 0.9f ? unit.Z : MathF.Abs(unit.Y) > Thin ? unit.Y : unit.X;
        return deciding < 0 ? -unit : unit;
    }

    // The longest offset from the first microphone in use to another, leaving out two perpendicular unit vectors.
    private static Vector3 Extent(Frame frame, Vector3 first, Vector3 second)
    {
        Vector3 origin = frame.Array.Position(BitOperations.TrailingZeroCount(frame.ActiveMask)), longest = default;
        foreach (int m in new MicrophoneSet(frame.ActiveMask))
        {
            Vector3 offset = frame.Array.Position(m) - origin;
            offset -= Vector3.Dot(offset, first) * first + Vector3.Dot(offset, second) * second;
            longest = offset.LengthSquared() > longest.LengthSquared() ? offset : longest;
        }

        return longest;
    }
}
