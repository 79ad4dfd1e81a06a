namespace ArrayVoice.Processor;

/// <summary>The audio thread's side of <see cref="VoiceProcessor"/>, for one <see cref="EngineDescription"/>.</summary>
internal sealed unsafe class Pipeline : IDisposable
{
    private readonly SharedControls controls;
    private readonly ControlSmoother smoother = new();
    private readonly OutputStage stage;
    private readonly double[] values = new double[ParameterTable.IdCount];
    private ArraySetup setup = ArraySetup.None;
    private ChannelLabels labels = ChannelLabels.None;
    private uint muted;
    private uint booms;
    private uint silenced;
    private long hop;
    private int countedMicrophones;
    private int microphones;
    private Notices notices;

    public Pipeline(double sampleRateHz, EngineDescription engine, SharedControls controls)
    {
        SampleRateHz = sampleRateHz;
        this.controls = controls;
        Enhancer = new Enhancer(engine);
        Keeper = new ModelKeeper(Enhancer, controls);
        stage = new OutputStage(engine);
    }

    public double SampleRateHz { get; }

    public Enhancer Enhancer { get; }

    public ModelKeeper Keeper { get; }

    public ProcessorStatus Status => new()
    {
        Microphones = microphones,
        MicrophonesInUse = Enhancer.Microphones >= 2 ? Enhancer.ActiveMicrophones : Math.Min(microphones, 1),
        Reference = Enhancer.Reference,
        Faults = Faults(),
        Rig = Enhancer.Rig,
        Speaking = Enhancer.Rig == Rig.Close ? (int)Enhancer.Close.Filter.Speaking : 0,
        Delays = Delays(),
        Notices = notices | (Enhancer.IsWidelySpaced ? Notices.WidelySpaced : 0) | (Enhancer.HasFallenBack ? Notices.ReferenceAlone : 0),
        IsHeld = Keeper.IsHeld,
        Cuts = Places.Cuts,
        CutSeconds = Math.Max(Places.CutIndex - FrameLayout.HopsPerFrame / 2, 0) * Enhancer.Layout.HopSamples / SampleRateHz,
        Room = Enhancer.Rig == Rig.Close ? 0 : Enhancer.Adaptive.Rooms.Room,
        Talker = Enhancer.Talker,
        SpeechActivity = Enhancer.SpeechActivity,
    };

    /// <summary>Whether a host's stop or locate leaves what was learned.</summary>
    public bool KeepsMemory => controls[ParameterId.Memory] == 0 && controls[ParameterId.Learning] == 0 && !Keeper.IsHeld
        && (FilterMode)controls[ParameterId.Mode] == FilterMode.Adaptive;

    private Places Places => Enhancer.Adaptive.Rooms.Follower.Places;

    /// <summary>The gain with which the current hop of an output has the array's voice.</summary>
    public float VoiceWeight(int output) => stage.VoiceWeight(output) * Enhancer.FramedShare;

    public void Reset()
    {
        Keeper.Reset();
        Enhancer.Reset();
        hop = countedMicrophones = microphones = 0;
    }

    /// <summary>Goes back to the start of the take with all that was learned.</summary>
    public void Rewind()
    {
        Enhancer.Rewind();
        hop = 0;
    }

    /// <summary>Fills each output that is not null, and returns a bit for each that is more than silence.</summary>
    public uint Process(Block inputs, Block outputs, int samples, Telemetry? telemetry)
    {
        uint sounding = 0;
        for (int done = 0, count; done < samples; done += count)
        {
            if (Enhancer.HopOffset == 0)
            {
                BeginHop(inputs.Channels, outputs, telemetry);
            }

            // Inputs are stored before any output is written: a host may give both the same memory.
            count = Math.Min(samples - done, Enhancer.Layout.HopSamples - Enhancer.HopOffset);
            for (int m = 0; m < Enhancer.Capacity; m++)
            {
                int channel = setup.ChannelOf(m);
                bool present = inputs.Has(channel) && !MicrophoneSet.Has(silenced, m);
                Enhancer.Write(m, present ? inputs.Pointers[channel] + inputs.Offset + done : null, count);
            }

            sounding |= stage.CopyTo(outputs.Pointers, outputs.Channels, outputs.Offset + done, Enhancer.HopOffset, count);
            Enhancer.Advance(count);
        }

        return sounding;
    }

    public void Dispose()
    {
        Enhancer.Dispose();
        Keeper.Dispose();
    }

