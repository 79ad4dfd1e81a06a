namespace ArrayVoice.Editor;

/// <summary>One line of typing, over the widget that opened it. It starts with everything selected.</summary>
internal sealed class TextEntry : Popup
{
    private const int LongestText = 1024;
    private const float Inset = 6;

    private readonly Widget owner;
    private readonly string original;
    private readonly Func<string, string?> accept;
    private string text;
    private int caret;
    private bool isSelected = true, isRefused;

    /// <summary><paramref name="accept"/> returns null, or why it refuses the text.</summary>
    public TextEntry(Widget owner, SKRect bounds, string text, Func<string, string?> accept)
    {
        (this.owner, this.accept, this.text, original, caret) = (owner, accept, text, text, text.Length);
        (Bounds, Title) = (bounds, owner.Title);
    }

    // Centred while it fits; then it scrolls to keep the caret in view.
    private float TextLeft => Width(text.Length) <= Bounds.Width - 2 * Inset
        ? Bounds.MidX - Width(text.Length) / 2
        : MathF.Min(Bounds.Left + Inset, Bounds.Right - Inset - Width(caret));

    public override void Type(KeyStroke stroke)
    {
        switch (stroke.Key)
        {
            case Key.Escape:
                Stage.Message = null;
                Stage.ClosePopup();
                break;
            case Key.Enter or Key.Tab:
                Finish(stroke);
                break;
            case Key.Backspace:
                Replace(Math.Max(caret - 1, 0), caret, "");
                break;
            case Key.Delete:
                Replace(caret, Math.Min(caret + 1, text.Length), "");
                break;
            case Key.Left or Key.Home:
                MoveCaret(isSelected || stroke.Key == Key.Home ? 0 : caret - 1);
                break;
            case Key.Right or Key.End:
                MoveCaret(isSelected || stroke.Key == Key.End ? text.Length : caret + 1);
                break;
            case Key.Character when stroke.IsShortcut('v'):
                Stage.Window.RequestPaste();
                break;
            case Key.Character when stroke.IsShortcut('a'):
                isSelected = IsDirty = true;
                break;
            case Key.Character when (stroke.Modifiers & Modifiers.Control) == 0 && !char.IsControl(stroke.Character):
                Replace(caret, caret, stroke.Character.ToString());
                break;
        }
    }

    public void Paste(string pasted) =>
        Replace(caret, caret, string.Concat(pasted.Trim().Take(LongestText).Select(c => char.IsControl(c) ? ' ' : c)));

    public override void Press(Pointer pointer) => MoveCaret(Stage.Typesetter.Fit(text, TextStyle.Body, pointer.Position.X - TextLeft + 3));

    public override bool DoubleClick(Pointer pointer) => isSelected = IsDirty = true;

    public override bool Dismiss() => Commit();

    public override void Draw(Painter painter)
    {
        float left = TextLeft, top = Bounds.MidY - 8, bottom = Bounds.MidY + 8;
        painter.Box(Bounds, Theme.Well, Theme.ControlRadius);
        painter.Outline(Bounds, isRefused ? Theme.Fault : Theme.Accent, Theme.ControlRadius);
        painter.Canvas.ClipRect(Bounds.Inset(3, 0));
        if (isSelected && text.Length > 0)
        {
            painter.Box(new(left - 1, top, left + Width(text.Length) + 1, bottom), Theme.Accent.Faded(0.3f), 2);
        }
        else
        {
            painter.UprightRule(left + Width(caret), top, bottom, Theme.Accent);
        }

        painter.Text(text, left, Bounds.MidY, TextStyle.Body, Theme.Text);
    }

    private float Width(int characters) => Stage.Typesetter.Width(text.AsSpan(0, characters), TextStyle.Body);

    private void MoveCaret(int to) => (caret, isSelected, IsDirty) = (Math.Clamp(to, 0, text.Length), false, true);

    private void Replace(int start, int end, string inserted)
    {
        (start, end) = isSelected ? (0, text.Length) : (start, end);
        if (text.Length - (end - start) + inserted.Length <= LongestText)
        {
            text = text[..start] + inserted + text[end..];
            isRefused = false;
            MoveCaret(start + inserted.Length);
        }
    }

    private void Finish(KeyStroke stroke)
    {
        if (Commit() && Stage.Popup == this)
        {
            Stage.ClosePopup();
            if (stroke.Key == Key.Tab)
            {
                Stage.TypeInNeighbour(owner, (stroke.Modifiers & Modifiers.Shift) != 0 ? -1 : 1);
            }
        }
    }

    // Untouched text is not read back: what is shown may be rounded.
    private bool Commit()
    {
        Stage.Message = null;
        if (text != original && accept(text) is string refusal)
        {
            Stage.Message = (refusal, IsError: true);
            isRefused = isSelected = IsDirty = true;
            return false;
        }

        return true;
    }
}
