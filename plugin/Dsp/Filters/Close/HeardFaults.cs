namespace ArrayVoice.Dsp;

/// <summary>The faults of close microphones that it takes the appraiser to hear. While the array's stages run, theirs is asked.</summary>
internal sealed class HeardFaults(Frame frame, Heights heights, LevelStatistics levels, BandLevels bands, CopyJudge copies, Arena arena)
{
    private const float SoundingDb = 8, SurelySpoiled = 0.8f;
    private const int SettlingUpdates = 12;

    private readonly Worths ownWorths = new(frame, copies, arena);
    private uint wereSounding;
    private int ownUpdates, highest;

    public Voiceless Voiceless { get; } = new(frame, heights, levels);

    public Rustles Rustles { get; } = new(frame, heights, bands, arena);

    /// <summary>The channels whose newest frame is surely not what a healthy microphone would have given.</summary>
    public uint Spoiled { get; private set; }

    public void Restart()
    {
        ownWorths.Restart();
        Voiceless.Restart();
        Rustles.Restart();
        (ownUpdates, highest, wereSounding, Spoiled) = (0, 0, 0, 0);
    }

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
            bool hasChanged = heights.Highest != highest && heights.HeightDb(heights.Highest) > SoundingDb;
            highest = hasChanged ? heights.Highest : highest;
            ownWorths.Update(sounding, isCalm: !hasChanged);
        }

        (wereSounding, Spoiled) = (sounding, 0);
        if ((ownUpdates == SettlingUpdates ? ownWorths : known) is not { } worths)
        {
            return;
        }

        Voiceless.Update(sounding, worths);
        Rustles.Update(sounding, worths);
        foreach (int m in new MicrophoneSet(sounding))
        {
            Spoiled |= worths[m].Spoiled > SurelySpoiled ? 1u << m : 0;
        }
    }
}
