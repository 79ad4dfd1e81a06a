namespace ArrayVoice.Dsp;

/// <summary>The last few hops of every microphone, and each hop's peak. Age 0 is the hop being filled.</summary>
internal sealed unsafe class InputHistory
{
    // +80 dBFS: room for any 32-bit float recorder, and far from where squares overflow.
    private const float LargestSample = 1e4f;

    // A vector that straddles the end of a ring is read from both ends. A whole line keeps the rings aligned.
    private const int MarginSamples = Arena.CacheLineBytes / sizeof(float);

    private readonly int hopSamples;
    private readonly float* samples;
    private readonly float* peaks;
    private int current;

    public InputHistory(EngineDescription engine, Arena arena)
    {
        (hopSamples, Channels, Hops) = (engine.Layout.HopSamples, engine.Capacity, engine.HistoryHops);
        samples = arena.Allocate<float>(Channels * Hops * hopSamples + 2 * MarginSamples) + MarginSamples;
        peaks = arena.Allocate<float>(Channels * Hops);
    }

    public int Channels { get; }

    public int Hops { get; }

    public void Clear()
    {
        Arena.Clear(samples, Channels * Hops * hopSamples);
        Arena.Clear(peaks, Channels * Hops);
    }

    public float* Hop(int channel, int age) => samples + Slot(channel, age) * hopSamples;

    /// <summary>The largest magnitude over the completed hops of ages 1 to <paramref name="hops"/>.</summary>
    public float Peak(int channel, int hops)
    {
        float peak = 0;
        for (int age = 1; age <= hops; age++)
        {
            peak = float.MaxNative(peak, peaks[Slot(channel, age)]);
        }

        return peak;
    }

    /// <summary>The least and the largest peak among the hops that the newest frame has, when it is read so far back.</summary>
    public (float Least, float Most) PeaksInFrame(int channel, int delaySamples)
    {
        (float least, float most) = (float.MaxValue, 0);
        int oldest = FrameLayout.HopsPerFrame + (delaySamples == 0 ? 0 : (delaySamples + hopSamples - 1) / hopSamples);
        for (int age = 1 + (delaySamples == 0 ? 0 : delaySamples / hopSamples); age <= oldest; age++)
        {
            float peak = peaks[Slot(channel, age)];
            (least, most) = (float.MinNative(least, peak), float.MaxNative(most, peak));
        }

        return (least, most);
    }

    /// <summary>Copies the newest frame, as it is when it is read so far back, times a window.</summary>
    public void CopyFrame(int channel, int delaySamples, WideFloat* window, WideFloat* target)
    {
        int length = FrameLayout.HopsPerFrame * hopSamples, ring = Hops * hopSamples;
        float* source = samples + channel * ring + (current * hopSamples - delaySamples - length + ring) % ring;
        for (float* last = samples + (channel + 1) * ring - Wide.Lanes; length > 0; length -= Wide.Lanes, source += Wide.Lanes)
        {
            if (source <= last)
            {
                Wide.Prefetch(source + ring);
                *target++ = Vector.Load(source) * *window++;
                continue;
            }

            Vector<int> isBeforeTheEnd = Vector.LessThan(Vector<int>.Indices, new((int)(last - source) + Wide.Lanes));
            *target++ = Vector.ConditionalSelect(isBeforeTheEnd, Vector.Load(source), Vector.Load(source -= ring)) * *window++;
        }
    }

    /// <summary>Stores samples, or zeros for a null source. NaN and infinity become zero.</summary>
    public void Write(int channel, int offset, float* source, int count)
    {
        float* target = Hop(channel, 0) + offset;
        if (source == null)
        {
            Arena.Clear(target, count);
            return;
        }

        int i = 0;
        for (; i <= count - Wide.Lanes; i += Wide.Lanes)
        {
            WideFloat value = Vector.Load(source + i);
            Vector<int> finite = Vector.LessThanOrEqual(Vector.Abs(value), Wide.Of(float.MaxValue));
            Wide.Clamp(Vector.ConditionalSelect(finite, value, WideFloat.Zero), -LargestSample, LargestSample).Store(target + i);
        }

        for (; i < count; i++)
        {
            target[i] = float.IsFinite(source[i]) ? Math.Clamp(source[i], -LargestSample, LargestSample) : 0;
        }
    }

    public void CompleteHop()
    {
        for (int channel = 0; channel < Channels; channel++)
        {
            WideFloat largest = WideFloat.Zero;
            for (WideFloat* value = (WideFloat*)Hop(channel, 0), end = value + hopSamples / Wide.Lanes; value < end; value++)
            {
                largest = Wide.Max(largest, Vector.Abs(*value));
            }

            float peak = 0;
            for (int lane = 0; lane < Wide.Lanes; lane++)
            {
                peak = float.MaxNative(peak, largest[lane]);
            }

            peaks[Slot(channel, 0)] = peak;
        }

        current = (current + 1) % Hops;
    }

    private int Slot(int channel, int age) => channel * Hops + (current >= age ? current - age : current - age + Hops);
}
