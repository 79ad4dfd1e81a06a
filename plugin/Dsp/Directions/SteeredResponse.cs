using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// How well a plane wave explains the frames added so far: Σ g̃ᴴRg̃ / g̃ᴴg̃ over the bins. R averages whitened frames of
/// unit length and g̃ is whitened alike, so that diffuse sound favours no direction.
/// </summary>
internal sealed unsafe class SteeredResponse(Frame frame, int groups, Arena arena)
{
    // High enough that microphones a few decibels apart do not bend the result.
    internal const float Loading = 0.1f;

    private readonly CoherenceFactor coherence = new(groups, frame.Capacity, arena);
    private readonly WideComplex* covariances = arena.Allocate<WideComplex>(groups * Hermitian.Triangle(frame.Capacity));
    private readonly WideComplex* white = arena.Allocate<WideComplex>(frame.Capacity);
    private readonly WideComplex* planeWave = arena.Allocate<WideComplex>(frame.Capacity);
    private readonly WideComplex* turns = arena.Allocate<WideComplex>(frame.Capacity);

    public void Clear() => Arena.Clear(covariances, groups * Hermitian.Triangle(frame.Microphones));

    /// <summary>R ← kept·R + weight·zzᴴ / zᴴz, for one group of the newest frame.</summary>
    public void Add(int group, float kept, WideFloat weight)
    {
        if (coherence.IsStale(group, frame, Loading))
        {
            coherence.Factorise(group, frame, Loading);
        }

        int size = frame.Microphones;
        WideComplex* z = white, element = covariances + group * Hermitian.Triangle(size);
        coherence.Whiten(group, size, frame.Bins(group), z);
        weight /= WideComplex.Energy(z, size) + Of(Tiny);
        for (nint i = 0; i < size; i++)
        {
            WideComplex weighted = z[i] * weight;
            for (nint j = 0; j <= i; j++, element++)
            {
                *element = (*element * Of(kept)).PlusConjugate(weighted, z[j]);
            }
        }
    }

    public float Power(Vector3 toward)
    {
        int size = frame.Microphones;
        WideComplex* g = white, wave = planeWave, turn = turns, element = covariances;
        for (int m = 0; m < size; m++)
        {
            wave[m] = frame.IsActive(m) ? frame.Array.Steering(m, toward, frame.Layout.FrequenciesHz(0)) : default;

            // From one group to the next, every lane turns as far as the last lane of the first has.
            float re = wave[m].Re[Lanes - 1], im = wave[m].Im[Lanes - 1], length = MathF.Sqrt(re * re + im * im + Tiny);
            turn[m] = frame.Array.Geometry.IsAmbisonic ? new(WideFloat.One, WideFloat.Zero) : new(Of(re / length), Of(im / length));
        }

        WideFloat total = WideFloat.Zero;
        for (int group = 0; group < groups; group++)
        {
            coherence.Whiten(group, size, wave, g);
            WideFloat half = WideFloat.Zero, length = Of(Tiny);
            for (nint i = 0; i < size; i++)
            {
                WideComplex row = default;
                for (nint j = 0; j < i; j++)
                {
                    row += *element++ * g[j];
                }

                row = row.Plus(g[i], element++->Re * 0.5f);
                half += MultiplyAdd(row.Re, g[i].Re, row.Im * g[i].Im);
                length += g[i].Power;
                wave[i] *= turn[i];
            }

            total += half / length;
        }

        return 2 * Vector.Sum(total);
    }
}
