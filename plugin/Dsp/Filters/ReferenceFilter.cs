namespace ArrayVoice.Dsp;

/// <summary>Passes the reference on. It holds the place of the filters that are not built yet.</summary>
internal sealed unsafe class ReferenceFilter(Frame frame, int hopsPerOutput) : IFrameFilter
{
    public int HopsPerOutput => hopsPerOutput;

    public int DelayHops => 0;

    public WideComplex* Voice => frame.Reference;

    public float SpeechActivity => 0;

    public void Restart()
    {
    }

    public void Interrupt()
    {
    }

    public void Plan(FrameSchedule schedule)
    {
    }

    public void ReadWeights(int group, WideComplex* weights)
    {
        for (int m = 0; m < frame.Microphones; m++)
        {
            weights[m] = new(Wide.Of(frame.ReferenceWeights[m]), WideFloat.Zero);
        }
    }
}
