namespace ArrayVoice.Editor;

/// <summary>The still, opaque part of an animated widget: drawn once for each size, then copied.</summary>
internal sealed class Backdrop(Action<Painter> draw) : IDisposable
{
    private Surface? surface;
    private SKImage? image;
    private (SKRect Bounds, float Scale) drawnFor;

    public void Draw(Painter painter, SKRect bounds)
    {
        SKRectI pixels = painter.ToPixels(bounds);
        if (image is null || drawnFor != (bounds, painter.Scale))
        {
            Forget();
            drawnFor = (bounds, painter.Scale);
            surface = new Surface(pixels.Width, pixels.Height);
            surface.Canvas.Translate(-pixels.Left, -pixels.Top);
            surface.Canvas.Scale(painter.Scale);
            SKCanvas screen = painter.Canvas;
            painter.Canvas = surface.Canvas;
            draw(painter);
            painter.Canvas = screen;
            image = Surface.View(surface.Pixels, surface.Width, surface.Height);
        }

        painter.Canvas.Save();
        painter.Canvas.ResetMatrix();
        painter.Canvas.DrawImage(image, pixels.Left, pixels.Top);
        painter.Canvas.Restore();
    }

    public void Dispose() => Forget();

    /// <summary>Has it drawn anew next time.</summary>
    public void Forget()
    {
        image?.Dispose();
        surface?.Dispose();
        (image, surface) = (null, null);
    }
}
