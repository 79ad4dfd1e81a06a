namespace ArrayVoice.Dsp;

/// <summary>
/// Puts the channels in step with the chosen reference. An early channel is simply delayed. For a late one all the others
/// wait, and that time is taken from the look-ahead and the overlap, so the latency and the output's timing stay.
/// </summary>
internal sealed class Aligner(Frame frame, SharedSound shared)
{
    // Sound takes time too. Neighbours are told by a high peak, and may differ by half a metre; others by four metres.
    // A still lower peak may be a reflection.
    private const float NeighbourHeight = 0.55f, DirectHeight = 0.25f, NeighbourSeconds = 0.0015f, RoomSeconds = 0.012f;

    // The present lag has been overtaken once it has less than this share of the peak.
    private const float OvertakenShare = 0.4f;
    private const float AgreementSeconds = 0.00075f, UpsettingSeconds = 0.004f;
    private const int FarApartUpdates = 160, SureUpdates = 10;

    private readonly Channel[] channels = new Channel[frame.Capacity];
    private int farApartUpdates;
    private uint timed;

    /// <summary>The channels that are known to be out of step, and are not put right.</summary>
    public uint OutOfStep { get; private set; }

    /// <summary>Those that have another timing than the output.</summary>
    public uint Moved { get; private set; }

    /// <summary>Whether a microphone far from the reference has lately heard a talker before it.</summary>
    public bool SoundsFarApart => farApartUpdates > 0;

    /// <summary>How much later than the chosen reference a channel is, if it is moved or out of step; else 0.</summary>
    public int LagSamples(int microphone) =>
        frame.DelaySamples[microphone] != frame.ShiftHops * frame.Layout.HopSamples || MicrophoneSet.Has(OutOfStep, microphone)
            ? channels[microphone].LagSamples
            : 0;

    public void Restart()
    {
        Array.Clear(channels);
        Array.Clear(frame.DelaySamples);
        (OutOfStep, Moved, timed, farApartUpdates, frame.ShiftHops) = (0, 0, 0, 0, 0);
    }

    /// <summary>Sets the frame's delays, before its analysis. Returns the channels whose lag has just been found.</summary>
    /// <param name="chosen">The channel whose timing the output keeps.</param>
    /// <param name="reference">The one in use.</param>
    /// <param name="members">Those that hear one room. A click that agrees with a word by chance has no lag.</param>
    /// <param name="corrects">False leaves every channel where it is.</param>
    public uint Apply(int chosen, int reference, uint members, bool corrects)
    {
        // A channel that faces away from the talker hears a reflection first.
        uint changed = 0;
        if (frame.Array.Geometry.IsDirectional)
        {
            Array.Clear(channels);
        }
        else if (shared.IsFresh)
        {
            changed = Follow(MicrophoneSet.Has(members, shared.Hub) ? members & ~(1u << shared.Hub) : 0);
        }

        if (changed != 0 && !MicrophoneSet.Has(timed, chosen))
        {
            channels[chosen].LagSamples = CommonLagSamples(reference);
        }

        // Up to a hop more than the latency allows for is put nearly right.
        int hop = frame.Layout.HopSamples, origin = channels[chosen].LagSamples, latest = 0;
        int mostLate = corrects ? frame.Engine.MostLateHops * hop : 0, mostEarly = corrects ? EngineDescription.MostEarlyHops * hop : 0;
        OutOfStep = Moved = 0;
        for (int m = 0; m < frame.Microphones; m++)
        {
            int lag = channels[m].LagSamples -= origin;
            bool isInReach = lag <= mostLate + hop && lag >= -mostEarly - hop;
            Moved |= MathF.Abs(lag) > Samples(NeighbourSeconds) ? 1u << m : 0;
            OutOfStep |= isInReach || !channels[m].IsNeighbour ? 0 : 1u << m;
            frame.DelaySamples[m] = isInReach ? -Math.Clamp(lag, -mostEarly, mostLate) : 0;
            latest = Math.Max(latest, -frame.DelaySamples[m]);
        }

        // A shift that fell at once would leave a hole between two frames.
        frame.ShiftHops = Math.Max((latest + hop - 1) / hop, frame.ShiftHops - 1);
        for (int m = 0; m < frame.Microphones; m++)
        {
            frame.DelaySamples[m] += frame.ShiftHops * hop;
        }

        return changed;
    }

