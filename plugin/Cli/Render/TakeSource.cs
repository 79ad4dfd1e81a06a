namespace ArrayVoice.Cli;

/// <summary>Hands a take to the renderer, decoding only the channels that are microphones.</summary>
internal sealed class TakeSource(Take take, int[] microphones, RenderReport? report) : ITake
{
    private readonly float[]?[] tracks = new float[take.Tracks.Count][];

    public int SampleRateHz => take.SampleRate;

    public int Channels { get; } = microphones.Max() + 1;

    public int Read(float[][] channels)
    {
        foreach (int channel in microphones)
        {
            tracks[channel] = channels[channel];
        }

        int count = take.Read(tracks, channels[0].Length);
        report?.AddInput(tracks, take.Position - count, count);
        return count;
    }

    public void Rewind() => take.Rewind();
}
