namespace ArrayVoice.Training;

/// <summary>How to play a scene.</summary>
/// <param name="ModelBytes">The size of a new model that follows; 0 keeps the last.</param>
/// <param name="Learner">Which model that is.</param>
/// <param name="Microphones">Their samples follow, one after another, and then the target's, but for the judges of channels.</param>
/// <param name="Samples">How many each has.</param>
/// <param name="Kind">The array, as the user would have set it.</param>
/// <param name="PositionsMetres">x, y and z of each microphone.</param>
/// <param name="SteeringDegrees">The azimuth and elevation of Manual steering, or null.</param>
/// <param name="TauSeconds">As the parameter.</param>
/// <param name="Dereverb">As the parameter, from 0 to 1.</param>
/// <param name="Rehearses">Plays the scene once beforehand, so that the stages know it.</param>
/// <param name="Holds">Starts afresh from the model that the rehearsal left.</param>
/// <param name="AloneHops">The first hop and the end of a stretch on the one-microphone path.</param>
/// <param name="Judges">Whether the appraiser's or the spotter's own figures are wanted beside its cues.</param>
internal sealed record Request(
    int ModelBytes, Learner Learner, int Microphones, int Samples, ArrayKind Kind, float[][] PositionsMetres,
    float[]? SteeringDegrees, float TauSeconds, float Dereverb, bool Rehearses, bool Holds, int[] AloneHops, bool Judges)
{
    public FilterControls Controls => new()
    {
        Geometry = new(Kind, Microphones, 0, [.. PositionsMetres.Select(position => new Vector3(position))]),
        Steering = SteeringDegrees is [float azimuth, float elevation] ? new Direction(azimuth, elevation) : null,
        TauSeconds = TauSeconds,
        Dereverb = Dereverb,
        FloorGain = 0.06f,
        Loading = 0.01f,
        SpeedOfSoundMetresPerSecond = 343,
    };
}
