namespace ArrayVoice.Dsp;

/// <summary>Which channels hold anything in the newest frame.</summary>
internal sealed class Presence(Frame frame, InputHistory input)
{
    /// <summary>Two channels share a transform, whose rounding leaves a faint copy of the louder in one that is far below this.</summary>
    public const float LeastShareOfLoudest = 1e-5f;

    // Eight steps of 16-bit audio. In anything fainter, a working microphone may round to zero for a whole frame.
    private const float LeastTellingPeak = 2.5e-4f;

    private readonly float[] peaks = new float[frame.Capacity];
    private int soundingHops;

    /// <summary>The channels that are not digitally silent.</summary>
    public uint Sounding { get; private set; }

    /// <summary>Those that are silent for a part of the frame, while another is not.</summary>
    public uint Interrupted { get; private set; }

    /// <summary>Whether the frame is loud enough for a channel's silence to mean anything.</summary>
    public bool IsTelling { get; private set; }

    /// <summary>Whether the sound has lasted for a whole frame.</summary>
    public bool FillsTheFrame => soundingHops == FrameLayout.HopsPerFrame;

    /// <summary>The largest magnitude in the frame among some channels.</summary>
    public float Peak(uint microphones)
    {
        float peak = 0;
        foreach (int m in new MicrophoneSet(microphones))
        {
            peak = float.MaxNative(peak, peaks[m]);
        }

        return peak;
    }

    public void Restart() => (Sounding, soundingHops) = (0, 0);

    public void Update()
    {
        uint heard = 0, broken = 0;
        float loudest = 0, steadiest = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            (float least, float most) = input.PeaksInFrame(m, frame.DelaySamples[m]);
            peaks[m] = most;
            broken |= least == 0 ? 1u << m : 0;
            (loudest, steadiest) = (float.MaxNative(loudest, most), float.MaxNative(steadiest, least));
        }

        for (int m = 0; m < frame.Microphones; m++)
        {
            // Damaged data is no measure.
            heard |= peaks[m] > LeastShareOfLoudest * MathF.Min(loudest, 1) ? 1u << m : 0;
        }

        IsTelling = loudest >= LeastTellingPeak;
        (Sounding, Interrupted) = (IsTelling ? heard : Sounding | heard, steadiest >= LeastTellingPeak ? broken : 0);
        soundingHops = frame.IsSilent ? 0 : Math.Min(soundingHops + 1, FrameLayout.HopsPerFrame);
    }
}
