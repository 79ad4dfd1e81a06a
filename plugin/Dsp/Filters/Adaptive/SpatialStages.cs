namespace ArrayVoice.Dsp;

/// <summary>Takes each group of bins through the dereverberator and the beamformer, and keeps what they measured of it.</summary>
internal sealed unsafe class SpatialStages
{
    // A changing geometry is factorised again for an eighth of the bins in each hop.
    private const int GeometryHops = 8;

    // Above the network's bins the blocked power only counts as a mean over time, so it is measured once in a frame's length.
    private const int BlockedHops = FrameLayout.HopsPerFrame;

    // Whitening for prediction gains from far less loading than a beamformer needs.
    private const float WhiteningLoadingShare = 0.01f, LeastWhiteningLoading = 1e-5f;

    private const float ProbationHops = 20;

    private readonly Frame frame;
    private readonly CoherenceFactor coherence;
    private readonly WideComplex* dereverberated;

    // The microphones that the weights are for. The first weights wait for the first sound: a silent frame has no reference.
    private uint solvedMask;
    private uint heardMask;
    private float probationHops;

    public SpatialStages(Frame frame, Arena arena)
    {
        this.frame = frame;
        coherence = new CoherenceFactor(LowGroups, frame.Capacity, arena);
        dereverberated = arena.Allocate<WideComplex>(LowGroups * frame.Capacity);
        Dereverberator = new Dereverberator(frame, arena);
        Beamformer = new Beamformer(frame, arena);
        ChosenDirection = new ChosenDirection(frame, coherence, arena);
        Evidence = new PathEvidence(frame.Layout, arena);
    }

    public Dereverberator Dereverberator { get; }

    public Beamformer Beamformer { get; }

    public ChosenDirection ChosenDirection { get; }

    public PathEvidence Evidence { get; }

    public int SplitCost => solvedMask == frame.ActiveMask ? Beamformer.ApplyCost : Beamformer.LearningCost;

    private static int LowGroups => Positions.Groups;

    /// <summary>Above the dereverberator's band, the microphones as they are.</summary>
    public WideComplex* Dereverberated(int group) => group < LowGroups ? dereverberated + group * frame.Microphones : frame.Bins(group);

    /// <summary>Lays the memory out for the frame's microphones; <see cref="Move"/> must follow.</summary>
    public void Restart()
    {
        Dereverberator.Restart();
        Beamformer.Restart();
    }

    /// <summary>Keeps the recent frames, for another room; <see cref="Restart(int, bool)"/> must follow for each group.</summary>
    /// <param name="heard">The microphones that the room has been learned with.</param>
    public void Move(uint heard) => (solvedMask, heardMask) = (0, heard);

    public void Amplify(int group, float powerGain)
    {
        Evidence.Levels[group].Amplify(powerGain);
        Beamformer.Amplify(group, powerGain);
    }

    /// <summary>Call after <see cref="FollowGeometry"/>.</summary>
    public void Restart(int group, bool isFromModel)
    {
        Evidence.Levels[group] = default;
        Beamformer.Restart(group);
        if (group < LowGroups)
        {
            Dereverberator.Restart(group, isFromModel);
        }
    }

    public void DropRecentPast(int group)
    {
        Evidence.Snr[group] = WideFloat.Zero;
        if (group < LowGroups)
        {
            Dereverberator.Interrupt(group);
            ChosenDirection.Invalidate(group);
        }
        else
        {
            // Some of them are measured only every few hops.
            Evidence.Statistics[group] = default;
        }
    }

    /// <param name="group">Does nothing unless it is this group's turn.</param>
    /// <param name="atOnce">Whether to skip the queue.</param>
    public void FollowGeometry(int group, bool atOnce)
    {
        if (!atOnce && solvedMask == frame.ActiveMask && !Teacher.IsTurn(frame.Index, group, GeometryHops))
        {
            return;
        }

        Beamformer.FollowGeometry(group);
        float loading = MathF.Max(WhiteningLoadingShare * frame.Controls.Loading, LeastWhiteningLoading);
        if (group < LowGroups && coherence.IsStale(group, frame, loading))
        {
            coherence.Factorise(group, frame, loading);
            ChosenDirection.Invalidate(group);
        }
    }

    public void Predict(int group) => Dereverberator.Predict(group, coherence, ref Evidence.Statistics[group]);

    /// <summary>Splits the reference into its parts, once every group is predicted.</summary>
    /// <param name="group">Any of the enhanced band.</param>
    /// <param name="predictorTrust">How much of the prediction may be taken away.</param>
    /// <param name="parts">Receives them.</param>
    public void Split(int group, float predictorTrust, ref VoiceParts parts)
    {
        ref BinStatistics now = ref Evidence.Statistics[group];
        WideComplex* x = Dereverberated(group);
        WideComplex dry = frame.Reference[group];
        if (group < LowGroups)
        {
            Dereverberator.Subtract(group, x, predictorTrust, ref now);
            dry = frame.AtReference(x);
        }

        if (frame.Microphones == 1)
        {
            parts = new() { Beam = dry, LateBeam = frame.Reference[group] - dry };
            now.Beam = now.Microphones = dry.Power + Wide.Of(Wide.Tiny);
            (now.Blocked, now.NoiseGain, solvedMask) = (WideFloat.Zero, WideFloat.One, frame.ActiveMask);
            return;
        }

        if (solvedMask != frame.ActiveMask)
        {
            Beamformer.Admit(group, frame.ActiveMask & ~(solvedMask == 0 ? heardMask : solvedMask));
            Beamformer.Solve(group);
            solvedMask = group == frame.Layout.EnhancedGroups - 1 ? frame.ActiveMask : solvedMask;
        }

        bool measuresOthers = group < LowGroups || Evidence.Frames == 0 || Teacher.IsTurn(frame.Index, group, BlockedHops);
        parts.Beam = Beamformer.Apply(group, x, ref now, measuresOthers, step: group < LowGroups ? 1 : BlockedHops);
        parts.Rest = dry - parts.Beam;
        parts.LateBeam = group < LowGroups
            ? WideComplex.Dot(Beamformer.Weights(group), Dereverberator.Late(group), frame.Microphones) * now.Guard
            : default;
        parts.LateRest = frame.Reference[group] - dry - parts.LateBeam;
        now.Microphones = WideComplex.Energy(x, frame.Microphones) * (1f / frame.ActiveCount);
        now.NoiseGain = Beamformer.NoiseGain(group);
    }

    /// <summary>Call before <see cref="Split"/>. A microphone that returns is a newcomer until it has heard a syllable.</summary>
    public void FollowNewcomers(float speechActivity)
    {
        uint returning = solvedMask == 0 ? 0 : frame.ActiveMask & ~solvedMask;
        probationHops = returning != 0 ? ProbationHops : solvedMask == 0 ? 0 : probationHops - speechActivity * speechActivity;
        Beamformer.Newcomers = probationHops > 0 ? (Beamformer.Newcomers | returning) & frame.ActiveMask & ~frame.ReferenceMask : 0;
    }

    /// <summary>Call once every group is split.</summary>
    public void FollowLevels() => Evidence.FollowStages(hasBeam: frame.Microphones > 1);
}
