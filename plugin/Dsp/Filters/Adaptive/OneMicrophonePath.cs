using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// The evidence that the reference gives alone, as if it were the only microphone. It uses nothing that the spatial stages have
/// learned, so it is what they are checked against, and what the network is given when they lose the voice.
/// </summary>
internal sealed unsafe class OneMicrophonePath(Frame frame, Arena arena)
{
    private long frames;

    public PathEvidence Evidence { get; } = new(frame.Layout, arena);

    /// <summary>A group of the reference's bins. A stand-in is matched to the chosen microphone, so the levels carry on.</summary>
    public WideComplex Reference(int group) => frame.HasTone ? frame.Reference[group] * frame.ToneAt(group) : frame.Reference[group];

    /// <summary>The steady noise in them.</summary>
    public WideFloat Floor(int group) => Evidence.Levels[group].BeamFloor.Power;

    public void Restart()
    {
        Arena.Clear(Evidence.Levels, frame.Layout.EnhancedGroups);
        Evidence.Snr.Values.Clear();
        frames = 0;
    }

    /// <summary>Goes on from the levels that the microphones had in a room.</summary>
    public void Recall(int group, in BinLevels room, long learnedFrames)
    {
        Evidence.Levels[group] = room with { BeamFloor = room.MicrophoneFloor };
        frames = learnedFrames;
    }

    /// <summary>Takes the newest frame.</summary>
    public void Follow(bool isBang)
    {
        Evidence.BeginFrame(frames, microphones: 1, isBang);
        for (int group = 0; group < frame.Layout.EnhancedGroups; group++)
        {
            ref BinStatistics now = ref Evidence.Statistics[group];
            ref BinLevels levels = ref Evidence.Levels[group];
            now.Microphones = now.Beam = Reference(group).Power + Of(Tiny);
            now.Steadiness = now.NoiseGain = WideFloat.One;
            now.AboveFloor = levels.BeamFloor.Track(now.Beam, frames);
            levels.MicrophoneFloor.Power = levels.BeamFloor.Power;
        }

        Evidence.Follow();
        frames++;
    }
}