    private void BeginHop(int channels, Block outputs, Telemetry? telemetry)
    {
        // The frame just finished has an even index, so every filter has worked on it.
        if (hop % Telemetry.HopsPerSnapshot == 1)
        {
            Publish(telemetry);
        }

        controls.CopyTo(values);
        FollowSetup();
        for (int m = countedMicrophones; m < Enhancer.Capacity; m++)
        {
            bool isMuted = MicrophoneSet.Has(muted, m) && setup.ChannelOf(m) < channels;
            countedMicrophones = isMuted || Enhancer.Peak(m, 1) > 0 ? m + 1 : countedMicrophones;
        }

        ArrayGeometry geometry = Settings.Geometry(values, setup, countedMicrophones);
        microphones = geometry.Count;
        notices = Check(geometry, channels);
        bool passesThrough = (notices & (Notices.RateUnsupported | Notices.OneMicrophone)) != 0;
        FilterControls filterControls = smoother.Next(values, passesThrough ? geometry with { Count = 0 } : geometry, isFirstHop: hop == 0);
        bool isHolding = values[(int)ParameterId.Learning] != 0, asksForStems = Settings.AsksForStems(values);
        Keeper.Follow(isHolding, filterControls.Rig ?? Rig.Array, Math.Min(filterControls.Geometry.Count, Enhancer.Capacity), setup);
        notices |= filterControls.Mode == FilterMode.Adaptive ? Keeper.Notices : Notices.None;

        // Nobody is lost for want of an output: the voice has them all.
        bool hasRoom = outputs.Channels >= Math.Min(microphones, Enhancer.Capacity);
        notices |= asksForStems && !hasRoom ? Notices.TooFewOutputs : Notices.None;
        OutputStage.Request request = new(values, telemetry)
        {
            PassesThrough = passesThrough,
            Stems = asksForStems && hasRoom,
            Muted = muted,
            HasOneVoice = outputs.HasOneVoice,
        };
        stage.Ask(request, hop);
        Enhancer.BeginHop(filterControls with { WantsStems = stage.NeedsStems, Muted = muted, Booms = booms });
        stage.Render(Enhancer, microphones, hop++);

        // A muted close microphone still tells what its talker leaks into the others. An array does without it.
        silenced = Enhancer.Rig == Rig.Close || request.Bypass ? 0 : muted;
    }

    private MicrophoneFaults Faults()
    {
        MicrophoneFaults faults = Enhancer.Faults;
        foreach (int m in new MicrophoneSet(muted & (1u << microphones) - 1))
        {
            faults = faults.With(m, MicrophoneFault.Muted);
        }

        return faults;
    }

    private MicrophoneDelays Delays()
    {
        MicrophoneDelays delays = default;
        for (int m = 0; m < Enhancer.Microphones; m++)
        {
            delays = Enhancer.LagSamples(m) is not 0 and int lag ? delays.With(m, (float)(lag / SampleRateHz)) : delays;
        }

        return delays;
    }

    private void FollowSetup()
    {
        ArraySetup next = controls.Setup;
        for (int m = 0; m < Enhancer.Capacity && !ReferenceEquals(next, setup); m++)
        {
            if (next.ChannelOf(m) != setup.ChannelOf(m))
            {
                Enhancer.Forget();
                break;
            }
        }

        ChannelLabels nextLabels = controls.Labels;
        if (!ReferenceEquals(next, setup) || !ReferenceEquals(nextLabels, labels))
        {
            (setup, labels, muted, booms) = (next, nextLabels, 0, 0);
            for (int m = 0; m < Enhancer.Capacity; m++)
            {
                muted |= labels.IsMuted(setup.ChannelOf(m)) ? 1u << m : 0;
                booms |= labels.IsBoom(setup.ChannelOf(m)) ? 1u << m : 0;
            }
        }
    }

    private Notices Check(ArrayGeometry geometry, int channels)
    {
        int arriving = 0;
        for (int m = 0; m < Math.Min(geometry.Count, Enhancer.Capacity); m++)
        {
            arriving += (uint)setup.ChannelOf(m) < (uint)channels ? 1 : 0;
        }

        bool needsTwo = (FilterMode)values[(int)ParameterId.Mode] != FilterMode.Adaptive;
        return (FrameLayout.Supports(SampleRateHz) ? 0 : Notices.RateUnsupported)
            | (needsTwo && (arriving == 1 || channels == 1) ? Notices.OneMicrophone : 0)
            | (arriving < geometry.Count ? Notices.MissingChannels : 0)
            | (!geometry.IsKnown && (ArrayKind)values[(int)ParameterId.Array] == ArrayKind.Custom ? Notices.CustomWithoutPositions : 0)
            | (!geometry.IsKnown && values[(int)ParameterId.Steering] != 0 ? Notices.ManualWithoutPositions : 0);
    }

    private void Publish(Telemetry? telemetry)
    {
        if (telemetry?.BeginWrite() is not { } snapshot)
        {
            return;
        }

        snapshot.Seconds = (hop - 1) * Enhancer.Layout.HopSamples / SampleRateHz;
        snapshot.Status = Status;
        for (int m = 0; m < FrameLayout.MaximumMicrophones; m++)
        {
            snapshot.MutablePeaks[m] = m < Enhancer.Capacity ? Enhancer.Peak(m, Telemetry.HopsPerSnapshot) : 0;
        }

        Enhancer.Observe(snapshot.Frame);
        stage.Tap.CopyTo(snapshot.Sound, SampleRateHz);
        telemetry.EndWrite();
    }
}
