using static ArrayVoice.Dsp.AppraiserModel;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// A small network that tells what each channel is worth, whatever its trouble. It hears each alone, and then among those that it
/// has most in common with and can trust. All channels have the same weights, so their number and order do not matter.
/// </summary>
internal sealed unsafe class Appraiser(Frame frame, Arena arena)
{
    // A witness's say is e^(trust + 8·coherence + 4·likeness − 2), beside 1 for none at all.
    private const float CoherenceWeight = 8, LikenessWeight = 4, Doubt = 2, ComparedScale = 2;

    private readonly RecurrentStack[] alone = RecurrentStack.Many(frame.Engine.Appraiser.Alone, frame.Capacity, arena);
    private readonly RecurrentStack[] among = RecurrentStack.Many(frame.Engine.Appraiser.Among, frame.Capacity, arena);
    private readonly float[] trusts = new float[frame.Capacity];
    private readonly Appraisal[] appraisals = new Appraisal[frame.Capacity];

    public ChannelCues Cues { get; } = new(frame, arena);

    public ref readonly Appraisal this[int microphone] => ref appraisals[microphone];

    public void Restart()
    {
        Cues.Restart();
        Array.Clear(appraisals);
        for (int m = 0; m < frame.Capacity; m++)
        {
            Forget(m);
        }
    }

    /// <summary>Forgets what it has heard of one channel. The cues go on.</summary>
    public void Forget(int microphone)
    {
        alone[microphone].Restart();
        among[microphone].Restart();
    }

    /// <summary>Call after <see cref="ChannelCues.Update"/>.</summary>
    public void Update()
    {
        for (int m = 0; m < frame.Microphones; m++)
        {
            HearAlone(m);
        }

        for (int m = 0; m < frame.Microphones; m++)
        {
            HearAmongOthers(m);
        }
    }

    private static void Copy(float* source, float* target, int count) => new Span<float>(source, count).CopyTo(new(target, count));

    private static void Add(float* source, float weight, float* target, int count)
    {
        for (int i = 0; i < count; i += Lanes)
        {
            MultiplyAdd(Vector.Load(source + i), Of(weight), Vector.Load(target + i)).Store(target + i);
        }
    }

    private void HearAlone(int microphone)
    {
        RecurrentStack stack = alone[microphone];
        Copy(Cues.Of(microphone), stack.Input, OwnCues);
        stack.Run();
        trusts[microphone] = stack.Output[0];
        stack.SquashOutput(MessageCount);
    }

    // The input: its cues and message; the witnesses' message, with their likeness first; their cues less its own; the pairs' cues.
    private void HearAmongOthers(int microphone)
    {
        RecurrentStack stack = among[microphone];
        float* cues = Cues.Of(microphone), told = stack.Input + OwnCues + MessageCount, compared = told + MessageCount;
        float* shared = compared + ComparedCount, says = stackalloc float[FrameLayout.MaximumMicrophones];
        Copy(cues, stack.Input, OwnCues);
        Copy(alone[microphone].Output, stack.Input + OwnCues, MessageCount);
        Arena.Clear(told, MessageCount + ComparedCount + PairCues);
        uint others = Cues.WitnessesOf(microphone);
        (float allSays, float likeness) = (1, 0);
        foreach (int other in new MicrophoneSet(others))
        {
            allSays += says[other] = Say(other, microphone);
        }

        foreach (int other in new MicrophoneSet(others))
        {
            float share = says[other] / allSays;
            Add(alone[other].Output, share, told, MessageCount);
            Add(Cues.Of(other), ComparedScale * share, compared, ComparedCount);
            Add(Cues.Of(microphone, other), share, shared, PairCues);
            likeness += share * Cues.Likeness(microphone, other);
        }

        Add(cues, -ComparedScale * (1 - 1 / allSays), compared, ComparedCount);
        told[0] = likeness;
        stack.Run();
        appraisals[microphone] = stack.ReadChances<Appraisal>();
    }

    private float Say(int witness, int microphone)
    {
        WideFloat sum = WideFloat.Zero;
        for (int band = 0; band < ChannelCues.PhaseBands; band += Lanes)
        {
            sum += Vector.Load(Cues.Of(microphone, witness) + ChannelCues.Coherence + band);
        }

        float coherence = Vector.Sum(sum) / ChannelCues.PhaseBands, likeness = Cues.Likeness(microphone, witness);
        float exponent = trusts[witness] + CoherenceWeight * coherence + LikenessWeight * likeness - Doubt;
        return FastMath.Exp2(Of(exponent * 1.442695f))[0];
    }
}
