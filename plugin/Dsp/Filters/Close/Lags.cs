namespace ArrayVoice.Dsp;

/// <summary>How much later each microphone hears each talker than their own does. It follows the lead as they move.</summary>
internal sealed class Lags(Frame frame, InputHistory input, Arena arena) : IPairMemory
{
    // Sound reaches the nearest microphone first. One that is earlier by more than this has less latency: the other is on a radio.
    private const float EarlySeconds = 0.0015f;

    // No table is longer than this, and so many findings in a row are no chance.
    private const float TableSeconds = 0.008f;
    private const int SteadyFindings = 2;

    private readonly (float LagSamples, int Count)[] findings = new (float, int)[frame.Capacity];
    private readonly SharedSound shared = new(frame, input, arena);
    private readonly float[] lagsSamples = new float[frame.Capacity * frame.Capacity];
    private readonly uint[] hearing = new uint[frame.Capacity];

    /// <summary>The microphones in which a talker has been found.</summary>
    public uint Hearing(int talker) => hearing[talker];

    /// <summary>0 until it is known.</summary>
    public float Samples(int talker, int microphone) => lagsSamples[talker * frame.Capacity + microphone];

    public bool IsEarly(int talker, int microphone) => Samples(talker, microphone) < -EarlySeconds * frame.Layout.SampleRateHz;

    /// <summary>The whole hops by which a microphone is early, rounded up.</summary>
    public int EarlyHops(int talker, int microphone) => IsEarly(talker, microphone)
        ? Math.Min((int)MathF.Ceiling(-Samples(talker, microphone) / frame.Layout.HopSamples), Leakage.MostEarlyHops)
        : 0;

    public void Restart()
    {
        Array.Clear(lagsSamples);
        Array.Clear(hearing);
        Array.Clear(findings);
    }

    public void Interrupt() => shared.Restart();

    /// <summary>Call in every hop, before <see cref="Compare"/>.</summary>
    public void Listen(int lead) => shared.Listen(lead);

    /// <summary>Call for each microphone.</summary>
    public void Compare(int microphone, Turns turns)
    {
        shared.Compare(microphone);
        if (!shared.IsFresh || microphone == shared.Hub || shared.PeakOf(microphone) is not { IsReal: true, IsAlone: true } peak)
        {
            return;
        }

        ref (float LagSamples, int Count) found = ref findings[microphone];
        float rateHz = (float)frame.Layout.SampleRateHz;
        bool isSteady = MathF.Abs(peak.LagSamples - found.LagSamples) < EarlySeconds * rateHz;
        found = (peak.LagSamples, isSteady ? Math.Min(found.Count + 1, SteadyFindings) : 1);

        // In a microphone that has a talker, the peak may be that talker's. A radio's delay is the same for both.
        if (found.Count >= SteadyFindings && (turns.Gate(microphone) == 0 || MathF.Abs(peak.LagSamples) > TableSeconds * rateHz))
        {
            lagsSamples[shared.Hub * frame.Capacity + microphone] = peak.LagSamples;
            hearing[shared.Hub] |= 1u << microphone;
        }
    }

    public void Transfer(ref ModelCursor cursor, int talker, int microphone)
    {
        cursor.Member(ref hearing[talker], microphone);
        cursor.Value(ref lagsSamples[talker * frame.Capacity + microphone]);
    }
}
