using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Keeps what the <see cref="Spotter"/> hears of a microphone's own talker, whatever the floors, paths and gains have made of it. Where
/// too little is left in phase with the microphone, just enough of the microphone itself is blended back in.
/// </summary>
internal sealed unsafe class StemGuard(Frame frame, Claims claims)
{
    // The shares of the talker that have to be left after the bleed is taken away, and after the noise is too.
    private const float DueAfterBleed = 0.95f, DueInTheEnd = 0.85f, LeastDue = 0.3f;

    // A frame that is so far below the last syllable's power may be its reverberation, and is owed less.
    private const float TailShare = 1f / 3, PeakKeptPerHop = 0.96f;

    // In noise a weak frame is rightly cut. So nothing is blended in while the last words as a whole have had their due.
    private const float DebtKeptPerHop = 0.99f;

    private readonly float[] peakPowers = new float[frame.Capacity], debts = new float[frame.Capacity];

    public void Interrupt()
    {
        Array.Clear(peakPowers);
        Array.Clear(debts);
    }

    /// <summary>Checks the newest frame, so that the shared gain hears the talker too.</summary>
    /// <param name="microphone">An open one.</param>
    /// <param name="cleaned">Its first group, less what could be cancelled. Groups are the capacity apart.</param>
    /// <param name="gains">Those against the rest of the bleed.</param>
    public void CheckBleed(int microphone, WideComplex* cleaned, WideFloat* gains)
    {
        WideFloat all = Of(Tiny), kept = WideFloat.Zero;
        for (int group = 0; group < Leakage.Groups; group++)
        {
            WideComplex bin = frame.Bins(group)[microphone];
            (all, kept) = (all + bin.Power, MultiplyAdd(cleaned[group * frame.Capacity].TimesConjugate(bin).Re, gains[group], kept));
        }

        float blend = Blend(Vector.Sum(kept) / Vector.Sum(all), DueAfterBleed * claims[microphone].Own);
        for (int group = 0; group < Leakage.Groups && blend > 0; group++, cleaned += frame.Capacity)
        {
            WideFloat left = gains[group] * (1 - blend), gain = gains[group] = left + Of(blend);
            *cleaned = (*cleaned * (left / gain)).Plus(frame.Bins(group)[microphone], Of(blend) / gain);
        }
    }

    /// <summary>Checks the frame going out.</summary>
    /// <param name="microphone">Any.</param>
    /// <param name="gate">How far it is to be heard.</param>
    /// <param name="input">Its first group as it came in. Groups are the capacity apart.</param>
    /// <param name="speech">What its stem is to have.</param>
    /// <param name="others">What the stems before it have, which may cancel it.</param>
    public void CheckStem(int microphone, float gate, WideComplex* input, WideComplex* speech, WideComplex* others)
    {
        ref float peakPower = ref peakPowers[microphone];
        float claim = gate * claims.Strength(microphone);
        (peakPower, debts[microphone]) = (peakPower * PeakKeptPerHop, debts[microphone] * DebtKeptPerHop);
        if (claim <= LeastDue)
        {
            return;
        }

        WideFloat all = Of(Tiny), kept = WideFloat.Zero, added = WideFloat.Zero;
        for (int group = 0; group < Leakage.Groups; group++)
        {
            WideComplex bin = input[group * frame.Capacity];
            (all, kept) = (all + bin.Power, kept + speech[group].TimesConjugate(bin).Re);
            added += others[group].TimesConjugate(bin).Re;
        }

        float power = Vector.Sum(all), cancelled = MathF.Max(-Vector.Sum(added) / power, 0);
        peakPower = MathF.Max(peakPower, power);
        float due = DueInTheEnd * claim * MathF.Min(power / (TailShare * peakPower), 1);
        float owed = MathF.Min(due + cancelled, 1);
        debts[microphone] += owed * power - Vector.Sum(kept);
        float blend = due > LeastDue && debts[microphone] > 0 ? Blend(Vector.Sum(kept) / power, owed) : 0;
        for (int group = 0; group < frame.Layout.EnhancedGroups && blend > 0; group++)
        {
            speech[group] = (speech[group] * Of(1 - blend)).Plus(input[group * frame.Capacity], Of(blend));
        }
    }

    // (1 − blend)·share + blend = due
    private static float Blend(float share, float due) => share < due ? (due - share) / (1 - share) : 0;
}
