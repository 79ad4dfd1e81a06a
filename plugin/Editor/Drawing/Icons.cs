namespace ArrayVoice.Editor;

/// <summary>Small drawings, each around a centre.</summary>
internal static class Icons
{
    public static void Chevron(this Painter painter, SKPoint at, SKColor color) =>
        painter.Polyline([new(at.X - 3.5f, at.Y - 1.5f), new(at.X, at.Y + 2), new(at.X + 3.5f, at.Y - 1.5f)], color, 1.4f);

    public static void Tick(this Painter painter, SKPoint at, SKColor color) =>
        painter.Polyline([new(at.X - 4, at.Y), new(at.X - 1.2f, at.Y + 3), new(at.X + 4, at.Y - 3.2f)], color, 1.6f);

    public static void Power(this Painter painter, SKPoint at, SKColor color)
    {
        painter.Arc(at, 5, 40, 320, color, 1.4f);
        painter.Line(new(at.X, at.Y - 6), new(at.X, at.Y - 1), color, 1.4f);
    }

    public static void Person(this Painter painter, SKPoint at, SKColor color)
    {
        painter.Disc(new(at.X, at.Y - 3.2f), 3.1f, color);
        painter.Box(new(at.X - 5.5f, at.Y + 1.2f, at.X + 5.5f, at.Y + 6.4f), color, 2.8f);
    }

    /// <summary>Six microphones around one voice.</summary>
    public static void Logo(this Painter painter, SKPoint at)
    {
        painter.Disc(at, 4.2f, Theme.Accent);
        for (int degrees = 0; degrees < 360; degrees += 60)
        {
            painter.Disc(at.Polar(9.5f, degrees), 2, degrees == 0 ? Theme.Amber : Theme.Muted);
        }
    }
}
