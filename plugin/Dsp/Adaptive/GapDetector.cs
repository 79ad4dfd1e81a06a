namespace ArrayVoice.Dsp;

/// <summary>
/// Finds the gaps between edited clips: digital silence, or dither far below the room's own noise. They teach nothing,
/// so the filter waits them out. A quieter scene is no gap, because it does not stay level.
/// </summary>
internal struct GapDetector
{
    internal const float DepthBelowFloor = 0.01f, LargestRise = 2;

    private float lowestEnergy;
    private int fadingHops;
    private bool isInGap;
    private bool isQuieterScene;

    /// <param name="energy">The frame's; zero for digital silence.</param>
    /// <param name="floorEnergy">That of the room's noise.</param>
    public bool IsGap(float energy, float floorEnergy)
    {
        // After digital silence the window fades in, which is no rise.
        fadingHops = energy == 0 ? FrameLayout.HopsPerFrame + 1 : Math.Max(fadingHops - 1, 0);
        isInGap &= fadingHops == 0;
        if (energy == 0)
        {
            return true;
        }

        bool isDeep = energy < DepthBelowFloor * floorEnergy;
        isQuieterScene = isDeep && (isQuieterScene || (isInGap && energy > LargestRise * lowestEnergy));
        lowestEnergy = isInGap ? MathF.Min(lowestEnergy, energy) : energy;
        return isInGap = isDeep && !isQuieterScene;
    }
}
