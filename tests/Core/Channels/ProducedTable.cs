using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>
/// A table whose microphones have been through <see cref="RandomEffects"/>: one of them, all alike, or each its own way. They come in
/// any order, and playback may begin in mid-speech.
/// </summary>
internal sealed class ProducedTable
{
    public ProducedTable(int seed, Talk talk)
    {
        Random random = new(seed);
        Channel[] channels = [.. talk.Channels.Select((samples, m) => new Channel(samples, talk.Own[m], $"person {m + 1}"))];
        (int kind, int chosen) = (random.Next(RandomEffects.Kinds), random.Next(channels.Length));
        Channel Any(Channel channel) => random.Next(3) == 0 ? channel : channel.Through(random.Next(RandomEffects.Kinds), random);
        channels = random.Next(10) switch
        {
            0 => RandomEffects.Automixed(channels),
            < 4 => [.. channels.Select((channel, m) => m == chosen ? channel.Through(kind, random) : channel)],
            < 7 => [.. channels.Select(channel => channel.Through(kind, random))],
            _ => [.. channels.Select(Any).Select(Any)],
        };
        int start = random.Next(4) == 0 ? talk.Turns[0].Start + Channel.Rate / 4 : 0;
        int[] order = [.. Enumerable.Range(0, channels.Length)];
        random.Shuffle(order);
        Talk = new(
            [.. order.Select(m => channels[m].Samples[start..])],
            [.. order.Select(m => channels[m].Voice![start..])],
            [.. talk.Turns.Select(turn => (Array.IndexOf(order, turn.Person), Math.Max(turn.Start - start, 0), turn.End - start))]);
        Story = (start > 0 ? "In mid-speech: " : "") + string.Join(" | ", order.Select(m => channels[m].Story));
    }

    public Talk Talk { get; }

    public string Story { get; }

    /// <summary>Null, unless a turn comes out 3 dB down.</summary>
    public string? Miss(Settings settings) =>
        Talk.LeastKeptDb(Talk.AsTake().Render(settings)) is var keptDb && keptDb > -3 ? null : $"{keptDb:F1} dB: {Story}";
}
