namespace ArrayVoice.Dsp;

/// <summary>Transforms frames both ways, with a periodic square-root Hann window.</summary>
internal sealed unsafe class Stft
{
    /// <summary>Spectra are scaled by this over the frame length, so a sound has the same bins at every sample rate.</summary>
    public const float SpectrumScale = 32;

    private readonly FrameLayout layout;
    private readonly Fft fft;

    public Stft(FrameLayout layout, Arena arena)
    {
        this.layout = layout;
        fft = new Fft(layout.FrameSamples, arena);
        Window = arena.Allocate<WideFloat>(layout.FrameSamples / Wide.Lanes);
        float[] hann = NWaves.Windows.Window.Hann(layout.FrameSamples + 1);
        for (int i = 0; i < layout.FrameSamples; i++)
        {
            ((float*)Window)[i] = MathF.Sqrt(hann[i]);
        }
    }

    /// <summary>The magnitude of a full-scale sine's bin.</summary>
    public static float FullScaleMagnitude => SpectrumScale / MathF.PI;

    public WideFloat* Window { get; }

    /// <summary>
    /// Transforms the newest frame of two microphones at once, as the real and imaginary parts of one signal, into the
    /// frame's bins. Above the enhanced band only the reference is kept.
    /// </summary>
    public void AnalysePair(InputHistory input, int first, Frame frame)
    {
        int microphones = frame.Microphones;
        bool paired = first + 1 < microphones;
        input.CopyFrame(first, frame.DelaySamples[first], Window, (WideFloat*)fft.Re);
        if (paired)
        {
            input.CopyFrame(first + 1, frame.DelaySamples[first + 1], Window, (WideFloat*)fft.Im);
        }
        else
        {
            Arena.Clear(fft.Im, layout.FrameSamples);
        }

        fft.Transform();

        // A[k] = (Z[k] + Z*[N−k]) / 2 and B[k] = (Z[k] − Z*[N−k]) / 2j
        float* re = fft.Re, im = fft.Im;
        WideFloat scale = Wide.Of(SpectrumScale / 2 / layout.FrameSamples);
        float firstShare = frame.ReferenceWeights[first], secondShare = paired ? frame.ReferenceWeights[first + 1] : 0;
        int enhanced = layout.EnhancedGroups, groups = firstShare == 0 && secondShare == 0 ? enhanced : layout.Groups;
        WideComplex* bins = frame.Bins(0) + first;
        for (int group = 0, up = 1, down = layout.FrameSamples - Wide.Lanes; group < groups; group++, up += Wide.Lanes, down -= Wide.Lanes)
        {
            WideComplex z = new(Vector.Load(re + up), Vector.Load(im + up));
            WideComplex mirror = new(Wide.Reverse(Vector.Load(re + down)), Wide.Reverse(Vector.Load(im + down)));
            WideComplex a = new WideComplex(z.Re + mirror.Re, z.Im - mirror.Im) * scale;
            WideComplex b = new WideComplex(z.Im + mirror.Im, mirror.Re - z.Re) * scale;
            if (group >= enhanced)
            {
                frame.Reference[group] = frame.Reference[group].Plus(a, Wide.Of(firstShare)).Plus(b, Wide.Of(secondShare));
                continue;
            }

            bins[0] = a;
            if (paired)
            {
                bins[1] = b;
            }

            bins += microphones;
        }
    }

    /// <summary>A frame's samples times half of <see cref="SpectrumScale"/>, valid until the next transform.</summary>
    public WideFloat* Invert(WideComplex* spectrum)
    {
        // x = 2·Re(FFT(X*)) over the positive frequencies, with the Nyquist bin counted once.
        int size = layout.FrameSamples;
        float* re = fft.Re, im = fft.Im;
        re[0] = im[0] = 0;
        for (int group = 0, groups = layout.Groups; group < groups; group++)
        {
            spectrum[group].Re.Store(re + 1 + group * Wide.Lanes);
            (-spectrum[group].Im).Store(im + 1 + group * Wide.Lanes);
        }

        re[size / 2] /= 2;
        im[size / 2] = 0;
        Arena.Clear(re + size / 2 + 1, size / 2 - 1);
        Arena.Clear(im + size / 2 + 1, size / 2 - 1);
        fft.Transform();
        return (WideFloat*)fft.Re;
    }
}
