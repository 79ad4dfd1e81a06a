namespace ArrayVoice.Processor;

/// <summary>
/// A take that a scout processes a few seconds ahead of the render. It hands over what it has learned of close microphones, so that
/// each talker is known from their first word.
/// </summary>
internal sealed class ScoutedTake : ITake, IDisposable
{
    private const float LeadSeconds = 2;

    private readonly ITake take;
    private readonly VoiceProcessor renderer;
    private readonly Queue<(float[][] Channels, int Count)> ahead = [];
    private readonly Stack<float[][]> spare = [];
    private readonly float[] discarded = new float[Renderer.BlockSamples];
    private int samplesAhead;
    private bool hasEnded;

    public ScoutedTake(ITake take, VoiceProcessor renderer)
    {
        (this.take, this.renderer) = (take, renderer);
        Scout.Load(renderer.Settings);
        Scout.PrepareOffline(take.SampleRateHz, take.Channels);
    }

    public VoiceProcessor Scout { get; } = new();

    public int SampleRateHz => take.SampleRateHz;

    public int Channels => take.Channels;

    public void Rewind() => throw new NotSupportedException("a scouted take is read once");

    public int Read(float[][] channels)
    {
        while (!hasEnded && samplesAhead < LeadSeconds * SampleRateHz)
        {
            float[][] block = spare.Count > 0 ? spare.Pop() : Renderer.NewBlock(take);
            int count = take.Read(block);
            Scout.Process(block, 0, discarded.AsSpan(0, count));
            ahead.Enqueue((block, count));
            (samplesAhead, hasEnded) = (samplesAhead + count, count == 0);
        }

        if (!ahead.TryDequeue(out (float[][] Channels, int Count) next))
        {
            return 0;
        }

        for (int channel = 0; channel < Channels; channel++)
        {
            next.Channels[channel].CopyTo(channels[channel], 0);
        }

        spare.Push(next.Channels);
        samplesAhead -= next.Count;
        renderer.Enhancer!.Close.LearnFrom(Scout.Enhancer!.Close);
        return next.Count;
    }

    public void Dispose() => Scout.Dispose();
}
