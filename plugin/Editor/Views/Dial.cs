namespace ArrayVoice.Editor;

/// <summary>The polar plot around the array. Azimuth grows to the left, so it runs against the screen's angles.</summary>
internal readonly record struct Dial(SKPoint Centre, float Radius)
{
    public const float TalkerRadius = 12;
    private const float LabelRoom = 36, RingStepDb = 6;

    private static readonly (float Azimuth, string Text)[] Labels =
        [(0, "Front"), (45, "45°"), (90, "90°"), (135, "135°"), (180, "180°"), (-135, "−135°"), (-90, "−90°"), (-45, "−45°")];

    private float BeamRadius => Radius - TalkerRadius - 3;

    public static Dial Within(SKRect bounds) => new(bounds.Centre(), MathF.Min(bounds.Width, bounds.Height) / 2 - LabelRoom);

    public SKPoint At(float azimuthDegrees) => Centre.Polar(Radius, -azimuthDegrees);

    public float AzimuthOf(SKPoint point) => float.RadiansToDegrees(MathF.Atan2(Centre.X - point.X, Centre.Y - point.Y));

    public bool IsOnRim(SKPoint point) => MathF.Abs(SKPoint.Distance(point, Centre) - Radius) <= TalkerRadius + 3;

    /// <summary>Without positions there are no directions, and the dial is blank.</summary>
    public void DrawFace(Painter painter, bool hasDirections)
    {
        painter.Canvas.Clear(Theme.Card);
        painter.Disc(Centre, Radius, Theme.Well);
        painter.Ring(Centre, Radius, hasDirections ? Theme.Raised : Theme.Line, 1);
        if (!hasDirections)
        {
            return;
        }

        for (float decibels = 0; decibels < BeamPattern.RangeDb; decibels += RingStepDb)
        {
            painter.Ring(Centre, BeamRadius * (1 - decibels / BeamPattern.RangeDb), Theme.Line.Faded(0.8f), 1);
        }

        for (int degrees = 0; degrees < 360; degrees += 5)
        {
            bool isMajor = degrees % 45 == 0;
            painter.Line(Centre.Polar(Radius - (isMajor ? 8 : 4), degrees), Centre.Polar(Radius - 1, degrees),
                isMajor ? Theme.Faint : Theme.Raised, 1);
            if (isMajor)
            {
                painter.Line(Centre, Centre.Polar(BeamRadius, degrees), Theme.Line.Faded(0.6f), 1);
            }
        }

        foreach ((float azimuth, string text) in Labels)
        {
            SKPoint place = Centre.Polar(Radius + (azimuth % 180 == 0 ? 22 : 24), -azimuth);
            painter.Text(text, place.X, place.Y, TextStyle.Small, azimuth == 0 ? Theme.Muted : Theme.Faint, SKTextAlign.Center);
        }
    }

    public void DrawBeam(Painter painter, Meters meters, bool isBypassed)
    {
        Span<SKPoint> outline = stackalloc SKPoint[BeamPattern.Points + 1];
        for (int point = 0; point < outline.Length; point++)
        {
            outline[point] = Centre.Polar(BeamRadius * meters.Beam[point % BeamPattern.Points], -BeamPattern.AzimuthDegrees(point));
        }

        painter.Glow(outline, Centre, BeamRadius, isBypassed ? 0 : 0.26f + 0.14f * meters.SpeechActivity);
        painter.Polyline(outline, isBypassed ? Theme.Faint : Theme.Accent, 1.5f);
    }

    /// <summary>Hollow until there is a direction to show.</summary>
    public void DrawTalker(Painter painter, float azimuthDegrees, bool isKnown, float activity, bool isHot)
    {
        SKPoint place = At(azimuthDegrees);
        SKColor color = !isKnown ? (isHot ? Theme.Text : Theme.Faint) : isHot ? Theme.Amber.Toward(SKColors.White, 0.3f) : Theme.Amber;
        if (isKnown)
        {
            painter.Disc(place, TalkerRadius + 3 + 8 * activity, Theme.Amber.Faded(0.1f));
            painter.Disc(place, TalkerRadius + 1 + 4 * activity, Theme.Amber.Faded(0.16f));
        }

        painter.Disc(place, TalkerRadius, color);
        painter.Disc(place, TalkerRadius - 1.2f, isKnown ? color : Theme.Card);
        painter.Person(place, isKnown ? Theme.Background : color);
    }

    /// <summary>Where the talker is heard, while the beam is steered by hand.</summary>
    public void DrawEstimate(Painter painter, float azimuthDegrees) => painter.Polygon(
        [Centre.Polar(Radius + 1, -azimuthDegrees), Centre.Polar(Radius + 10, -azimuthDegrees - 1.8f),
            Centre.Polar(Radius + 10, -azimuthDegrees + 1.8f)],
        Theme.Amber.Faded(0.8f));
}
