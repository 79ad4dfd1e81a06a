namespace ArrayVoice.Editor;

/// <summary>The status line and, under it, the help for whatever the pointer is on.</summary>
internal sealed class Footer(Edits edits, Meters meters) : Widget
{
    private const string Hint = "Drag a control, with Shift for fine steps. Click its value to type one; double-click for the default.";

    private (ProcessorStatus Status, bool IsRunning, bool IsBypassed, FilterMode Mode)? described;
    private (string Title, string Text, SKColor Color) help;

    public StatusLine Status { get; private set; } = new(Tone.Idle, "", "");

    public string HelpText => help.Text;

    public override void Update()
    {
        // Without the parts that change with every snapshot.
        ProcessorStatus status = meters.Status with { Talker = null, SpeechActivity = 0 };
        bool isBypassed = edits.Settings[ParameterId.Bypass] != 0;
        if (Show(ref described, (status, meters.IsRunning, isBypassed, edits.Settings.Mode)))
        {
            Status = StatusLine.Describe(status, meters.IsRunning, isBypassed, edits.Settings.Mode);
        }

        Show(ref help, (Stage.Message, Stage.Popup ?? Stage.Hot) switch
        {
            ({ } message, _) => ("", message.Text, message.IsError ? Theme.Fault : Theme.Accent),
            (_, { Help.Length: > 0 } widget) => (widget.Title, widget.Help, Theme.Muted),
            _ => ("", Hint, Theme.Faint),
        });
    }

    public override void Draw(Painter painter)
    {
        SKRect second = Bounds.Inset(0, 8), dot = second.CutLeft(28), first = second.CutTop(second.Height / 2);
        SKColor color = Status.Tone switch { Tone.Working => Theme.Accent, Tone.Warning => Theme.Amber, _ => Theme.Faint };
        painter.Disc(new(dot.MidX, first.MidY), 7, color.Faded(0.18f));
        painter.Disc(new(dot.MidX, first.MidY), 3.5f, color);
        first.Left += painter.Text(Status.Headline, first, TextStyle.Strong, Theme.Text) + 12;
        painter.Text(Status.Detail, first, TextStyle.Body, Status.Tone == Tone.Warning ? Theme.Amber : Theme.Muted);
        if (help.Title.Length > 0)
        {
            second.Left += painter.Text(help.Title, second, TextStyle.Caption, Theme.Text) + 8;
        }

        painter.Text(help.Text, second, TextStyle.Caption, help.Color);
    }
}
