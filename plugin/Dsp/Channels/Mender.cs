using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Replaces a band that has an intrusion with its least-squares estimate from the nearest sound channels. The predictor then
/// gives what it would have without that channel, and the reference keeps its level, tone and phase.
/// </summary>
internal sealed unsafe class Mender(
    Frame frame, BandLevels levels, VoiceRatios ratios, Intrusions intrusions, PairStatistics pairs, Arena arena)
{
    private const int MostHelpers = 4, HopsPerUpdate = 8;
    private const float MemoryUpdates = 32, Loading = 1e-4f;

    // An automatic gain lifts only the pauses. Until a word has borne it out, no estimate is louder than its helper by more than this.
    private const float MostUnprovenDb = 6;

    private readonly WideComplex* covariances =
        arena.Allocate<WideComplex>(frame.Layout.EnhancedGroups * Hermitian.Triangle(frame.Capacity));

    private readonly WideComplex* factor = arena.Allocate<WideComplex>(Hermitian.Triangle(MostHelpers));
    private readonly WideComplex* heard = arena.Allocate<WideComplex>(MostHelpers);
    private readonly WideComplex* cross = arena.Allocate<WideComplex>(MostHelpers);
    private readonly int[] helpers = new int[MostHelpers];
    private readonly int[] updates = new int[frame.Layout.EnhancedGroups];
    private bool hasLearnedFromSpeech;

    public int Cost => frame.Layout.EnhancedGroups / BandLevels.Bands * frame.Microphones * (intrusions.Affected == 0 ? 2 : 30);

    public void Restart()
    {
        Array.Clear(updates);
        hasLearnedFromSpeech = false;
    }

    /// <summary>Mends a band, or else learns from it.</summary>
    public void Run(int band)
    {
        uint affected = 0;
        foreach (int m in new MicrophoneSet(intrusions.Affected))
        {
            affected |= MicrophoneSet.Has(intrusions.BandsOf(m), band) ? 1u << m : 0;
        }

        int first = levels.FirstGroup(band), end = levels.EndGroup(band);
        uint mended = (frame.ActiveMask & ~affected) != 0 ? affected & frame.ActiveMask : 0;
        frame.Mended.AsSpan(first..end).Fill(mended);
        foreach (int m in new MicrophoneSet(mended))
        {
            int count = ChooseHelpers(m, frame.ActiveMask & ~affected), nearest = pairs.Nearest(m, frame.ActiveMask & ~affected);
            bool isCredible = hasLearnedFromSpeech || ratios.GainDb(m, nearest, band, ratios.LoudnessDb(m, nearest) ?? 0) < MostUnprovenDb;
            for (int group = first; group < end; group++)
            {
                // With nothing to go by, the nearest stands in as it is.
                frame.Bins(group)[m] = isCredible && updates[group] > count ? Estimate(group, m, count) : frame.Bins(group)[nearest];
            }
        }

        hasLearnedFromSpeech |= intrusions.Affected == 0 && BitOperations.PopCount(levels.Risen & levels.HaveSpoken) >= 2;
        for (int group = first; group < end && affected == 0; group++)
        {
            if (Teacher.IsTurn(frame.Index, group, HopsPerUpdate))
            {
                Learn(group);
            }
        }
    }

    private WideComplex* Covariance(int group) => covariances + group * Hermitian.Triangle(frame.Microphones);

    // A loud frame counts for more, but not without bound.
    private void Learn(int group)
    {
        WideComplex* covariance = Covariance(group), y = frame.Bins(group);
        Prefetch(Covariance(group + HopsPerUpdate), Covariance(group + HopsPerUpdate + 1));
        float keep = 1 - 1 / MathF.Min(updates[group] = Math.Min(updates[group] + 1, short.MaxValue), MemoryUpdates);
        WideFloat weight = WideFloat.One / Vector.SquareRoot(WideComplex.Energy(y, frame.Microphones) + Of(Tiny));
        Hermitian.Accumulate(covariance, Of(keep), weight, y, frame.Microphones);
    }

    // In rising order, as the packed triangle needs them.
    private int ChooseHelpers(int microphone, uint sound)
    {
        uint chosen = 0;
        for (int count = 0; count < MostHelpers && sound != 0; count++)
        {
            uint nearest = 1u << pairs.Nearest(microphone, sound);
            (chosen, sound) = (chosen | nearest, sound & ~nearest);
        }

        int used = 0;
        foreach (int m in new MicrophoneSet(chosen))
        {
            helpers[used++] = m;
        }

        return used;
    }

    // ŷ = rᴴR⁻¹y, with R the helpers' covariance and r their covariance with the channel.
    private WideComplex Estimate(int group, int microphone, int count)
    {
        WideComplex* covariance = Covariance(group), element = factor;
        for (int i = 0; i < count; i++)
        {
            int helper = helpers[i];
            heard[i] = frame.Bins(group)[helper];
            cross[i] = Hermitian.Element(covariance, helper, microphone);
            for (int j = 0; j <= i; j++)
            {
                *element++ = covariance[Hermitian.Triangle(helper) + helpers[j]];
            }
        }

        Hermitian.Factorise(factor, MultiplyAdd(Hermitian.Trace(factor, count), Of(Loading), Of(Tiny)), count);
        Hermitian.SolveLower(factor, heard, heard, count);
        Hermitian.SolveLower(factor, cross, cross, count);
        return WideComplex.Dot(cross, heard, count);
    }
}
