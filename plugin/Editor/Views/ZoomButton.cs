namespace ArrayVoice.Editor;

internal sealed class ZoomButton : Widget
{
    private static readonly float[] Factors = [0.75f, 1, 1.25f, 1.5f, 1.75f, 2];

    private float zoom;
    private string text = "";

    public override void Update()
    {
        if (Show(ref zoom, Stage.Size.Zoom))
        {
            text = Format(zoom);
        }
    }

    public override void Press(Pointer pointer) => Menu.Open(this, Factors.Select(factor =>
        new MenuItem(Format(factor), () => Stage.Window.RequestSize(Stage.Size with { Zoom = factor })) { IsChosen = factor == zoom }));

    public override void Draw(Painter painter)
    {
        SKRect rest = Bounds;
        SKColor color = IsHot ? Theme.Text : Theme.Muted;
        painter.Chevron(rest.CutRight(18).Centre(), color);
        painter.Text(text, rest, TextStyle.Caption, color, SKTextAlign.Right);
    }

    private static string Format(float factor) => $"{factor:0 %}";
}
