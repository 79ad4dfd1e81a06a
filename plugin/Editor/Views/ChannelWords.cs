namespace ArrayVoice.Editor;

/// <summary>What a microphone is doing, the gravest first, for as much as there is room.</summary>
internal sealed class ChannelWords(Channels channels, int microphone) : Widget
{
    private ChannelState state;
    private string delay = "";

    /// <summary>The first thing that it says.</summary>
    public string Text => state.Words.Name.Length > 0 ? state.Words.Name
        : state.IsSpeaking ? "Speaking"
        : delay.Length > 0 ? delay
        : state.IsReference ? "Reference"
        : "";

    public override string Help => state.Words.Advice.Length > 0 ? state.Words.Advice
        : delay.Length > 0 ? "It is out of step with the reference by this much, and is put in step."
        : "Says when someone speaks into it, how late it is, and what is wrong with it.";

    public override void Update()
    {
        int shownMilliseconds = state.DelayMilliseconds;
        if (Show(ref state, channels[microphone]) && state.DelayMilliseconds is int milliseconds && milliseconds != shownMilliseconds)
        {
            delay = milliseconds == 0 ? "" : $"{Math.Abs(milliseconds)} ms {(milliseconds > 0 ? "late" : "early")}";
        }
    }

    public override void Draw(Painter painter)
    {
        SKRect rest = Bounds;
        SKColor color = state.IsFaulty ? Theme.Fault : state.IsMuted || state.IsSpeaking || state.IsUnheard ? Theme.Amber : Theme.Muted;
        rest.Right -= painter.Text(Text, rest, TextStyle.Caption with { IsBold = state.NeedsAdvice }, color, SKTextAlign.Right) + 10;
        if (Text != delay && painter.Typesetter.Width(delay, TextStyle.Caption) < rest.Width)
        {
            painter.Text(delay, rest, TextStyle.Caption, Theme.Muted, SKTextAlign.Right);
        }
    }
}
