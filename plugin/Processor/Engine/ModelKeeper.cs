namespace ArrayVoice.Processor;

/// <summary>
/// Learn, Hold and Relearn. It keeps one model: the one that was held, or else the last one that a reset would have
/// lost. The audio thread fills it in the course of a hop, and other threads copy it under a sequence lock.
/// </summary>
internal sealed class ModelKeeper(Enhancer enhancer, SharedControls controls) : IDisposable
{
    // Less than this, learned since a reset, does not displace the model from before the reset.
    private const float WorthKeepingSeconds = 1;

    // Some hosts activate a plugin anew for each play. Megabytes of garbage each time would pile up, and then cost a full collection.
    private static float[]? spare;

    private readonly float[] values = NewBuffer(enhancer);
    private readonly int[] channels = new int[FrameLayout.MaximumMicrophones];
    private SequenceLock keptLock;
    private SequenceLock liveLock;
    private (int Serial, int RelearnEdges) keptSince;
    private (int Serial, int RelearnEdges) seen;
    private ModelContents keptContents;
    private ArraySetup setup = ArraySetup.None;

    // The type's statics allocate on their first use, which must not be the audio thread's.
    private ArraySegment<float> inUse = ArraySegment<float>.Empty;
    private Rig rigInUse;
    private bool wasHolding;
    private volatile bool captureIsWanted;
    private volatile int captures;

    public bool IsHeld => inUse.Count > 0;

    /// <summary>Why Hold has no effect, if it has none.</summary>
    public Notices Notices { get; private set; }

    private int SampleRateHz => (int)Math.Round(enhancer.Layout.SampleRateHz);

    // A state with Hold or a press of Relearn begins a new epoch, and what was kept in an earlier one is void.
    private (int Serial, int RelearnEdges) Epoch => (controls.Stored.Serial, controls.RelearnEdges);

    private bool HasKept => keptContents.Microphones > 0 && keptSince == Epoch;

    private HeldModel? Stored => controls.Stored is var stored && stored.RelearnEdges == controls.RelearnEdges ? stored.Model : null;

    // A model is of an array: one microphone has none to keep.
    private bool LiveIsBest => seen == Epoch && !IsHeld && enhancer.Microphones >= 2
        && enhancer.LearnedSeconds > (HasKept || Stored is not null ? WorthKeepingSeconds : 0);

    /// <summary>The audio thread brackets each call with this and <see cref="EndProcessing"/>.</summary>
    public void BeginProcessing() => liveLock.BeginWrite();

    public void EndProcessing() => liveLock.EndWrite();

    /// <summary>Call before the enhancer is reset.</summary>
    public void Reset()
    {
        if (!wasHolding && LiveIsBest)
        {
            Capture();
        }

        enhancer.Hold(inUse = default, rigInUse = Rig.Auto, restart: false);
    }

    /// <summary>Call before each hop.</summary>
    public void Follow(bool isHolding, Rig rig, int microphones, ArraySetup nextSetup)
    {
        StoredModel stored = controls.Stored;
        (int Serial, int RelearnEdges) epoch = (stored.Serial, controls.RelearnEdges);
        if (epoch.RelearnEdges != seen.RelearnEdges)
        {
            enhancer.Forget();
        }

        // A state that arrives with Hold on brings its own model: its Hold is no order to capture.
        if (epoch.Serial != seen.Serial && stored.IsHolding)
        {
            isHolding = wasHolding = true;
        }

        seen = epoch;
        bool isCaptured = (isHolding || captureIsWanted) && !wasHolding && LiveIsBest;
        if (isCaptured)
        {
            Capture();
        }

        (wasHolding, setup) = (isHolding, nextSetup);
        Rig heldRig = HasKept ? keptContents.Rig : Stored?.Rig ?? Rig.Auto;
        ArraySegment<float> fitting = isHolding && (rig == Rig.Auto || rig == heldRig) ? Fitting(microphones) : default;
        heldRig = fitting.Count == 0 ? Rig.Auto : heldRig;
        if (fitting != inUse || heldRig != rigInUse)
        {
            enhancer.Hold(inUse = fitting, rigInUse = heldRig, restart: fitting.Count > 0 && !(isCaptured && fitting.Array == values));
        }

        Notices = !isHolding || IsHeld || microphones == 0 ? Notices.None
            : HasKept || Stored is not null ? Notices.HeldModelUnused
            : Notices.NothingToHold;
    }

