namespace ArrayVoice.Dsp;

/// <summary>
/// The polarity and the gains that make each channel like the reference. The stages expect matched microphones and forgive a
/// good deal, so only a large difference is put right.
/// </summary>
internal sealed unsafe class Trims(Frame frame, BandLevels levels, VoiceRatios ratios, Arena arena)
{
    // A few bands may differ by a channel's own noise, unless speech stands so high above it in both.
    private const int Bands = BandLevels.Bands, SpeechBandsToAct = 2, BandsToAct = 6;
    private const float ToleratedDb = 12, ToleratedApartDb = 20, MostDb = 40, SpeechHeightDb = 6;

    private readonly float[] gainsDb = new float[frame.Capacity * Bands];
    private readonly WideFloat* gains = arena.Allocate<WideFloat>(frame.Capacity * frame.Layout.EnhancedGroups);

    public uint Inverted { get; private set; }

    /// <summary>The channels that have a gain.</summary>
    public uint Equalised { get; private set; }

    public float GainDb(int microphone, int band) => gainsDb[microphone * Bands + band];

    public void Restart()
    {
        Array.Clear(gainsDb);
        Inverted = Equalised = 0;
    }

    /// <summary>Returns the channels whose trim has changed.</summary>
    /// <param name="flipped">Those to invert.</param>
    /// <param name="comparable">Those whose level may be trimmed.</param>
    /// <param name="neighbours">The reference's, which hear every talker as it does.</param>
    /// <param name="reference">The one in use.</param>
    /// <param name="isPlain">Whether nothing takes its trim out of the output again, so that it may have none.</param>
    public uint Follow(uint flipped, uint comparable, uint neighbours, int reference, bool isPlain)
    {
        uint changed = flipped ^ Inverted;
        Inverted = flipped;
        if (isPlain && MicrophoneSet.Has(Equalised, reference))
        {
            gainsDb.AsSpan(reference * Bands, Bands).Clear();
            (Equalised, changed) = (Equalised & ~(1u << reference), changed | 1u << reference);
        }

        Span<float> wantedDb = stackalloc float[Bands];
        foreach (int m in new MicrophoneSet(MicrophoneSet.Has(comparable, reference) ? comparable & ~(1u << reference) : 0))
        {
            (int wrong, int wrongInSpeech) = (0, 0);
            float loudnessDb = ratios.LoudnessDb(reference, m) ?? 0;
            float toleratedDb = MicrophoneSet.Has(neighbours, m) ? ToleratedDb : ToleratedApartDb;
            for (int band = 0; band < Bands; band++)
            {
                wantedDb[band] = GainDb(reference, band) + Math.Clamp(ratios.GainDb(reference, m, band, loudnessDb), -MostDb, MostDb);
                if (MathF.Abs(wantedDb[band] - GainDb(m, band)) > toleratedDb)
                {
                    wrong++;
                    wrongInSpeech += MathF.Min(levels.HeightDb(reference, band), levels.HeightDb(m, band)) > SpeechHeightDb ? 1 : 0;
                }
            }

            if (wrong >= BandsToAct || wrongInSpeech >= SpeechBandsToAct)
            {
                wantedDb.CopyTo(gainsDb.AsSpan(m * Bands));
                levels.Spread(wantedDb, gains + m * frame.Layout.EnhancedGroups);
                (Equalised, changed) = (Equalised | 1u << m, changed | 1u << m);
            }
        }

        return changed;
    }

    /// <summary>Trims the frame's bins.</summary>
    public void Apply()
    {
        nint groups = frame.Layout.EnhancedGroups, stride = frame.Microphones;
        foreach (int m in new MicrophoneSet(Equalised | Inverted))
        {
            WideComplex* bins = frame.Bins(0) + m;
            WideFloat sign = Wide.Of(MicrophoneSet.Has(Inverted, m) ? -1 : 1);
            for (nint group = 0; group < groups; group++)
            {
                bins[group * stride] *= MicrophoneSet.Has(Equalised, m) ? sign * gains[m * groups + group] : sign;
            }
        }
    }
}
