using System.Runtime.InteropServices;

namespace ArrayVoice.Editor;

/// <summary>The last seconds of the reference and of the result as two images, a column for each snapshot, on one colour scale.</summary>
internal sealed unsafe class Spectrograms : IDisposable
{
    public const int Columns = 384, Rows = 160;

    // The axis is linear below the knee and logarithmic above it, as hearing is. The tilt levels the spectrum of speech.
    private const float LowestHz = 80, KneeHz = 400, TiltDbPerOctave = 3, RangeDb = 62;
    private const float LowestCeilingDb = -60, CeilingFallDb = 0.01f;

    // Levels are kept in bytes and coloured afterwards, so that the whole picture follows the ceiling.
    private const float FloorDb = LowestCeilingDb - RangeDb, StepDb = 0.5f;
    private const int Cells = Rows * Columns;

    private static readonly uint[] Palette = Gradient(
        Theme.Well, new(0xFF111E33), new(0xFF16395C), new(0xFF1B6A86), new(0xFF2FB3AC), new(0xFF9BEFCB), new(0xFFFFF9E3));

    private readonly uint* pixels = (uint*)NativeMemory.Alloc(2 * Cells, sizeof(uint));
    private readonly byte* steps = (byte*)NativeMemory.Alloc(2 * Cells);
    private readonly float[] beforeDb = new float[FrameView.Bands], afterDb = new float[FrameView.Bands];
    private readonly float[] rowBands = new float[Rows];
    private int bands;
    private bool hasSound;
    private float ceilingDb = LowestCeilingDb;

    public Spectrograms()
    {
        Restart(FrameView.Bands);
        Colour();
    }

    /// <summary>Rows from the highest frequency down; the newest column is the last.</summary>
    public nint Before => (nint)pixels;

    public nint After => (nint)(pixels + Cells);

    /// <summary>Half the sample rate, or 20 kHz.</summary>
    public float HighestHz => FrameView.BandEdgeHz(bands);

    /// <summary>From 0 at the bottom to 1 at the top.</summary>
    public float Height(float frequencyHz) => (Warp(frequencyHz) - Warp(LowestHz)) / (Warp(HighestHz) - Warp(LowestHz));

    /// <summary>Scrolls by a column, and returns how many decibels the result lies below the reference.</summary>
    public float Append(FrameView frame, float mix)
    {
        float beforePower = 0, afterPower = 0, loudestDb = LowestCeilingDb;
        int heard = 0;
        for (int band = 0; band < FrameView.Bands; band++)
        {
            // The voice keeps the reference's phase, so Mix blends their magnitudes.
            float before = Magnitude(frame.ReferenceDb(band)), after = float.Lerp(before, Magnitude(frame.VoiceDb(band)), mix);
            float edgeHz = FrameView.BandEdgeHz(band), tiltDb = TiltDbPerOctave * MathF.Log2(edgeHz / 1000);
            beforePower += before * before * edgeHz;
            afterPower += after * after * edgeHz;
            beforeDb[band] = 20 * MathF.Log10(before) + tiltDb;
            afterDb[band] = 20 * MathF.Log10(after) + tiltDb;
            loudestDb = MathF.Max(loudestDb, beforeDb[band]);
            heard = frame.ReferenceDb(band) > FrameView.SilenceDb ? band + 1 : heard;
        }

        // Bands above half the sample rate are exactly silent, and so can the others be: the axis only ever grows.
        if (heard > 0 && (!hasSound || heard > bands))
        {
            Restart(Math.Max(heard, FrameView.Bands * 5 / 6));
            hasSound = true;
        }

        ceilingDb = MathF.Max(ceilingDb - CeilingFallDb, MathF.Min(loudestDb, FloorDb + byte.MaxValue * StepDb));
        Scroll(steps, beforeDb);
        Scroll(steps + Cells, afterDb);
        return MathF.Max(0, 10 * MathF.Log10(beforePower / afterPower));
    }

    /// <summary>Brings the images up to date.</summary>
    public void Colour()
    {
        uint* colours = stackalloc uint[byte.MaxValue + 1];
        for (int step = 0; step <= byte.MaxValue; step++)
        {
            float share = 1 + (FloorDb + step * StepDb - ceilingDb) / RangeDb;
            colours[step] = Palette[Math.Clamp((int)(share * Palette.Length), 0, Palette.Length - 1)];
        }

        uint* target = pixels;
        foreach (byte step in new Span<byte>(steps, 2 * Cells))
        {
            *target++ = colours[step];
        }
    }

    public void Dispose()
    {
        NativeMemory.Free(pixels);
        NativeMemory.Free(steps);
    }

    private static float Warp(float frequencyHz) => MathF.Log(frequencyHz + KneeHz);

    private static float Magnitude(float decibels) => float.Exp10((float.IsFinite(decibels) ? decibels : FrameView.SilenceDb) / 20);

    private static uint[] Gradient(params SKColor[] stops) =>
    [
        .. Enumerable.Range(0, 256).Select(step => step * (stops.Length - 1) / 256f)
            .Select(place => (uint)stops[(int)place].Toward(stops[(int)place + 1], place % 1)),
    ];

    private void Restart(int shownBands)
    {
        bands = shownBands;
        NativeMemory.Clear(steps, 2 * Cells);
        float bandsPerOctave = FrameView.Bands / MathF.Log2(FrameView.HighestHz / FrameView.LowestHz);
        for (int row = 0; row < Rows; row++)
        {
            float frequencyHz = MathF.Exp(float.Lerp(Warp(HighestHz), Warp(LowestHz), (row + 0.5f) / Rows)) - KneeHz;
            rowBands[row] = Math.Clamp(bandsPerOctave * MathF.Log2(frequencyHz / FrameView.LowestHz) - 0.5f, 0, bands - 1.001f);
        }
    }

    // Moving the whole image back by a cell scrolls every row; what wraps around lands in the column that is then written.
    private void Scroll(byte* image, float[] levelsDb)
    {
        NativeMemory.Copy(image + 1, image, Cells - 1);
        for (int row = 0; row < Rows; row++)
        {
            int band = (int)rowBands[row];
            float levelDb = float.Lerp(levelsDb[band], levelsDb[band + 1], rowBands[row] - band);
            image[(row + 1) * Columns - 1] = byte.CreateSaturating((levelDb - FloorDb) / StepDb);
        }
    }
}
