namespace ArrayVoice.Dsp;

/// <summary>Turns frames of several microphones into frames of one voice. All members run on the audio thread.</summary>
internal unsafe interface IFrameFilter
{
    /// <summary>1 to work on every frame; 2 to work on those with an even index.</summary>
    int HopsPerOutput { get; }

    /// <summary>How many hops <see cref="Voice"/> lags behind the newest frame.</summary>
    int DelayHops { get; }

    /// <summary>The result over all bins, once the planned tasks have run.</summary>
    WideComplex* Voice { get; }

    /// <summary>How likely it is that someone speaks in this frame, from 0 to 1.</summary>
    float SpeechActivity { get; }

    /// <summary>Forgets everything, and lays its memory out for the frame's number of microphones.</summary>
    void Restart();

    /// <summary>Drops the recent past, after frames that this filter did not see.</summary>
    void Interrupt();

    /// <summary>Adds this frame's work. The frame's bins and mask are ready when the tasks run, not before.</summary>
    void Plan(FrameSchedule schedule);

    /// <summary>The beamformer in use, w of the output wᴴy, for display.</summary>
    void ReadWeights(int group, WideComplex* weights);
}
