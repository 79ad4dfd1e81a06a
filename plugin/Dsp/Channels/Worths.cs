namespace ArrayVoice.Dsp;

/// <summary>
/// What each channel is worth: speech's share of it, which the network's listener judges from that channel alone. So it needs no
/// neighbours, and no idea of the trouble. A microphone far from the talker is worth little too, but has no sound of its own.
/// </summary>
internal sealed class Worths(Frame frame, PairStatistics pairs, Arena arena)
{
    private const float MemorySeconds = 0.4f, FirstWorth = 0.5f;

    // Of the best channel's worth. A verdict outlasts its cause by two seconds.
    private const float PoorShare = 0.8f;
    private const int VerdictUpdates = 125;

    // Sound that is no speech is a channel's own as far as it stands higher there than at the best one.
    private const float SharedDb = 2, MostOwnDb = 12, NoisyDb = 1.5f;

    // Channels that are all but one sound are worth the same, so the listeners rest a few seconds after the last has parted.
    private const float OneSoundLink = 0.8f;
    private const int WatchUpdates = 250;

    private readonly ChannelListener[] listeners =
        [.. Enumerable.Range(0, frame.Capacity).Select(m => new ChannelListener(frame, m, arena))];

    private readonly Channel[] channels = new Channel[frame.Capacity];
    private readonly float rate = frame.Layout.RatePerHop(MemorySeconds / NetworkModel.FramesPerStep);
    private readonly Verdicts poor = new(VerdictUpdates), noisy = new(VerdictUpdates);
    private uint watched;
    private int watchUpdatesLeft;

    /// <summary>The channels that are worth clearly less than the best.</summary>
    public uint Poor => poor.Bits;

    /// <summary>Those of them that owe it to a noise of their own.</summary>
    public uint Noisy => noisy.Bits;

    /// <summary>Whether some channel has parted from the others, so that the listeners' figures are kept up.</summary>
    public bool IsListening => watchUpdatesLeft > 0;

    /// <summary>Speech's share of a channel just now.</summary>
    public float Speech(int microphone) => listeners[microphone].Speech;

    /// <summary>The highest <see cref="ChannelListener.UsualSpeech"/> of some channels.</summary>
    public float UsualSpeech(uint microphones)
    {
        float most = 0;
        foreach (int m in new MicrophoneSet(microphones))
        {
            most = MathF.Max(most, listeners[m].UsualSpeech);
        }

        return most;
    }

    public void Restart()
    {
        foreach (ChannelListener listener in listeners)
        {
            listener.Restart();
        }

        ForgetVerdicts();
        watchUpdatesLeft = 0;
    }

    /// <summary>Worth is weighed by the speech of one room, and says nothing in another.</summary>
    public void ForgetVerdicts()
    {
        poor.Clear();
        noisy.Clear();
        watched = 0;
    }

    /// <summary>Call in every second hop.</summary>
    /// <param name="live">The channels that carry anything.</param>
    /// <param name="members">Those that hear one room, of which the best is one.</param>
    /// <param name="explained">Those whose trouble in this frame is being seen to, and so counts neither for nor against them.</param>
    public void Update(uint live, uint members, uint explained)
    {
        uint parted = Parted(live);
        watchUpdatesLeft = (Poor & live | parted) != 0 ? WatchUpdates : Math.Max(watchUpdatesLeft - 1, 0);
        foreach (int m in new MicrophoneSet(live))
        {
            channels[m] = MicrophoneSet.Has(watched, m) ? channels[m] : new() { Worth = FirstWorth };
            listeners[m].Follow(listens: IsListening);
        }

        watched = IsListening ? watched | live : 0;
        if (IsListening && (live & members & ~explained) != 0)
        {
            Judge(live & ~explained, live & members & ~explained, parted);
        }
    }

    private uint Parted(uint live)
    {
        uint parted = 0;
        foreach (int m in new MicrophoneSet(BitOperations.PopCount(live) > 1 ? live : 0))
        {
            parted |= pairs.StrongestLink(m, live) < OneSoundLink ? 1u << m : 0;
        }

        return parted;
    }

    private void Judge(uint judged, uint witnesses, uint parted)
    {
        (float mostSpeech, int best) = (0, BitOperations.TrailingZeroCount(witnesses));
        foreach (int m in new MicrophoneSet(witnesses))
        {
            (mostSpeech, best) = (MathF.Max(mostSpeech, listeners[m].Speech), channels[m].Worth > channels[best].Worth ? m : best);
        }

        float leastWorth = PoorShare * channels[best].Worth, sharedDb = listeners[best].PeakHeightDb + SharedDb;
        foreach (int m in new MicrophoneSet(judged))
        {
            ref Channel own = ref channels[m];
            float speech = listeners[m].Speech;
            float excessDb = MicrophoneSet.Has(parted, m) ? Math.Clamp(listeners[m].HeightDb - sharedDb, 0, MostOwnDb) : 0;
            poor.Suspect(m, own.Worth < leastWorth);
            noisy.Suspect(m, own.Worth < leastWorth && own.OwnDb > NoisyDb);
            own.OwnDb += rate * ((1 - speech) * excessDb - own.OwnDb);
            own.Worth += rate * VoiceGuard.SpeechWeight(mostSpeech) * (speech - own.Worth);
        }
    }

    private struct Channel
    {
        public float Worth;
        public float OwnDb;
    }
}
