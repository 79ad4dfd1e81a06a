using System.Numerics;

namespace ArrayVoice.Editor;

/// <summary>How an array's metres map to the screen, seen from above with the front at the top.</summary>
internal readonly record struct ArrayPlan(SKPoint Centre, Vector2 CentreMetres, float PointsPerMetre, float DotRadius)
{
    private const float RoomyGapPoints = 40, SmallestShare = 0.44f, LargestShare = 0.84f, SamePlaceMetres = 1e-4f;

    /// <summary>As small as keeps the microphones apart, so that the beam stays in view.</summary>
    public static ArrayPlan Fit(ArrayGeometry geometry, SKPoint centre, float dialRadius)
    {
        Span<Vector2> places = stackalloc Vector2[geometry.Count];
        Vector2 middle = Vector2.Zero;
        for (int m = 0; m < places.Length; m++)
        {
            places[m] = geometry.Position(m).AsVector2();
            middle += places[m] / places.Length;
        }

        float extent = SamePlaceMetres, closest = float.MaxValue;
        for (int m = 0; m < places.Length; m++)
        {
            extent = MathF.Max(extent, Vector2.Distance(places[m], middle));
            foreach (Vector2 other in places[..m])
            {
                float distance = Vector2.Distance(places[m], other);
                closest = distance > SamePlaceMetres ? MathF.Min(closest, distance) : closest;
            }
        }

        float scale = Math.Clamp(RoomyGapPoints / closest, SmallestShare * dialRadius / extent, LargestShare * dialRadius / extent);
        return new(centre, middle, scale, Math.Clamp(closest * scale / 2 - 4, 7.5f, 11.5f));
    }

    public SKPoint ToScreen(Vector3 metres) =>
        new(Centre.X + (metres.X - CentreMetres.X) * PointsPerMetre, Centre.Y - (metres.Y - CentreMetres.Y) * PointsPerMetre);
}
