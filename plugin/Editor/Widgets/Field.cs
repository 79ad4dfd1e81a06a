namespace ArrayVoice.Editor;

/// <summary>The look that boxed controls share: a caption, if there is room for one, above a rounded box.</summary>
internal static class Field
{
    public const float CaptionedHeight = Theme.CaptionHeight + Theme.ControlHeight;
    public const float TextInset = 10;

    public static SKRect Box(SKRect bounds) => bounds with { Top = MathF.Max(bounds.Top, bounds.Bottom - Theme.ControlHeight) };

    /// <summary>Returns the box.</summary>
    public static SKRect Draw(Painter painter, Widget widget, SKColor color)
    {
        SKRect bounds = widget.Bounds, box = Box(bounds);
        if (box.Top - bounds.Top > 1)
        {
            painter.Text(
                widget.Title, new SKRect(bounds.Left + 1, bounds.Top, bounds.Right, bounds.Top + 14), TextStyle.Caption, Theme.Muted);
        }

        painter.Box(box, color, Theme.ControlRadius);
        return box;
    }

    public static void DrawDropdown(Painter painter, Widget widget, string text, bool isHot)
    {
        SKRect box = Draw(painter, widget, isHot ? Theme.Hover : Theme.Control);
        painter.Chevron(box.CutRight(24).Centre(), Theme.Muted);
        painter.Text(text, box with { Left = box.Left + TextInset }, TextStyle.Body, Theme.Text);
    }

    public static void DrawButton(Painter painter, SKRect box, string text, bool isHot, bool isOn)
    {
        painter.Box(box, isOn ? Theme.Accent : isHot ? Theme.Hover : Theme.Control, Theme.ControlRadius);
        painter.Text(text, box, TextStyle.Body, isOn ? Theme.Background : Theme.Text, SKTextAlign.Center);
    }
}
