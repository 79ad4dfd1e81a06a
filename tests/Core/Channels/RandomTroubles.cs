namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Draws foreign, copied, delayed, filtered, intermittent and broken channels.</summary>
internal sealed class RandomTroubles(Random random, Speech speech, int length)
{
    /// <summary>Evenly on a logarithmic scale.</summary>
    public static double Between(Random random, double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    public Channel Levelled(Channel channel) => channel.Gain((random.Next(3) == 0 ? 20 : 3) * (2 * random.NextDouble() - 1));

    /// <summary>A microphone in trouble, or what takes its place: a foreign channel, or a copy of the original.</summary>
    public Channel Trouble(Channel spare, Channel original) => random.Next(6) switch
    {
        0 => Foreign().At(spare.Rms * Between(0.003, 3)),
        1 => Copied(original with { Story = $"copy of {original.Story}" }),
        2 => spare.Late(Between(2, 40) * (2 * random.Next(2) - 1)),
        3 => Filtered(spare),
        4 => Intermittent(spare),
        _ => Broken(spare),
    };

    private Channel Foreign() => random.Next(7) switch
    {
        0 => Channel.Hiss(length, random),
        1 => Channel.Tone(length, Between(100, 4000)),
        2 => Channel.Hum(length, random),
        3 => Channel.Timecode(length, random),
        4 => Channel.Clicks(length, random.Next(6000, 12_000)),
        5 => Channel.Music(length, random) with { Story = "feed of music" },
        _ => new([.. Enumerable.Reverse(speech.Of(random.Next(3), (double)length / Channel.Rate))], null, "feed of speech"),
    };

    private Channel Copied(Channel copy) => random.Next(4) switch
    {
        0 => copy,
        1 => copy.Plus(Channel.Hiss(length, random), -Between(10, 60)),
        2 => copy.Late(Between(1, 40)),
        _ => Filtered(copy),
    };

    private double Between(double low, double high) => Between(random, low, high);

    private Channel Filtered(Channel channel) => random.Next(4) switch
    {
        0 => channel.Low(Between(400, 3000)),
        1 => channel.High(Between(150, 1500)),
        2 => channel.High(300).Low(3400),
        _ => channel.Flipped(),
    };

    private Channel Intermittent(Channel channel)
    {
        double rms = channel.Rms, loudness = Between(1, 20);
        float[] rustle = Channel.Hiss(length, random).High(200).Low(Between(1000, 6000)).At(rms * Between(0.5, 3)).Samples;
        return random.Next(4) switch
        {
            0 => channel.During("dropouts", Channel.Stretches(length, Between(10, 800), 0.1, random), _ => 0),
            1 => channel.During("crackle", Channel.Stretches(length, Between(1, 20), Between(0.005, 0.08), random),
                _ => rms * loudness * (2 * random.NextDouble() - 1)),
            2 => channel.During("rustle", Channel.Stretches(length, Between(100, 800), 0.2, random), n => channel.Samples[n] + rustle[n]),
            _ => channel.During("fades to hiss", Channel.Stretches(length, Between(100, 1500), 0.2, random), n => rustle[n] / 300),
        };
    }

    private Channel Broken(Channel channel)
    {
        int from = random.Next(length / 4, length * 3 / 4);
        bool[] later = [.. Enumerable.Range(0, length).Select(n => n >= from)];
        float[] other = Foreign().At(channel.Rms * Between(0.003, 1)).Samples;
        return random.Next(5) switch
        {
            0 => channel.Clipped(Between(0.3, 2)),
            1 => channel.Plus(Channel.Hiss(length, random), 10 - Between(5, 25)),
            2 => channel.Plus(Channel.Hum(length, random), 15 - Between(5, 25)),
            3 => channel.During("dies", later, _ => 0),
            _ => channel.During("is replugged", later, n => other[n]),
        };
    }
}
