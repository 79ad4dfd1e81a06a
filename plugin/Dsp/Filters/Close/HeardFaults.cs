namespace ArrayVoice.Dsp;

/// <summary>The faults of close microphones that it takes the appraiser to hear. While the array's stages run, theirs is asked.</summary>
internal sealed class HeardFaults(Frame frame, Heights heights, LevelStatistics levels, BandLevels bands, CopyJudge copies, Arena arena)
{
    private const float SurelySpoiled = 0.8f;
    private const int SettlingUpdates = 12;

    private readonly Worths ownWorths = new(frame, copies, arena);
    private readonly Voiceless voiceless = new(frame, heights, levels);
    private readonly Rustles rustles = new(frame, heights, bands, arena);
    private uint wereSounding;
    private int ownUpdates, highest;

    /// <summary>The channels to leave out for holding no voice.</summary>
    public uint Voiceless => (rustles.Talking & ~voiceless.Found) != 0 ? voiceless.Found : voiceless.Sure;

    /// <summary>Those to leave out for a noise of their own.</summary>
    public uint Rustling => rustles.Found;

    /// <summary>The channels whose newest frame is surely not what a healthy microphone would have given.</summary>
    public uint Spoiled { get; private set; }

    public void Restart()
    {
        ownWorths.Restart();
        voiceless.Restart();
        rustles.Restart();
        (ownUpdates, highest, wereSounding, Spoiled) = (0, 0, 0, 0);
    }

    /// <summary>Call in every hop.</summary>
    public void Listen() => rustles.Listen();

    /// <summary>Call in every second hop.</summary>
    /// <param name="sounding">The channels that are not digitally silent.</param>
    /// <param name="known">What the array's stages make of them; null while they rest.</param>
    public void Update(uint sounding, Worths? known)
    {
        ownUpdates = known is null && frame.Microphones > 1 ? Math.Min(ownUpdates + 1, SettlingUpdates) : 0;
        if (ownUpdates > 0)
        {
            // What it made of a shut gate must not count against the first word.
            foreach (int m in new MicrophoneSet(sounding & ~wereSounding))
            {
                ownWorths.Forget(m);
            }

            // The appraiser may rest for as long as one microphone has all the sound.
            bool hasChanged = heights.Highest != highest && heights.HeightDb(heights.Highest) > Heights.SoundingDb;
            highest = hasChanged ? heights.Highest : highest;
            ownWorths.Update(sounding, isCalm: !hasChanged);
        }

        (wereSounding, Spoiled) = (sounding, 0);
        if ((ownUpdates == SettlingUpdates ? ownWorths : known) is not { } worths)
        {
            return;
        }

        voiceless.Update(sounding, worths);
        rustles.Update(sounding, worths);
        foreach (int m in new MicrophoneSet(sounding))
        {
            Spoiled |= worths[m].Spoiled > SurelySpoiled ? 1u << m : 0;
        }
    }
}
