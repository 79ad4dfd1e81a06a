namespace ArrayVoice.Cli;

/// <summary>The levels of one channel over a whole take, and what they give away.</summary>
internal sealed class ChannelMeter
{
    private const float FullScale = 0.999f;
    private const int ClippedRunSamples = 3;
    private const double SilentDb = -120, OffsetLimit = 0.02;

    private double sum, energy;
    private float peak, previous;
    private long samples, notFinite;
    private int run;
    private bool clipped;

    public double PeakDb => 20 * Math.Log10(peak);

    public double RmsDb => 10 * Math.Log10(energy / Math.Max(samples, 1));

    /// <summary>Faults by the names that --json gives them.</summary>
    public IEnumerable<string> Suspicions => new (bool Found, string Name)[]
    {
        (PeakDb < SilentDb, "dead"), (clipped, "clipped"), (Math.Abs(sum) > OffsetLimit * samples, "offset"),
        (notFinite > 0, "not-finite"),
    }.Where(suspicion => suspicion.Found).Select(suspicion => suspicion.Name);

    public void Add(ReadOnlySpan<float> block)
    {
        foreach (float sample in block)
        {
            if (!float.IsFinite(sample))
            {
                notFinite++;
                continue;
            }

            // A float file may pass full scale unharmed; clipping shows as a flat top there.
            run = Math.Abs(sample) >= FullScale && sample == previous ? run + 1 : 1;
            clipped |= run >= ClippedRunSamples;
            (previous, peak) = (sample, Math.Max(peak, Math.Abs(sample)));
            sum += sample;
            energy += (double)sample * sample;
        }

        samples += block.Length;
    }
}
