namespace ArrayVoice.Dsp;

/// <summary>All that is fixed when an engine is built. Every buffer's size and every delay follows from it.</summary>
/// <param name="Layout">The sample rate, the frame and the hop.</param>
/// <param name="Capacity">The most microphones that will be written, from 1 to 16.</param>
internal sealed record EngineDescription(FrameLayout Layout, int Capacity)
{
    /// <summary>How early a channel may be. It only has to be kept for that long.</summary>
    public const int MostEarlyHops = 11;

    /// <summary>The shipped one is read only if no other is given, so that a network of a new shape can be trained.</summary>
    public NetworkModel Model { get => field ?? NetworkModel.Shipped; init; }

    /// <inheritdoc cref="Model"/>
    public RefinerModel Refiner { get => field ?? RefinerModel.Shipped; init; }

    /// <inheritdoc cref="Model"/>
    public AppraiserModel Appraiser { get => field ?? AppraiserModel.Shipped; init; }

    /// <inheritdoc cref="Model"/>
    public SpotterModel Spotter { get => field ?? SpotterModel.Shipped; init; }

    /// <summary>False takes every channel that is not silent for a sound microphone, which shows what the guard does alone.</summary>
    public bool JudgesChannels { get; init; } = true;

    /// <summary>False has no bank of rooms, and takes all it hears for one.</summary>
    public bool FollowsCuts { get; init; } = true;

    /// <summary>False leaves the memory untouched until it is used: most of it never is, and offline a page fault does no harm.</summary>
    public bool IsRealTime { get; init; } = true;

    /// <summary>How long a frame waits for its gains. The model was trained for it.</summary>
    public int LookAheadHops => Model.LookAheadHops;

    /// <summary>The frame, the look-ahead, and the hop over which a frame's work is spread.</summary>
    public int LatencyHops => FrameLayout.HopsPerFrame + LookAheadHops + 1;

    public int LatencySamples => LatencyHops * Layout.HopSamples;

    /// <summary>How late a channel may be: the look-ahead, and half of the frame, which a hop can do without.</summary>
    public int MostLateHops => LookAheadHops + FrameLayout.HopsPerFrame / 2;

    /// <summary>How far the guard on the output's level looks back: to the hop on its way out, and a frame further.</summary>
    public int GuardedHops => LatencyHops + FrameLayout.HopsPerFrame - 1;

    /// <summary>The input that is kept: that far back for the earliest channel too, and the hop being filled.</summary>
    public int HistoryHops => GuardedHops + MostEarlyHops + 1;
}
