namespace ArrayVoice.Dsp;

/// <summary>Keeps the user's reference while it is sound, and fades to a stand-in while it is not.</summary>
internal sealed class ReferenceChooser(Frame frame, VoiceRatios ratios, Worths worths, PairStatistics pairs)
{
    private const float FadePerHop = 0.125f, FarLouderDb = 10;

    private bool hasChosen;

    public int Reference { get; private set; }

    public int Chosen => frame.Controls.Reference < frame.Microphones ? frame.Controls.Reference : 0;

    public void Restart()
    {
        foreach (int m in new MicrophoneSet(frame.ReferenceMask))
        {
            frame.SetReferenceWeight(m, 0);
        }

        (Reference, hasChosen) = (0, false);
    }

    /// <summary>Sets the frame's reference weights. A stand-in stays while it is sound, and no other is far clearer.</summary>
    /// <param name="sound">The active channels that may serve.</param>
    /// <param name="atOnce">Whether the filters start afresh anyway, so that there is nothing to fade for.</param>
    /// <param name="neighbours">The chosen one's, which sound most like it.</param>
    public void Choose(uint sound, bool atOnce, uint neighbours)
    {
        if (MicrophoneSet.Has(sound, Chosen))
        {
            Reference = Chosen;
        }
        else if (!hasChosen || !MicrophoneSet.Has(worths.Within(Worths.ClearlyMore, sound), Reference))
        {
            Reference = Nearest(Loud(Best(sound, neighbours)));
        }

        Fade(atOnce || !hasChosen);
        hasChosen = true;
    }

    // Neighbours are worth the same, whatever their figures say, unless one has a fault.
    private uint Best(uint sound, uint neighbours)
    {
        uint good = worths.Within(Worths.ClearlyMore, sound), best = worths.Within(Worths.HardlyMore, sound);
        return (good & neighbours) != 0
            ? good & neighbours
            : best | pairs.Cluster(BitOperations.TrailingZeroCount(best), good, Links.Linked);
    }

    // One that is far below another may yet be found quiet, and the voice would then have to swell to that other's level.
    private uint Loud(uint candidates)
    {
        uint loud = candidates;
        foreach (int m in new MicrophoneSet(candidates))
        {
            foreach (int other in new MicrophoneSet(loud & ~(1u << m)))
            {
                loud &= ratios.LoudnessDb(other, m) > FarLouderDb ? ~(1u << m) : ~0u;
            }
        }

        return loud;
    }

    // By position, or else by channel. One as far from the array's centre is mounted alike, and so sounds more alike.
    private int Nearest(uint candidates)
    {
        (float least, int nearest) = (float.MaxValue, 0);
        foreach (int m in new MicrophoneSet(candidates))
        {
            Vector3 from = frame.Array.Position(Chosen), to = frame.Array.Position(m);
            float distance = frame.Array.Geometry.IsKnown
                ? Vector3.Distance(from, to) + 0.9f * MathF.Abs(from.Length() - to.Length())
                : Math.Abs(Chosen - m);
            (least, nearest) = distance < least ? (distance, m) : (least, nearest);
        }

        return nearest;
    }

    private void Fade(bool atOnce)
    {
        // One cardioid would lose a talker behind it. Half the sum of four hears all round alike; ¾ that of three, −2.5 to +3.5 dB.
        bool isOmni = frame.Array.Geometry.Kind == ArrayKind.AFormat && frame.ActiveCount >= 2;
        float share = MathF.Min(1.5f / (frame.ActiveCount - 1), 1), step = atOnce ? 1 : FadePerHop;
        foreach (int m in new MicrophoneSet((1u << frame.Microphones) - 1 & ~frame.ActiveMask))
        {
            // There is nothing to fade from; the frames' overlap smooths the change.
            step = frame.ReferenceWeights[m] != 0 ? 1 : step;
        }

        frame.IsReferenceChanging = false;
        for (int m = 0; m < frame.Microphones; m++)
        {
            float target = isOmni ? (frame.IsActive(m) ? share : 0) : m == Reference ? 1 : 0;
            frame.IsReferenceChanging |= target != frame.ReferenceWeights[m];
            frame.SetReferenceWeight(m, frame.ReferenceWeights[m] + Math.Clamp(target - frame.ReferenceWeights[m], -step, step));
        }
    }
}
