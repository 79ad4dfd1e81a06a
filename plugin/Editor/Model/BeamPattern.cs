namespace ArrayVoice.Editor;

/// <summary>The beam all round. It is a frame's dearest sum, so one snapshot's is spread over several frames.</summary>
internal sealed class BeamPattern
{
    public const int Points = 180;
    public const float RangeDb = 24;

    private const int PointsPerFrame = Points / 4;
    private const float SharePerFrame = 0.25f;

    private readonly FrameView measured = new();
    private readonly float[] shownPower = new float[Points];
    private float[] targetPower = new float[Points], nextPower = new float[Points];
    private float elevationDegrees, strongestPower;
    private int nextPoint;

    public bool IsKnown => measured.Geometry.IsKnown && strongestPower > 0;

    /// <summary>From 1 in the strongest direction to 0 at <see cref="RangeDb"/> below it.</summary>
    public float this[int point] => Ballistics.Share(10 * MathF.Log10(shownPower[point] / strongestPower), RangeDb);

    public static float AzimuthDegrees(int point) => 360f * point / Points;

    public void Follow(FrameView latest, float talkerElevationDegrees)
    {
        if (nextPoint == 0)
        {
            latest.CopyTo(measured);
            elevationDegrees = talkerElevationDegrees;
        }

        for (int end = nextPoint + PointsPerFrame; nextPoint < end; nextPoint++)
        {
            nextPower[nextPoint] = measured.BeamPower(new(AzimuthDegrees(nextPoint), elevationDegrees));
        }

        if (nextPoint == Points)
        {
            (targetPower, nextPower, nextPoint) = (nextPower, targetPower, 0);
        }

        strongestPower = 0;
        for (int point = 0; point < Points; point++)
        {
            shownPower[point] = Ballistics.Approach(shownPower[point], targetPower[point], SharePerFrame);
            strongestPower = MathF.Max(strongestPower, shownPower[point]);
        }
    }
}
