namespace ArrayVoice.Dsp;

/// <summary>The order is that of the Mode parameter's list.</summary>
public enum FilterMode
{
    Adaptive,
    Instantaneous,
    Smooth,
    Mvdr,
}
