using System.Collections.Concurrent;
using ArrayVoice.Processor;
using static ArrayVoice.Tests.Core.Channels.RandomTroubles;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Two to four people with a microphone each, and one trouble, all from a seed. It is played with the default settings.</summary>
internal sealed class RandomTable
{
    public const int TracksAtATable = 12;

    private static readonly ConcurrentDictionary<(int, Speech), Lazy<Talk>> Talks = [];

    // Whose voice each channel has; −1 for nobody's.
    private readonly List<(int Person, Channel Channel)> channels;

    // The person whose only microphone is in trouble. Nobody can say at what level that voice should come out.
    private readonly int unlucky = -1;

    public RandomTable(int seed, Speech speech)
    {
        Random random = new(seed);
        Talk = Table(seed / TracksAtATable, speech);
        RandomTroubles draw = new(random, speech, Talk.Channels[0].Length);
        channels = [.. Talk.Channels.Select((samples, m) => (m, new Channel(samples, Talk.Own[m], $"person {m + 1}")))];
        (int person, Channel own) = channels[random.Next(channels.Count)];
        Channel troubled = draw.Levelled(draw.Trouble(own, own));
        if (troubled.Story.StartsWith(own.Story, StringComparison.Ordinal))
        {
            (channels[person], unlucky) = ((person, troubled), person);
        }
        else
        {
            channels.Insert(random.Next(channels.Count + 1), (troubled.Voice is null ? -1 : person, troubled));
        }
    }

    public Talk Talk { get; }

    public Take Take => new([.. channels.Select(entry => entry.Channel.Samples)], Channel.Rate);

    public static Talk Table(int seed, Speech speech) => Talks.GetOrAdd((seed, speech), _ => new(() =>
    {
        Random random = new(seed);
        Seating seating = Tables.Of(random.Next(2, 5), speech, firstVoice: seed) with
        {
            Turns = 4,
            TurnSeconds = 2,
            AreCardioids = random.Next(2) == 0,
            OwnMetres = Between(random, 0.08, 0.25),
            T60Seconds = Between(random, 0.25, 0.6),
            SnrDb = Between(random, 20, 40),
            GainsApartDb = 12 * random.NextDouble() - 6,
        };
        return seating.Record();
    })).Value;

    /// <summary>Null, unless a turn at a healthy microphone comes out 3 dB down.</summary>
    public string? Miss()
    {
        double keptDb = LeastKeptDb(Take.Render(Settings.Default, out RenderSummary summary));
        return keptDb > -3 ? null : $"{keptDb:F1} dB; {summary.Rig}, faults {summary.Faults.Bits:x}: {this}";
    }

    /// <summary>How much is kept of the turn that fares worst. A copy of a microphone will do as well as the microphone.</summary>
    public double LeastKeptDb(float[] output) => Talk.Turns.Where(turn => turn.Person != unlucky).Min(turn =>
        channels.Where(entry => entry.Person == turn.Person)
            .Max(entry => Quality.KeptDb(entry.Channel.Voice.AsSpan(turn.Start..turn.End), output.AsSpan(turn.Start..turn.End))));

    public override string ToString() => string.Join(" | ", channels.Select(entry => entry.Channel.Story));
}
