namespace ArrayVoice.Dsp;

/// <summary>
/// The reference in use as samples, in step with the voice: what Mix blends in, and what Removed takes the voice from. It is
/// the chosen microphone exactly, but for the frames in which something stands in for it, or it has a gain.
/// </summary>
internal sealed unsafe class ReferenceSignal
{
    private readonly Frame frame;
    private readonly InputHistory input;
    private readonly Synthesis standIn;
    private readonly WideComplex* spectrum;
    private readonly FrameTask task;

    // For each of the last frames, the microphone that the last plain frame up to it came from.
    private readonly int[] plainMicrophones;
    private float* hop;
    private float weight;

    public ReferenceSignal(Frame frame, InputHistory input, Stft stft, Arena arena)
    {
        (this.frame, this.input) = (frame, input);
        standIn = new Synthesis(frame.Engine, 1, stft, arena);
        spectrum = arena.Allocate<WideComplex>(frame.Layout.Groups);
        plainMicrophones = new int[frame.Engine.LatencyHops - FrameLayout.HopsPerFrame + 1];
        hop = standIn.Finished(0);
        task = new("Synthesis", _ => Add());
    }

    /// <summary>The current hop.</summary>
    public ReadOnlySpan<float> Hop => new(hop, frame.Layout.HopSamples);

    public float* Samples => hop;

    public void Clear()
    {
        standIn.Clear();
        Array.Clear(plainMicrophones);
    }

    public void CompleteHop() => standIn.CompleteHop();

    public void BeginHop()
    {
        plainMicrophones.AsSpan(..^1).CopyTo(plainMicrophones.AsSpan(1));
        hop = input.Hop(plainMicrophones[^1], frame.Engine.LatencyHops);
        if (standIn.HasSound)
        {
            standIn.MakeUp(hop);
            hop = standIn.Finished(0);
        }
    }

    /// <param name="schedule">Has the frame's analysis.</param>
    /// <param name="hopsPerFrame">1 or 2, as the filters analyse.</param>
    public void Plan(FrameSchedule schedule, int hopsPerFrame)
    {
        weight = hopsPerFrame / 2f;
        schedule.Add(task, 1, frame.PlainReference >= 0 ? 1 : 8 * frame.Layout.FrameSamples);
    }

    private void Add()
    {
        if (frame.PlainReference >= 0)
        {
            plainMicrophones[0] = frame.PlainReference;
            standIn.Omit(frame.ShiftHops, weight);
            return;
        }

        for (int group = 0; group < frame.Layout.Groups; group++)
        {
            spectrum[group] = frame.Reference[group] * frame.ToneAt(group);
        }

        standIn.Add(0, spectrum, frame.ShiftHops, weight);
    }
}
