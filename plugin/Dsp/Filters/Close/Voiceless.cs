namespace ArrayVoice.Dsp;

/// <summary>
/// The channels that stand out as a talker's would, but hold no voice and no room: music, or a click. A channel that has once had a
/// voice is never taken for one, since its talker would be lost by a mistake.
/// </summary>
internal sealed class Voiceless(Frame frame, Heights heights, LevelStatistics levels)
{
    // A channel is judged only while it hums or is so high: a hiss may be waiting for its talker.
    private const float SoundingDb = 8;

    // Chances of being foreign, and the updates in a row that it takes.
    private const float Surely = 0.8f, Hardly = 0.3f;
    private const int ConvictingUpdates = 6, ProvingUpdates = 12, AcquittingUpdates = 2;

    // A verdict lapses after so long without a sound, for a knock on a microphone is no voice either.
    private const int LapsingUpdates = 90;

    private readonly (int Run, int StillUpdates)[] channels = new (int, int)[frame.Capacity];
    private uint proven;

    public uint Found { get; private set; }

    public void Restart()
    {
        Array.Clear(channels);
        Found = proven = 0;
    }

    /// <summary>Call in every second hop, with the channels that are not digitally silent.</summary>
    public void Update(uint sounding, Worths worths)
    {
        // Alone, a laugh or a song may pass for music. It takes a room beside it to tell.
        bool hasWitness = false;
        foreach (int m in new MicrophoneSet(sounding))
        {
            hasWitness |= worths[m].Foreign < Hardly;
        }

        foreach (int m in new MicrophoneSet((1u << frame.Microphones) - 1 & ~proven))
        {
            float chance = worths[m].Foreign;
            (int run, int stillUpdates) = channels[m];
            bool isTelling = hasWitness && MicrophoneSet.Has(sounding, m)
                && (heights.HeightDb(m) >= SoundingDb || (chance > Surely && levels.IsHum(m)));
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
