namespace ArrayVoice.Dsp;

/// <summary>A stage of a frame's work, cut into steps (mostly groups of bins) so that it can be spread over the hop.</summary>
internal sealed record FrameTask(string Name, Action<int> RunStep);
