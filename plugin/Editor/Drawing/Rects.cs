namespace ArrayVoice.Editor;

/// <summary>Layout by cutting: each cut returns a strip and leaves the rest, less a gap.</summary>
internal static class Rects
{
    public static SKRect CutLeft(this ref SKRect rest, float width, float gap = 0)
    {
        SKRect strip = rest with { Right = rest.Left + width };
        rest.Left += width + gap;
        return strip;
    }

    public static SKRect CutRight(this ref SKRect rest, float width, float gap = 0)
    {
        SKRect strip = rest with { Left = rest.Right - width };
        rest.Right -= width + gap;
        return strip;
    }

    public static SKRect CutTop(this ref SKRect rest, float height, float gap = 0)
    {
        SKRect strip = rest with { Bottom = rest.Top + height };
        rest.Top += height + gap;
        return strip;
    }

    public static SKRect CutBottom(this ref SKRect rest, float height, float gap = 0)
    {
        SKRect strip = rest with { Top = rest.Bottom - height };
        rest.Bottom -= height + gap;
        return strip;
    }

    public static SKRect Inset(this SKRect rect, float x, float y) => SKRect.Inflate(rect, -x, -y);

    public static SKPoint Centre(this SKRect rect) => new(rect.MidX, rect.MidY);

    public static SKRect Around(SKPoint centre, float radius) =>
        new(centre.X - radius, centre.Y - radius, centre.X + radius, centre.Y + radius);

    /// <summary>The point at an angle from the top, clockwise.</summary>
    public static SKPoint Polar(this SKPoint centre, float radius, float clockwiseDegrees)
    {
        (float sin, float cos) = float.SinCosPi(clockwiseDegrees / 180);
        return new(centre.X + radius * sin, centre.Y - radius * cos);
    }
}
