namespace ArrayVoice.Editor;

/// <summary>The outcome of the last action, or else the help for whatever the pointer is on.</summary>
internal sealed class HelpLine : Widget
{
    private const string Hint = "Drag a control, with Shift for fine steps. Click its value to type one; double-click for the default.";

    private (string Title, string Text, SKColor Color) shown;

    public string Text => shown.Text;

    public override void Update() => Show(ref shown, (Stage.Message, Stage.Popup ?? Stage.Hot) switch
    {
        ({ } message, _) => ("", message.Text, message.IsError ? Theme.Fault : Theme.Accent),
        (_, { Help.Length: > 0 } widget) => (widget.Title, widget.Help, Theme.Muted),
        _ => ("", Hint, Theme.Faint),
    });

    public override void Draw(Painter painter)
    {
        SKRect rest = Bounds;
        if (shown.Title.Length > 0)
        {
            rest.Left += painter.Text(shown.Title, rest, TextStyle.Caption, Theme.Text) + 8;
        }

        painter.Text(shown.Text, rest, TextStyle.Caption, shown.Color);
    }
}
