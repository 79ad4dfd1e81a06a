using System.Collections.Concurrent;
using ArrayVoice.Lab;
using static ArrayVoice.Tests.Core.Channels.RandomTroubles;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Healthy microphones of an array among channels in trouble, all from a seed.</summary>
internal sealed class RandomTrack
{
    public const int TracksInARoom = 12;

    private const int Microphones = 5;
    private const double Seconds = 7;

    private static readonly ConcurrentDictionary<(int, Speech), Lazy<Channel[]>> Rooms = [];

    public RandomTrack(int seed, Speech speech)
    {
        Random random = new(seed);
        Channel[] room = [.. Room(seed / TracksInARoom, speech)];
        random.Shuffle(room);
        RandomTroubles draw = new(random, speech, room[0].Samples.Length);
        int healthy = random.Next(1, 4), troubled = random.Next(1, 4);
        Channel[] sound = [.. room[..healthy].Select(draw.Levelled)];
        IEnumerable<Channel> spares = Enumerable.Range(healthy, troubled).Select(m => room[Math.Min(m, Microphones - 1)]);
        Channel[] channels = [.. sound, .. spares.Select(spare => draw.Levelled(draw.Trouble(spare, room[0])))];
        random.Shuffle(channels);

        // Nothing in the sound tells a voice on a feed from one at a lone microphone, so the user has to choose.
        bool isFeedFirst = channels[0].Story.StartsWith("feed", StringComparison.Ordinal);
        Track = new(channels, sound, isFeedFirst && healthy < 3 ? Array.IndexOf(channels, sound[0]) : 0);
    }

    public Track Track { get; }

    /// <summary>Five microphones, each with its early speech.</summary>
    public static Channel[] Room(int seed, Speech speech) => Rooms.GetOrAdd((seed, speech), _ => new(() =>
    {
        Random random = new(seed);
        double start = random.Next(3) * 0.4, radius = random.Next(6) == 0 ? Between(random, 0.2, 0.8) : Between(random, 0.02, 0.1);
        Talker talker =
            new(speech.Of(seed % 3, Seconds - start), Place.At(random.Next(360), Between(random, 1, 2.2))) { StartSeconds = start };
        Room room = new(new(7, 6, 3), Between(random, 0.2, 0.7));
        double snrDb = Between(random, 8, 30);
        Noise noise = new(snrDb, seed % 2 == 0 ? speech.Babble() : null);
        Capsule[] capsules = Capsule.Circle(Microphones, radius);
        SimulatedTake take =
            Simulator.Record(new(Channel.Rate, room, capsules, [talker]) { Noises = [noise], SensorSnrDb = 45, Seed = seed });
        return [.. capsules.Select((capsule, m) =>
        {
            // The simulator gives the early speech of its first microphone only, at a scale that the image reveals.
            SimulatedTake first =
                Simulator.Record(new(Channel.Rate, room, [capsule, .. capsules.Except([capsule])], [talker]) { Seed = seed });
            Samples.Scale(first.Early, Math.Sqrt(Samples.Power(take.Talkers[0][m]) / Samples.Power(first.Talkers[0][0])));
            return new Channel(take.Mix[m], first.Early, $"microphone {m + 1}");
        })];
    })).Value;
}
