namespace ArrayVoice.Dsp;

/// <summary>How the microphones are arranged. The order is that of the Array parameter's list.</summary>
public enum ArrayKind
{
    Unknown,

    /// <summary>Along x, microphone 1 leftmost.</summary>
    Line,

    /// <summary>Microphone 1 on +x, then counter-clockwise.</summary>
    Circle,

    /// <summary>Microphone 1 in the centre of a <see cref="Circle"/> of the others.</summary>
    CircleCentre,

    Custom,

    /// <summary>Ambisonics in ACN order with SN3D levels, up to the third order.</summary>
    AmbiX,

    /// <summary>First-order ambisonics as W X Y Z, with W at −3 dB.</summary>
    FuMa,

    /// <summary>Four outward cardioids: front-left-up, front-right-down, back-left-down, back-right-up.</summary>
    AFormat,
}
