namespace ArrayVoice.Training;

/// <summary>The model being trained. The refiner and the backward one learn behind the shipped live one.</summary>
internal enum Learner
{
    Live,
    Refiner,
    Backward,
    Appraiser,
    Spotter,
}
