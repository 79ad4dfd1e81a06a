namespace ArrayVoice.Dsp;

/// <summary>
/// The channels that stand out as a talker's would, but hold no voice and no room: music, or a click. A channel that has once had a
/// voice is never taken for one, since its talker would be lost by a mistake.
/// </summary>
internal sealed class Voiceless(Frame frame, Heights heights, LevelStatistics levels, CopyJudge copies, Arena arena)
{
    // A channel is judged only while it hums or is so high: a hiss may be waiting for its talker.
    private const float SoundingDb = 8;

    // Chances of being foreign, and the updates in a row that it takes.
    private const float Surely = 0.8f, Hardly = 0.3f;
    private const int ConvictingUpdates = 6, ProvingUpdates = 12, AcquittingUpdates = 2, SettlingUpdates = 12;

    // A verdict lapses after so long without a sound, for a knock on a microphone is no voice either.
    private const int LapsingUpdates = 90;

    private readonly Worths ownWorths = new(frame, copies, arena);
    private readonly (int Run, int StillUpdates)[] channels = new (int, int)[frame.Capacity];
    private uint proven;
    private int ownUpdates;

    public uint Found { get; private set; }

    public void Restart()
    {
        ownWorths.Restart();
        Array.Clear(channels);
        (Found, proven, ownUpdates) = (0, 0, 0);
    }

    /// <summary>Call in every second hop.</summary>
    /// <param name="sounding">The channels that are not digitally silent.</param>
    /// <param name="known">What the array's stages make of them. Without it they are appraised here, until all are proven.</param>
    public void Update(uint sounding, Worths? known)
    {
        uint open = sounding & ~proven;
        if (open == 0 || frame.Microphones < 2)
        {
            return;
        }

        ownUpdates = known is null ? Math.Min(ownUpdates + 1, SettlingUpdates) : 0;
        if (known is null)
        {
            ownWorths.Update(sounding, isOneSound: false);
        }

        foreach (int m in new MicrophoneSet(known is not null || ownUpdates == SettlingUpdates ? open : 0))
        {
            float chance = (known ?? ownWorths)[m].Foreign;
            (int run, int stillUpdates) = channels[m];
            bool isTelling = heights.HeightDb(m) >= SoundingDb || (chance > Surely && levels.IsHum(m));
            stillUpdates = isTelling ? 0 : Math.Min(stillUpdates + 1, LapsingUpdates);
            run = !isTelling ? (stillUpdates == LapsingUpdates ? Math.Min(run, 0) : run)
                : chance > Surely ? Math.Clamp(run + 1, 1, ConvictingUpdates)
                : chance < Hardly ? Math.Min(run - 1, -1)
                : run;
            channels[m] = (run, stillUpdates);
            Found = run == ConvictingUpdates ? Found | 1u << m : run is 0 or <= -AcquittingUpdates ? Found & ~(1u << m) : Found;
            proven |= run == -ProvingUpdates ? 1u << m : 0;
        }
    }
}