    private float Samples(float seconds) => seconds * (float)frame.Layout.SampleRateHz;

    // A chosen channel that shares nothing has no timing, so the output keeps that of most channels, or else the stand-in's.
    private int CommonLagSamples(int reference)
    {
        (int most, int common) = (0, 0);
        foreach (int m in new MicrophoneSet(timed))
        {
            int votes = m == reference ? 1 : 0;
            foreach (int other in new MicrophoneSet(timed))
            {
                votes += MathF.Abs(channels[m].LagSamples - channels[other].LagSamples) <= Samples(NeighbourSeconds) ? 2 : 0;
            }

            (most, common) = votes > most ? (votes, channels[m].LagSamples) : (most, common);
        }

        return common;
    }

    private uint Follow(uint movable)
    {
        (int hub, uint changed) = (shared.Hub, 0);
        farApartUpdates = Math.Max(farApartUpdates - 1, 0);
        for (int m = 0; m < frame.Microphones; m++)
        {
            ref Channel channel = ref channels[m];
            Peak peak = shared.PeakOf(m), last = channel.LastPeak;
            channel.LastPeak = peak;
            bool isSteady = peak.IsReal && last.IsReal && MathF.Abs(peak.LagSamples - last.LagSamples) <= Samples(AgreementSeconds);
            channel.SteadyUpdates = isSteady ? Math.Min(channel.SteadyUpdates + 1, SureUpdates) : 0;
            if (!isSteady || !MicrophoneSet.Has(movable, m))
            {
                continue;
            }

            timed |= 1u << m | 1u << hub;
            bool isNeighbour = peak.Height > NeighbourHeight;
            float present = channel.LagSamples - channels[hub].LagSamples, error = peak.LagSamples - present;
            float metres = Vector3.Distance(frame.Array.Position(m), frame.Array.Position(hub));
            float travel = Samples(metres / frame.Array.SpeedOfSoundMetresPerSecond);
            float tolerance = travel + Samples(isNeighbour ? NeighbourSeconds : RoomSeconds);
            channel.IsNeighbour |= isNeighbour && MathF.Abs(error) <= tolerance;
            if (!isNeighbour && !channel.IsNeighbour && error < -Samples(NeighbourSeconds))
            {
                farApartUpdates = FarApartUpdates;
            }

            // Across a room each talker has a lag of their own. Only an early channel does harm, so only that is moved twice; and
            // any may go back to where it was.
            bool isSurelyLate = present == 0 && channel.SteadyUpdates == SureUpdates;
            bool mayMove = isNeighbour || error < 0 || isSurelyLate || MathF.Abs(peak.LagSamples) <= tolerance;
            if (MathF.Abs(error) > tolerance && shared.HeightAt(m, present) < OvertakenShare * peak.Height
                && peak.IsAlone && last.IsAlone && peak.Height > DirectHeight && mayMove)
            {
                float lag = MathF.Abs(peak.LagSamples) > travel + Samples(NeighbourSeconds) ? peak.LagSamples : 0;
                (channel.IsNeighbour, changed) = (isNeighbour, changed | 1u << m);
                channel.LagSamples = channels[hub].LagSamples + (int)MathF.Round(lag);
                if (MathF.Abs(error) > Samples(UpsettingSeconds) && frame.IsActive(m))
                {
                    frame.Restarts.Report(Upset.WrongMicrophone);
                }
            }
        }

        return changed;
    }

    private struct Channel
    {
        public int LagSamples, SteadyUpdates;
        public bool IsNeighbour;
        public Peak LastPeak;
    }
}
