using static ArrayVoice.Reference.Formulas;

namespace ArrayVoice.Reference;

/// <summary>One bin's steered response: the weighted sum of every frame's squared cosine with a plane wave, both whitened.</summary>
/// <param name="coherence">The loaded diffuse coherence.</param>
public sealed class SteeredResponseReference(Matrix<Complex> coherence)
{
    private readonly Matrix<Complex> whitener = Whitener(coherence);
    private List<(Vector<Complex> Whitened, double Weight)> frames = [];

    public void Add(Vector<Complex> y, double kept, double weight) =>
        frames = [.. frames.Select(frame => (frame.Whitened, frame.Weight * kept)), (whitener * y, weight)];

    public double Power(Vector<Complex> planeWave)
    {
        Vector<Complex> whitened = whitener * planeWave;
        return frames.Sum(frame => frame.Weight * Likeness(whitened, frame.Whitened));
    }
}
