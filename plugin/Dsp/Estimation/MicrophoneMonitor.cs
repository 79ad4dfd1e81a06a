namespace ArrayVoice.Dsp;

/// <summary>Decides which microphones are used, and which of them is the reference.</summary>
internal sealed unsafe class MicrophoneMonitor
{
    private const float ReferenceFadePerHop = 0.125f;

    private readonly Frame frame;
    private readonly InputHistory input;
    private readonly FrameTask maskTask;
    private bool referenceIsChosen;

    public MicrophoneMonitor(Frame frame, InputHistory input)
    {
        this.frame = frame;
        this.input = input;
        maskTask = new("Microphones", Mask);
    }

    public MicrophoneFaults Faults { get; private set; }

    /// <summary>The microphone that serves as the reference: the user's choice, unless that one is faulty.</summary>
    public int Reference { get; private set; }

    public void Restart()
    {
        Faults = default;
        referenceIsChosen = false;
    }

    /// <summary>Sets the frame's mask and reference weights, before its analysis.</summary>
    public void Choose()
    {
        uint mask = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            mask |= input.Peak(m, FrameLayout.HopsPerFrame) > 0 ? 1u << m : 0;
        }

        frame.IsSilent = mask == 0;
        if (frame.IsSilent)
        {
            return;
        }

        frame.ActiveMask = mask;
        for (int m = 0; m < frame.Microphones; m++)
        {
            Faults = Faults.With(m, frame.IsActive(m) ? MicrophoneFault.None : MicrophoneFault.Dead);
        }

        Reference = frame.IsActive(frame.Controls.Reference) ? frame.Controls.Reference : BitOperations.TrailingZeroCount(mask);
        FadeReference();
    }

    /// <summary>Adds the work that follows the analysis and comes before the filters.</summary>
    public void Plan(FrameSchedule schedule) => schedule.Add(maskTask, frame.Layout.EnhancedGroups, 4 * frame.Microphones);

    private void FadeReference()
    {
        // One cardioid would lose a talker behind it; half the sum of all four hears every direction alike.
        bool omni = frame.Array.Geometry.Kind == ArrayKind.AFormat && frame.ActiveCount == 4;
        float step = referenceIsChosen ? ReferenceFadePerHop : 1;
        for (int m = 0; m < frame.Microphones; m++)
        {
            float target = omni ? 0.5f : m == Reference ? 1 : 0;
            frame.ReferenceWeights[m] += Math.Clamp(target - frame.ReferenceWeights[m], -step, step);
        }

        referenceIsChosen = true;
    }

    private void Mask(int group)
    {
        WideComplex* y = frame.Bins(group);
        for (int m = 0; m < frame.Microphones; m++)
        {
            if (!frame.IsActive(m))
            {
                y[m] = default;
            }
        }

        frame.Reference[group] = frame.AtReference(y);
    }
}
