namespace ArrayVoice.Editor;

/// <summary>Pixels in native memory, top row first, as blue, green, red, alpha: what both X11 and Windows take.</summary>
internal sealed class Surface : IDisposable
{
    private readonly SKBitmap bitmap;

    public Surface(int width, int height)
    {
        (Width, Height) = (Math.Max(width, 1), Math.Max(height, 1));
        bitmap = new SKBitmap(Format(Width, Height));
        Canvas = new SKCanvas(bitmap);
        Pixels = bitmap.GetPixels();
    }

    public int Width { get; }

    public int Height { get; }

    public SKCanvas Canvas { get; }

    public nint Pixels { get; }

    public static SKImageInfo Format(int width, int height) => new(width, height, SKColorType.Bgra8888, SKAlphaType.Premul);

    /// <summary>An opaque image that reads the pixels in place, so it shows later changes too. It must not outlive them.</summary>
    public static SKImage View(nint pixels, int width, int height) =>
        SKImage.FromPixels(Format(width, height).WithAlphaType(SKAlphaType.Opaque), pixels);

    public void Dispose()
    {
        Canvas.Dispose();
        bitmap.Dispose();
    }
}
