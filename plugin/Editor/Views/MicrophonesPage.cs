namespace ArrayVoice.Editor;

/// <summary>A strip for each microphone, and beneath them how they are taken and where they go.</summary>
internal sealed class MicrophonesPage
{
    private const float TallestStrip = 136, NoteHeight = 22, LowestAdvice = 96;

    private readonly Edits edits;
    private readonly Meters meters;
    private readonly Channels channels;
    private readonly Widget rig, outputs, rigNote, outputsNote;
    private readonly StripArea area;
    private readonly ChannelStrip[] strips;
    private int count;

    public MicrophonesPage(Stage stage, Edits edits, Meters meters, Channels channels, Func<bool> isShown)
    {
        (this.edits, this.meters, this.channels) = (edits, meters, channels);
        area = stage.Add(new StripArea(this) { ShownWhen = isShown });
        strips = [.. Enumerable.Range(0, FrameLayout.MaximumMicrophones)
            .Select(m => new ChannelStrip(stage, edits, meters, channels, m, () => isShown() && m < count))];
        rig = stage.Add(new Segments(edits, ParameterId.Rig) { ShownWhen = isShown, Resolved = () => (int?)AutosChoice ?? -1 });
        outputs = stage.Add(new Segments(edits, ParameterId.Outputs) { ShownWhen = isShown });
        rigNote = stage.Add(new Note(RigNote) { Title = "Rig in use", ShownWhen = isShown });
        outputsNote = stage.Add(new Note(OutputsNote)
        {
            Title = "Outputs in use",
            Help = "The mix is on the track's first channels. If a wide track leans to one side, bypass its panner.",
            ShownWhen = isShown,
        });
    }

    private bool IsAdaptive => edits.Settings.Mode == FilterMode.Adaptive;

    private Rig? AutosChoice => IsAdaptive && edits.Settings.Rig == Rig.Auto && meters.Status.Microphones >= 2 ? meters.Status.Rig : null;

    public void Arrange(SKRect page)
    {
        SKRect notes = page.CutBottom(NoteHeight - 6, 6), controls = page.CutBottom(Field.CaptionedHeight, 10);
        float width = MathF.Round(page.Width * 0.4f);
        (outputs.Bounds, outputsNote.Bounds) = (controls.CutRight(width, 10), notes.CutRight(width, 10));
        (rig.Bounds, rigNote.Bounds) = (controls, notes);
        area.Bounds = page.Inset(-4, 0);
        ArrangeStrips();
    }

    private string RigNote() => (IsAdaptive, AutosChoice, edits.Settings.Rig) switch
    {
        (false, _, _) => "The paper's modes take an array",
        (_, Rig.Close, _) => "Auto chose Close: a microphone each",
        (_, Rig.Array, _) => "Auto chose Array: all hear everyone",
        (_, _, Rig.Close) => "Each talker has their own microphone",
        (_, _, Rig.Array) => "The microphones stand together",
        _ => count == 1 ? "One microphone needs no rig" : "Auto will tell from the sound",
    };

    private string OutputsNote() => !edits.Settings.HasStems ? "Everyone in one mix"
        : (meters.Status.Notices & Notices.TooFewOutputs) != 0 ? "Too few outputs: one mix"
        : channels.AreClose ? "One output for each"
        : count != 1 && edits.Settings.Rig == Rig.Auto && AutosChoice is null ? "One each, under Close"
        : "One, on the reference's";

    private void ArrangeStrips()
    {
        SKRect rest = area.Bounds;
        float gap = count > 8 ? 2 : count > 5 ? 4 : 6, height = MathF.Min(TallestStrip, (rest.Height + gap) / Math.Max(count, 1) - gap);
        foreach (ChannelStrip strip in strips.AsSpan(0, count))
        {
            strip.Arrange(rest.CutTop(MathF.Floor(2 * height) / 2, gap));
        }

        area.Spare = rest;
    }

    /// <summary>Follows the count, and fills the room that a few strips leave with what to do next.</summary>
    private sealed class StripArea(MicrophonesPage page) : Decoration((_, _) => { })
    {
        public SKRect Spare { get; set; }

        public override void Update()
        {
            if (Show(ref page.count, page.channels.Count))
            {
                page.ArrangeStrips();
            }
        }

        public override void Draw(Painter painter)
        {
            (string heading, string text) = page.count switch
            {
                0 => ("Start playback", "Each microphone on this track appears here when it carries sound. There is nothing to set up."),
                1 => ("One microphone", "It is cleaned alone. If the take has more, put them on one track: together they do better."),
                _ => ("", "Click a name to change it. A microphone with a fault turns red, and says what is wrong."),
            };
            if (Spare.Height >= LowestAdvice)
            {
                SKRect rest = Spare.Inset(44, Spare.Height / 2 - (heading.Length > 0 ? 40 : 20));
                painter.Text(heading, rest.CutTop(heading.Length > 0 ? 28 : 0), TextStyle.Value, Theme.Muted, SKTextAlign.Center);
                painter.Paragraph(text, rest, TextStyle.Body, Theme.Faint, SKTextAlign.Center);
            }
        }
    }
}