    /// <summary>The model that Hold uses, or would adopt now. Not for the audio thread.</summary>
    /// <param name="orLearned">Where Hold found nothing to hold, takes what has been learned since.</param>
    public HeldModel? Copy(bool orLearned = false)
    {
        int capturesBefore = captures;
        for (SpinWait spin = default; ; spin.SpinOnce())
        {
            int live = liveLock.BeginRead(), kept = keptLock.BeginRead();

            // A reset or a capture may come between any two reads, and no model has a length for no microphones.
            (int microphones, ModelContents ofKept) = (enhancer.Microphones, keptContents);
            bool isLive = microphones >= 2 && captures == capturesBefore
                && (!wasHolding || (orLearned && !HasKept && Stored is null)) && LiveIsBest;
            bool isKept = !isLive && ofKept.Microphones > 0 && HasKept && keptLock.EndRead(kept);
            bool isOnItsWay = isKept && enhancer.Export.IsUnderWay;
            int[] liveChannels = [.. Enumerable.Range(0, microphones).Select(setup.ChannelOf)];
            HeldModel? model = isLive ? CopyLive(enhancer.Export.Describe(enhancer.Rig, microphones), liveChannels)
                : isOnItsWay ? CopyLive(ofKept, channels[..ofKept.Microphones])
                : isKept ? new(SampleRateHz, channels[..ofKept.Microphones], values[..ofKept.Length])
                : Stored;
            bool isWhole = isLive || isOnItsWay ? liveLock.EndRead(live) : keptLock.EndRead(kept);

            // While audio is stopped, the live model stands still. While it runs, it has to be asked for a copy.
            captureIsWanted = isLive && !isWhole;
            if (isWhole)
            {
                return model;
            }
        }
    }

    /// <summary>Leaves its buffer to the next keeper. Call once.</summary>
    public void Dispose() => spare = values;

    private static float[] NewBuffer(Enhancer enhancer)
    {
        int length = Enumerable.Range(1, enhancer.Capacity).Max(enhancer.Export.MostLength);
        float[]? array = Interlocked.Exchange(ref spare, null);
        array = array?.Length == length ? array : GC.AllocateUninitializedArray<float>(length);

        // Written once now, so that the audio thread takes no page faults.
        Array.Clear(array, 0, enhancer.Engine.IsRealTime ? length : 0);
        return array;
    }

    private HeldModel CopyLive(in ModelContents contents, int[] learnedChannels) =>
        new(SampleRateHz, learnedChannels, enhancer.Export.AtOnce(contents));

    private void Capture()
    {
        keptLock.BeginWrite();
        (keptContents, keptSince) = (enhancer.Export.Describe(enhancer.Rig, enhancer.Microphones), seen);
        enhancer.Export.Begin(keptContents, values);
        for (int m = 0; m < keptContents.Microphones; m++)
        {
            channels[m] = setup.ChannelOf(m);
        }

        captureIsWanted = false;
        captures++;
        keptLock.EndWrite();
    }

    private ArraySegment<float> Fitting(int microphones)
    {
        if (HasKept)
        {
            return HasChannels(channels.AsSpan(0, keptContents.Microphones), microphones) ? new(values, 0, keptContents.Length) : default;
        }

        return Stored is { } model && model.SampleRateHz == SampleRateHz && HasChannels(model.Channels, microphones)
            && enhancer.Export.Fits(model.Rig, microphones, model.Values.Length) ? new(model.Values) : default;
    }

    private bool HasChannels(ReadOnlySpan<int> learned, int microphones)
    {
        for (int m = 0; m < learned.Length; m++)
        {
            if (learned[m] != setup.ChannelOf(m))
            {
                return false;
            }
        }

        return learned.Length == microphones;
    }
}
