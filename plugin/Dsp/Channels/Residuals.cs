namespace ArrayVoice.Dsp;

/// <summary>
/// Whether a channel brings anything of its own. What is left of a second microphone, once the best multiple of the first is
/// taken away, is the room, and rises and falls with the sound. What is left of a copy is its own hiss, and stands still.
/// </summary>
internal sealed unsafe class Residuals(Frame frame, PairStatistics pairs)
{
    // From 1 to 1.5 kHz: speech is strong there, and microphones a centimetre apart already differ.
    private const int FirstBin = 32, Bins = 16, LeastFrames = 32;
    private const float Alike = 0.8f, LeastRate = 0.02f;

    // In octaves of power, 3 dB each.
    private const float LeastVariance = 1, LeastDepth = 5, MostSlope = 0.3f, MostRise = 4, Exact = 1e-6f;

    private readonly Fit[] fits = new Fit[frame.Capacity * frame.Capacity];
    private readonly float[] powers = new float[frame.Capacity];

    /// <summary>Whether the later channel is the earlier one, but for a gain and a steady noise.</summary>
    /// <param name="later">The one in question.</param>
    /// <param name="earlier">Its original.</param>
    /// <param name="wasCopy">Whether it has been found so. A pause brings the sound down to the hiss, and refutes nothing.</param>
    public bool IsCopy(int later, int earlier, bool wasCopy) => fits[later * frame.Capacity + earlier] is var fit
        && fit.Frames >= LeastFrames && fit.Variance > LeastVariance && fit.Covariance < MostSlope * fit.Variance
        && (wasCopy || fit.Sound - fit.Rest > LeastDepth);

    public void Restart() => Array.Clear(fits);

    /// <param name="microphones">Those that sound.</param>
    /// <param name="tonal">Those that have just carried a tone, whose end would pass for sound that leaves no rest.</param>
    public void Update(uint microphones, uint tonal)
    {
        foreach (int m in new MicrophoneSet(microphones))
        {
            powers[m] = Product(m, m) + Wide.Tiny;
            foreach (int earlier in new MicrophoneSet(microphones & (1u << m) - 1))
            {
                ref Fit fit = ref fits[m * frame.Capacity + earlier];
                if (MathF.Abs(pairs.Link(m, earlier)) < Alike || MicrophoneSet.Has(tonal, m))
                {
                    fit = default;
                    continue;
                }

                float cross = Product(m, earlier), rest = MathF.Max(powers[m] - cross / powers[earlier] * cross, Exact * powers[m]);
                fit.Add(MathF.Log2(powers[m]), MathF.Log2(rest));
            }
        }
    }

    // Re Σ a·b*
    private float Product(int a, int b)
    {
        WideFloat sum = WideFloat.Zero;
        for (int group = FirstBin / Wide.Lanes; group < (FirstBin + Bins) / Wide.Lanes; group++)
        {
            WideComplex* bins = frame.Bins(group);
            sum += bins[a].TimesConjugate(bins[b]).Re;
        }

        return Vector.Sum(sum);
    }

    /// <summary>A running regression of the rest's level on the sound's.</summary>
    private struct Fit
    {
        public float Sound, Rest, Variance, Covariance;
        public int Frames;

        public void Add(float sound, float rest)
        {
            if (rest > Rest + MostRise)
            {
                this = default;
            }

            float rate = MathF.Max(1f / (Frames = Math.Min(Frames + 1, short.MaxValue)), LeastRate);
            (Sound, Rest) = (Sound + rate * (sound - Sound), Rest + rate * (rest - Rest));

            // Only sound that stands out ages the slope, so that a pause leaves the verdict as it is.
            float step = sound - Sound, ageing = rate * MathF.Min(step * step / LeastVariance, 1);
            Variance += ageing * (step * step - Variance);
            Covariance += ageing * (step * (rest - Rest) - Covariance);
        }
    }
}
