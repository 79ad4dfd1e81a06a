namespace ArrayVoice.Editor;

/// <summary>A microphone's level and, where there is room, its last seconds or what to do about its fault.</summary>
internal sealed class ChannelMeter(Meters meters, Channels channels, int microphone) : Widget
{
    private const float BarHeight = 4, MomentPoints = 3, LowestLane = 26;

    private (float Level, ChannelState State, bool IsKept, long Moments) shown;

    public override string Help => shown.State.NeedsAdvice
        ? shown.State.Words.Advice
        : "Its peak, from −60 to 0 dBFS, and its last seconds. Teal is speech that is kept, and grey is noise and other people's bleed.";

    private bool HasLane => Bounds.Height >= LowestLane;

    public override void Update()
    {
        ChannelState state = channels[microphone];
        bool isKept = channels.AreClose ? state.IsSpeaking : !state.IsMuted;
        Show(ref shown, (meters.Levels[microphone], state, isKept, HasLane ? meters.Recent.Total : 0));
    }

    public override void Draw(Painter painter)
    {
        SKRect rest = Bounds;
        SKColor color = shown.State.IsFaulty ? Theme.Fault : shown.IsKept ? Theme.Accent : Theme.Faint;
        painter.Bar(HasLane ? rest.CutBottom(BarHeight, 4) : rest.Inset(0, (rest.Height - BarHeight - 1) / 2), shown.Level, color);
        if (!HasLane)
        {
            return;
        }

        painter.Opacity = shown.State.IsFaulty ? 0.3f : 1;
        DrawLane(painter, rest);
        painter.Opacity = 1;
        if (shown.State.NeedsAdvice)
        {
            string advice = shown.State.Words.Advice;
            float margin = (rest.Width - painter.Typesetter.Width(advice, TextStyle.Caption)) / 2 - 8;
            painter.Box(rest.Inset(margin, rest.Height / 2 - 10), shown.State.IsFaulty ? Theme.FaultWell : Theme.Well, Theme.ControlRadius);
            painter.Text(advice, rest, TextStyle.Caption, Theme.Text, SKTextAlign.Center);
        }
    }

    private void DrawLane(Painter painter, SKRect lane)
    {
        RecentTime recent = meters.Recent;
        float pitch = MathF.Round(MomentPoints * painter.Scale) / painter.Scale;
        for (int age = 0; age < Math.Min(recent.Count, (int)(lane.Width / pitch)); age++)
        {
            ref readonly Moment moment = ref recent[age];

            // Squared, so that speech stands out from the room as it does in a waveform.
            float level = moment.Levels[microphone], half = MathF.Max(level * level * lane.Height, painter.Hairline) / 2;
            float right = MathF.Floor(lane.Right * painter.Scale) / painter.Scale - age * pitch;
            SKColor color = moment.Faults[microphone] != MicrophoneFault.None ? Theme.Fault
                : (moment.Speaking >> microphone & 1) != 0 ? Theme.Accent
                : Theme.Unwanted;
            painter.Block(new(right - pitch + painter.Hairline, lane.MidY - half, right, lane.MidY + half), color);
        }
    }
}
