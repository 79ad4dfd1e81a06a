using System.Runtime.InteropServices;

namespace ArrayVoice.Editor;

/// <summary>Redraws only the rectangles in which something has changed.</summary>
internal sealed class Compositor(Painter painter)
{
    private List<SKRectI> pending = new(256), drawn = new(256);

    public void Damage(SKRect rect)
    {
        SKRectI pixels = painter.ToPixels(rect);
        if (pixels.Width <= 0 || pixels.Height <= 0)
        {
            return;
        }

        for (int i = pending.Count - 1; i >= 0; i--)
        {
            if (pending[i].Contains(pixels))
            {
                return;
            }

            if (pixels.Contains(pending[i]))
            {
                pending.RemoveAt(i);
            }
        }

        pending.Add(pixels);
    }

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<SKRectI> Draw(List<Widget> widgets, Surface surface)
    {
        foreach (Widget widget in widgets)
        {
            Update(widget);
        }

        (pending, drawn) = (drawn, pending);
        pending.Clear();
        painter.Canvas = surface.Canvas;
        Span<SKRectI> regions = CollectionsMarshal.AsSpan(drawn);
        foreach (ref SKRectI region in regions)
        {
            region.Intersect(SKRectI.Create(surface.Width, surface.Height));
            Redraw(widgets, region);
        }

        return regions;
    }

    private void Update(Widget widget)
    {
        SKRect bounds = SKRect.Empty;
        if (widget.IsVisible)
        {
            widget.Update();
            bounds = widget is Menu ? SKRect.Inflate(widget.Bounds, Menu.ShadowPoints, Menu.ShadowPoints) : widget.Bounds;
        }

        if (widget.IsDirty || bounds != widget.DrawnBounds)
        {
            Damage(widget.DrawnBounds);
            Damage(bounds);
            (widget.DrawnBounds, widget.IsDirty) = (bounds, false);
        }
    }

    private void Redraw(List<Widget> widgets, SKRectI region)
    {
        SKCanvas canvas = painter.Canvas;
        canvas.RestoreToCount(1);
        canvas.Save();
        canvas.ClipRect(region);
        canvas.Clear(Theme.Background);
        foreach (Widget widget in widgets)
        {
            SKRectI pixels = painter.ToPixels(widget.DrawnBounds);
            if (pixels.IntersectsWith(region))
            {
                canvas.Save();
                canvas.ClipRect(pixels);
                canvas.Scale(painter.Scale);
                painter.Opacity = 1;
                widget.Draw(painter);
                canvas.Restore();
            }
        }
    }
}
