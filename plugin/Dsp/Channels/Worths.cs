namespace ArrayVoice.Dsp;

/// <summary>What each channel holds and what it is worth, as the <see cref="Appraiser"/> has it.</summary>
internal sealed class Worths(Frame frame, CopyJudge copies, Arena arena)
{
    /// <summary>Differences in worth.</summary>
    public const float HardlyMore = 0.01f, ClearlyMore = 0.05f;

    // The chances above which a verdict begins, and below which it ends. Foreign counts beyond the least foreign channel's.
    private const float SurelyForeign = 0.8f, HardlyForeign = 0.4f, SurelyFed = 0.7f, HardlyFed = 0.4f;
    private const float Unlikely = 0.15f, SomewhatSpoiled = 0.1f, SurelySpoiled = 0.8f, RuinousHarm = 0.25f;
    private const float SurelyUnspoiled = 0.03f, SlightHarm = 0.03f, SomeSpeech = 0.3f;

    // While all is well the appraiser rests, and only looks in for a moment every two seconds.
    private const int WatchUpdates = 60, RoundUpdates = 128, LookUpdates = 12;

    private readonly Appraiser appraiser = new(frame, arena);
    private readonly Verdicts foreign = new(2), fed = new(2);
    private int calmUpdates;
    private uint wereSounding;
    private bool hasBegun;

    /// <summary>The channels that hold no voice and no room just now, while another does.</summary>
    public uint Foreign => foreign.Bits;

    /// <summary>Those that seem to hold a voice from elsewhere.</summary>
    public uint Fed => fed.Bits;

    /// <summary>Those that are most likely neither, but microphones of the room.</summary>
    public uint Likely { get; private set; }

    /// <summary>Those whose level may not be the room's.</summary>
    public uint Doubtful { get; private set; }

    /// <summary>Those whose newest frame is surely speech, as a healthy microphone would have given it.</summary>
    public uint Speaking { get; private set; }

    /// <summary>Those whose newest frame is surely not what a healthy microphone would have given.</summary>
    public uint Spoiled { get; private set; }

    /// <summary>Those that have little left of what a microphone in their place would give.</summary>
    public uint Ruined { get; private set; }

    /// <summary>Whether the figures are those of an earlier frame, in which all was well.</summary>
    public bool IsResting => calmUpdates is > WatchUpdates and <= WatchUpdates + RoundUpdates - LookUpdates;

    /// <summary>Whether the figures are those of the present.</summary>
    public bool IsAppraising => hasBegun && !IsResting;

    public ref readonly Appraisal this[int microphone] => ref appraiser[microphone];

    /// <summary>The worth of the best of some channels, as far as it is a microphone of the room.</summary>
    public float Best(uint microphones)
    {
        float most = 0;
        foreach (int m in new MicrophoneSet(microphones))
        {
            most = MathF.Max(most, appraiser[m].Worth * (1 - appraiser[m].Fed) * (1 - appraiser[m].Foreign));
        }

        return most;
    }

    /// <summary>Those of some channels that are worth as much as the best of them, or so much less.</summary>
    public uint Within(float margin, uint microphones)
    {
        (float least, uint good) = (Best(microphones) - margin, 0);
        foreach (int m in new MicrophoneSet(microphones))
        {
            good |= Best(1u << m) >= least ? 1u << m : 0;
        }

        return good;
    }

    public void Restart()
    {
        if (!hasBegun)
        {
            return;
        }

        appraiser.Restart();
        foreign.Clear();
        fed.Clear();
        (Likely, Doubtful, Speaking, Spoiled, Ruined, calmUpdates, hasBegun) = (0, 0, 0, 0, 0, 0, false);
    }

    /// <inheritdoc cref="Appraiser.Forget"/>
    public void Forget(int microphone) => appraiser.Forget(microphone);

    /// <summary>Call in every second hop.</summary>
    /// <param name="sounding">The channels that are not digitally silent.</param>
    /// <param name="isCalm">Whether nothing else suggests a trouble.</param>
    public void Update(uint sounding, bool isCalm)
    {
        appraiser.Cues.Update(sounding, copies.Originals);
        isCalm &= Doubtful == 0 && sounding == wereSounding;
        calmUpdates = !isCalm ? 0 : calmUpdates == WatchUpdates + RoundUpdates ? WatchUpdates + 1 : calmUpdates + 1;
        (hasBegun, wereSounding) = (true, sounding);
        if (!IsResting)
        {
            Appraise(sounding);
        }
    }

    private void Appraise(uint sounding)
    {
        appraiser.Update();
        float leastForeign = 1;
        foreach (int m in new MicrophoneSet(sounding))
        {
            leastForeign = MathF.Min(leastForeign, appraiser[m].Foreign);
        }

        Likely = Doubtful = Speaking = Spoiled = Ruined = 0;
        foreach (int m in new MicrophoneSet(sounding))
        {
            Appraisal own = appraiser[m];
            foreign.Hear(m, own.Foreign - leastForeign > SurelyForeign, own.Foreign - leastForeign < HardlyForeign);
            fed.Hear(m, own.Fed > SurelyFed, own.Fed < HardlyFed);
            Likely |= own.Fed + own.Foreign < Unlikely ? 1u << m : 0;
            Doubtful |= own.Spoiled > SomewhatSpoiled ? 1u << m : 0;
            Speaking |= own is { Spoiled: < SurelyUnspoiled, Harm: < SlightHarm, Speech: > SomeSpeech } ? 1u << m : 0;
            Spoiled |= own.Spoiled > SurelySpoiled ? 1u << m : 0;
            Ruined |= own.Harm > RuinousHarm ? 1u << m : 0;
        }
    }
}
