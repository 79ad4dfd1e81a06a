namespace ArrayVoice.Editor;

/// <summary>Hangs from the top, as a gain-reduction meter does.</summary>
internal sealed class RemovedMeter : Widget
{
    private const float RangeDb = 30, StepDb = 6;

    // Digits that flicker between two values cannot be read.
    private const float ReadingSlackDb = 0.9f;

    private readonly Meters meters;
    private float barDb;
    private int readingDb;
    private bool isRunning;

    public RemovedMeter(Meters meters)
    {
        this.meters = meters;
        Title = "Removed";
        Help = "How far the result lies below the reference microphone. Switch to Removed, at the top, to hear the difference.";
    }

    public override void Update()
    {
        Show(ref isRunning, meters.IsRunning);
        Show(ref barDb, MathF.Round(MathF.Min(meters.RemovedDb, RangeDb), 1));
        if (MathF.Abs(meters.RemovedDb - readingDb) > ReadingSlackDb)
        {
            Show(ref readingDb, (int)MathF.Round(MathF.Min(meters.RemovedDb, 99)));
        }
    }

    public override void Draw(Painter painter)
    {
        SKRect rest = Bounds;
        Span<char> text = stackalloc char[8];
        painter.Text(Title, rest.CutTop(14, 12), TextStyle.Caption, Theme.Muted, SKTextAlign.Center);
        text.TryWrite($"{readingDb} dB", out int length);
        painter.Text(text[..length], rest.CutBottom(20, 14), TextStyle.Large, isRunning ? Theme.Text : Theme.Faint, SKTextAlign.Center);

        SKRect track = SKRect.Create(rest.MidX - 17, rest.Top, 12, rest.Height);
        painter.Box(track, Theme.Well, 3);
        painter.Box(track with { Bottom = track.Top + track.Height * barDb / RangeDb }, Theme.Accent, 3);
        for (float decibels = 0; decibels <= RangeDb; decibels += StepDb)
        {
            float y = track.Top + track.Height * decibels / RangeDb;
            text.TryWrite($"{(int)decibels}", out length);
            painter.Text(text[..length], track.Right + 8, Math.Clamp(y, track.Top + 4, track.Bottom - 4), TextStyle.Small, Theme.Faint);
            painter.Rule(track.Left, track.Right, y - (decibels == 0 ? 1 : 0), Theme.Card);
        }
    }
}
