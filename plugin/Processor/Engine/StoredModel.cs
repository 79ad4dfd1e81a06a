namespace ArrayVoice.Processor;

/// <summary>The model that came with a state. Each load makes a new one; it is void once Relearn is pressed again.</summary>
internal sealed class StoredModel(HeldModel? model, bool isHolding, int relearnEdges)
{
    public HeldModel? Model => model;

    public bool IsHolding => isHolding;

    public int RelearnEdges => relearnEdges;
}
