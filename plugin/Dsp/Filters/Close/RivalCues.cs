using static ArrayVoice.Dsp.AppraiserModel;
using static ArrayVoice.Dsp.ChannelCues;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// How each channel compares with its rivals. A talker's own microphone is louder, rises further and is sooner.
/// A gain, a gate and a radio each falsify one of those, so the <see cref="Spotter"/> is told all.
/// </summary>
internal sealed unsafe class RivalCues(Frame frame, ChannelCues cues, Arena arena)
{
    // By their first index: the level and the rise over the highest rival's, and how much sooner the newest and the recent sound is.
    private const int Louder = 0, Higher = Bands, SoonerNow = 2 * Bands, Sooner = 2 * Bands + PhaseBands, Count = 3 * Bands;

    private readonly float* values = arena.Allocate<float>(frame.Capacity * Count);
    private readonly float* centroids = arena.Allocate<float>(frame.Capacity * PhaseBands);
    private readonly BinRow real = new(PhaseBins, arena), imaginary = new(PhaseBins, arena);

    /// <summary>The channels that have had any sound.</summary>
    public uint Heard { get; private set; }

    /// <summary>Those, but for a channel itself and its copies.</summary>
    public uint RivalsOf(int microphone) => cues.WitnessesOf(microphone) & Heard;

    public void Restart() => Heard = 0;

    /// <summary>Writes all of a channel's cues, those that the appraiser has too coming first.</summary>
    public void CopyTo(int microphone, float* target)
    {
        new Span<float>(cues.Of(microphone), OwnCues).CopyTo(new(target, OwnCues));
        new Span<float>(Of(microphone), Count).CopyTo(new(target + OwnCues, Count));
    }

    /// <summary>Call after <see cref="ChannelCues.Update"/>, with the same channels.</summary>
    public void Update(uint sounding)
    {
        Heard |= sounding;
        for (int m = 0; m < frame.Microphones; m++)
        {
            FindCentroids(m, MicrophoneSet.Has(sounding, m) ? 1 : 0);
            Arena.Clear(Of(m) + Sooner, PhaseBands);
            foreach (int earlier in new MicrophoneSet(RivalsOf(m) & (1u << m) - 1))
            {
                CompareArrivals(m, earlier);
            }
        }

        for (int m = 0; m < frame.Microphones; m++)
        {
            CompareLevels(m);
            CompareCentroids(m);
        }
    }

    private float* Of(int microphone) => values + microphone * Count;

    private float ShareOfEachRival(int microphone) => 1f / Math.Max(BitOperations.PopCount(RivalsOf(microphone)), 1);

    // The bins above a group of those that were last given to FindSlopes.
    private WideComplex Above(int group) => new(real.Above(group), imaginary.Above(group));

    // Im z[k + 1]·z[k]*, summed over each band: the phase falls from bin to bin as the delay grows.
    private void FindSlopes(WideComplex* bins, int stride, WideFloat* slopes)
    {
        WideFloat* turns = stackalloc WideFloat[PhaseBins / Lanes];
        for (int group = 0; group < PhaseBins / Lanes; group++)
        {
            (real[group], imaginary[group]) = (bins[group * stride].Re, bins[group * stride].Im);
        }

        for (int group = 0; group < PhaseBins / Lanes; group++)
        {
            turns[group] = Above(group).TimesConjugate(bins[group * stride]).Im;
        }

        for (int i = 0; i < PhaseBands / Lanes; i++)
        {
            slopes[i] = SumFours(turns + 4 * i);
        }
    }

    // Where in the frame each band's power lies.
    private void FindCentroids(int microphone, float presence)
    {
        WideFloat* own = (WideFloat*)(centroids + microphone * PhaseBands), powers = stackalloc WideFloat[PhaseBins / Lanes];
        FindSlopes(frame.Bins(0) + microphone, frame.Microphones, own);
        for (int group = 0; group < PhaseBins / Lanes; group++)
        {
            powers[group] = frame.Bins(group)[microphone].Power + Above(group).Power;
        }

        for (int i = 0; i < PhaseBands / Lanes; i++)
        {
            own[i] = own[i] / (SumFours(powers + 4 * i) + Wide.Of(Tiny)) * (3 * presence);
        }
    }

    private void CompareCentroids(int microphone)
    {
        for (int band = 0; band < PhaseBands; band += Lanes)
        {
            WideFloat theirs = WideFloat.Zero;
            foreach (int rival in new MicrophoneSet(RivalsOf(microphone)))
            {
                theirs += Vector.Load(centroids + rival * PhaseBands + band);
            }

            WideFloat own = Vector.Load(centroids + microphone * PhaseBands + band);
            (theirs * ShareOfEachRival(microphone) - own).Store(Of(microphone) + SoonerNow + band);
        }
    }

    private void CompareArrivals(int later, int earlier)
    {
        WideFloat* slopes = stackalloc WideFloat[PhaseBands / Lanes];
        WideFloat* ours = (WideFloat*)(Of(later) + Sooner), theirs = (WideFloat*)(Of(earlier) + Sooner);
        FindSlopes(cues.MeanPhases(later, earlier), 1, slopes);
        for (int i = 0; i < PhaseBands / Lanes; i++)
        {
            (ours[i], theirs[i]) = (ours[i] + slopes[i] * ShareOfEachRival(later), theirs[i] - slopes[i] * ShareOfEachRival(earlier));
        }
    }

    private void CompareLevels(int microphone)
    {
        for (int band = 0; band < Bands; band += Lanes)
        {
            WideFloat loudest = Wide.Of(float.MinValue), highest = Wide.Of(-LargestCue);
            foreach (int rival in new MicrophoneSet(RivalsOf(microphone)))
            {
                loudest = Max(loudest, Vector.Load(cues.Levels(rival) + band));
                highest = Max(highest, Vector.Load(cues.Of(rival) + Rise + band));
            }

            Limited(Vector.Load(cues.Levels(microphone) + band) - loudest).Store(Of(microphone) + Louder + band);
            Limited(Vector.Load(cues.Of(microphone) + Rise + band) - highest).Store(Of(microphone) + Higher + band);
        }
    }
}
