namespace ArrayVoice.Dsp;

/// <summary>The array's coherence in diffuse noise, Γ + εI, as a packed triangle for each group of bins.</summary>
internal sealed unsafe class DiffuseNoise(Frame frame, Arena arena)
{
    /// <summary>ε, as a share of Loading.</summary>
    public const float LoadingShare = 0.1f;

    private readonly WideFloat* coherences = arena.Allocate<WideFloat>(frame.Layout.EnhancedGroups * Hermitian.Triangle(frame.Capacity));
    private readonly (int Version, int Microphones, float Loading)[] sources = new (int, int, float)[frame.Layout.EnhancedGroups];

    public WideFloat* Coherence(int group, int triangle) => coherences + group * triangle;

    /// <summary>Works a group out again if the geometry or the loading has changed.</summary>
    public void Follow(int group, int microphones)
    {
        if (sources[group] == (frame.Array.Version, microphones, frame.Controls.Loading))
        {
            return;
        }

        sources[group] = (frame.Array.Version, microphones, frame.Controls.Loading);
        WideFloat frequenciesHz = frame.Layout.FrequenciesHz(group);
        WideFloat* element = Coherence(group, Hermitian.Triangle(microphones));
        for (int i = 0; i < microphones; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                *element++ = frame.Array.Coherence(i, j, frequenciesHz) + Wide.Of(i == j ? LoadingShare * frame.Controls.Loading : 0);
            }
        }
    }
}
