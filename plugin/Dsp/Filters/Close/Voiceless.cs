namespace ArrayVoice.Dsp;

/// <summary>
/// The channels that stand out as a talker's would, but hold no voice and no room: music, or a click. A channel that has once had a
/// voice is never taken for one, since its talker would be lost by a mistake.
/// </summary>
internal sealed class Voiceless(Frame frame, Heights heights, LevelStatistics levels, Claims claims)
{
    // A channel is judged only while it hums or sounds: a hiss may be waiting for its talker. A sound so much louder is another.
    private const float LouderDb = 10;

    // Chances of being foreign, and the updates in a row that it takes: the spotter is slow to revise its view of an idle channel.
    private const float Surely = 0.8f, Hardly = 0.3f;
    private const int ConvictingUpdates = 20, ProvingUpdates = 12, AcquittingUpdates = 2;

    // A click is short, so each new sound counts for so many. A verdict lapses after so long without any: it may have been a knock.
    private const int UpdatesPerSound = 7, LapsingUpdates = 90;

    // Longer than a laugh.
    private const int SureUpdates = 160;

    private readonly Channel[] channels = new Channel[frame.Capacity];
    private uint proven;

    /// <summary>Those that are taken for one. That is reason enough to leave them out while somebody speaks.</summary>
    public uint Found { get; private set; }

    /// <summary>Those of them that have been for long.</summary>
    public uint Sure { get; private set; }

    public void Restart()
    {
        Array.Fill(channels, new());
        Found = Sure = proven = 0;
    }

    /// <summary>Call in every second hop, with the channels that are not digitally silent.</summary>
    public void Update(uint sounding)
    {
        // Alone, a laugh or a song may pass for music. It takes a room beside it to tell.
        bool hasWitness = false;
        foreach (int m in new MicrophoneSet(sounding))
        {
            hasWitness |= claims[m].Foreign < Hardly;
        }

        Found = Sure = 0;
        foreach (int m in new MicrophoneSet((1u << frame.Microphones) - 1 & ~proven))
        {
            ref Channel own = ref channels[m];
            (float chance, float heightDb) = (claims[m].Foreign, heights.HeightDb(m));
            if (MicrophoneSet.Has(sounding, m) && (heightDb >= Heights.SoundingDb || (chance > Surely && levels.IsHum(m))))
            {
                own.Hear(heightDb + heights.FloorDb(m), isForeign: chance > Surely && hasWitness, isVoice: chance < Hardly);
            }
            else
            {
                own.Pause();
            }

            own.FoundUpdates = own.IsFound ? Math.Min(own.FoundUpdates + 1, SureUpdates) : 0;
            Found |= own.IsFound ? 1u << m : 0;
            Sure |= own.FoundUpdates == SureUpdates ? 1u << m : 0;
            proven |= own.IsProven ? 1u << m : 0;
        }
    }

    private struct Channel()
    {
        public int FoundUpdates;

        // Of updates that were foreign; below zero, of those that were not.
        private int run;
        private int stillUpdates;
        private float loudestDb = float.NegativeInfinity;
        private bool hasPaused;

        public bool IsFound { get; private set; }

        public readonly bool IsProven => run == -ProvingUpdates;

        public void Hear(float levelDb, bool isForeign, bool isVoice)
        {
            this = IsFound && run > 0 && levelDb > loudestDb + LouderDb ? new() : this;
            run = isForeign ? Math.Min(Math.Max(run, 0) + (hasPaused ? UpdatesPerSound : 1), ConvictingUpdates)
                : isVoice ? Math.Min(run - 1, -1)
                : run;
            loudestDb = run > 0 ? MathF.Max(loudestDb, levelDb) : float.NegativeInfinity;
            (stillUpdates, hasPaused) = (0, hasPaused && !isForeign);
            IsFound = run == ConvictingUpdates || (IsFound && run > -AcquittingUpdates);
        }

        public void Pause()
        {
            this = stillUpdates == LapsingUpdates ? new() { run = Math.Min(run, 0) } : this;
            (stillUpdates, hasPaused) = (stillUpdates + 1, true);
        }
    }
}
