namespace ArrayVoice.Editor;

/// <summary>What every parameter's control does: follow the host, dim, explain itself, step, reset and take typed values.</summary>
internal abstract class ParameterControl : Widget
{
    private readonly string helpWhileDimmed;
    private double value = double.NaN;
    private bool hasEffect;

    protected ParameterControl(Edits edits, ParameterId id)
    {
        Edits = edits;
        Parameter = ParameterTable.Get(id);
        Title = Parameter.Title;
        helpWhileDimmed = $"No effect now. Acts in: {Parameter.ActsIn}. {Parameter.Help}";
    }

    public Parameter Parameter { get; }

    public override string Help => hasEffect ? Parameter.Help : helpWhileDimmed;

    public bool IsDimmed => !hasEffect;

    /// <summary>The value as it is drawn.</summary>
    public string Text { get; private set; } = "";

    protected Edits Edits { get; }

    protected double Value => Edits.Settings[Parameter.Id];

    protected virtual SKRect EntryBounds => Field.Box(Bounds);

    public override void Update()
    {
        Show(ref hasEffect, Parameter.HasEffect(Edits.Settings));
        if (Show(ref value, Value))
        {
            Text = value < 0 ? Parameter.Format(value).Replace('-', '−') : Parameter.Format(value);
        }
    }

    public sealed override void Draw(Painter painter)
    {
        painter.Opacity = hasEffect ? 1 : Theme.DimmedOpacity;
        DrawControl(painter);
    }

    public sealed override void Press(Pointer pointer)
    {
        if (pointer.IsSecondary)
        {
            OpenEntry();
        }
        else if (pointer.AsksForDefault)
        {
            Set(Parameter.Default);
        }
        else
        {
            Operate(pointer);
        }
    }

    public override bool DoubleClick(Pointer pointer)
    {
        Stage.ClosePopup();
        Set(Parameter.Default);
        return true;
    }

    // Lists read downward, so turning the wheel toward the user goes on to the next choice.
    public override void Wheel(Pointer pointer, int notches) => Set(Value - notches);

    protected abstract void DrawControl(Painter painter);

    /// <summary>A plain press.</summary>
    protected abstract void Operate(Pointer pointer);

    protected void Set(double plain) => Edits.Set(Parameter.Id, plain);

    protected void OpenEntry() => Stage.Open(new TextEntry(this, EntryBounds, Parameter.Format(Value), Accept)
    {
        Help = $"Type {Parameter.Range}, then Enter.",
    });

    private string? Accept(string text)
    {
        if (!Parameter.TryParse(text, out double plain))
        {
            return $"{Parameter.Title} takes {Parameter.Range}.";
        }

        Set(plain);
        return null;
    }
}
