namespace ArrayVoice.Dsp;

/// <summary>
/// The microphones that rustle or crackle while another person speaks and their own does not. They would open as for a voice, and
/// cover that person. In mid-phrase a microphone is never one of them: that is the <see cref="Understudy"/>'s part.
/// </summary>
internal sealed class Rustles(Frame frame, Heights heights, BandLevels levels, Arena arena)
{
    // A microphone that is so far below the highest may hold only bleed.
    private const float BleedDb = 6;

    // The appraiser's figures: speech's share of a spoken frame, the harm of a trouble, and how far that outweighs the speech.
    private const float SpokenShare = 0.5f, LeastHarm = 0.05f, SpoiledLead = 0.2f;

    // A laugh begins much as a rustle does, so the first eighth of a second is let through. It is remembered for ten seconds.
    private const int PhraseUpdates = 25, DoubtUpdates = 8, MostSuspicion = 14;
    private const float PardonPerUpdate = 0.01f;

    private readonly Voicing voicing = new(frame, levels, arena);
    private readonly (int PhraseUpdatesLeft, float Suspicion)[] channels = new (int, float)[frame.Capacity];
    private uint voiced;

    public uint Found { get; private set; }

    /// <summary>The microphones that hear speech, or whose own talker is in mid-phrase.</summary>
    public uint Talking { get; private set; }

    public void Restart()
    {
        voicing.Restart();
        Array.Clear(channels);
        Found = Talking = voiced = 0;
    }

    /// <summary>Call in every hop.</summary>
    public void Listen()
    {
        voiced = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            voiced |= StandsOut(m) && voicing.Follow(m, uint.MaxValue) ? 1u << m : 0;
        }
    }

    /// <summary>Call in every second hop, with the channels that are not digitally silent.</summary>
    public void Update(uint sounding, Worths worths)
    {
        uint found = 0, talking = 0;
        foreach (int m in new MicrophoneSet(sounding))
        {
            Appraisal appraisal = worths[m];
            ref (int PhraseUpdatesLeft, float Suspicion) own = ref channels[m];
            bool isSounding = heights.HeightDb(m) > Heights.SoundingDb, holdsSpeech = isSounding && appraisal.Speech > SpokenShare;
            bool speaks = (holdsSpeech && StandsOut(m)) || MicrophoneSet.Has(voiced, m);
            own.PhraseUpdatesLeft = speaks ? PhraseUpdates : Math.Max(own.PhraseUpdatesLeft - 1, 0);
            bool isSuspect = isSounding && own.PhraseUpdatesLeft == 0 && appraisal.Harm > LeastHarm
                && appraisal.Spoiled - appraisal.Speech > (MicrophoneSet.Has(Found, m) ? 0 : SpoiledLead);
            own.Suspicion = Math.Clamp(own.Suspicion + (isSuspect && StandsOut(m) ? 1 : -PardonPerUpdate), 0, MostSuspicion);
            found |= isSuspect && own.Suspicion > DoubtUpdates ? 1u << m : 0;
            talking |= holdsSpeech || own.PhraseUpdatesLeft > 0 ? 1u << m : 0;
        }

        (Found, Talking) = ((talking & ~found) != 0 ? found : 0, talking);
    }

    private bool StandsOut(int microphone) =>
        heights.HeightDb(microphone) > MathF.Max(Heights.SoundingDb, heights.HeightDb(heights.Highest) - BleedDb);
}
