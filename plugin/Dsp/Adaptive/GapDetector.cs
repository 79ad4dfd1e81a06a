namespace ArrayVoice.Dsp;

/// <summary>
/// Finds the gaps between edited clips: digital silence, or dither far below the room's own noise. They teach nothing,
/// so the filter waits them out. A quieter scene is no gap, because it does not stay level.
/// </summary>
internal struct GapDetector
{
    internal const float DepthBelowFloor = 0.01f, LargestRise = 2;

    private float lowestEnergy;
    private bool isInGap;
    private bool isQuieterScene;

    public bool IsGap(float energy, float floorEnergy)
    {
        bool isDeep = energy < DepthBelowFloor * floorEnergy;
        isQuieterScene = isDeep && (isQuieterScene || (isInGap && energy > LargestRise * lowestEnergy));
        lowestEnergy = isInGap ? MathF.Min(lowestEnergy, energy) : energy;
        return isInGap = isDeep && !isQuieterScene;
    }
}
