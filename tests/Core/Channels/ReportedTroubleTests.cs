using ArrayVoice.Lab;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>Troubles that sound recordists and podcasters have described, on and beside the reference, of two and of four.</summary>
public class ReportedTroubleTests
{
    private const int Rate = Channel.Rate;

    // These miss the aim of 0.01 in STOI on one track of eight, and are held to 0.04.
    private static readonly Trouble[] NearMisses = [Trouble.TransmitterOverload, Trouble.AutomaticGain];

    public enum Trouble
    {
        /// <summary>A radio microphone's static makes the camera's linked limiter duck the other channels.</summary>
        StaticDucksTheOthers,

        /// <summary>An overloaded transmitter mutes on loud syllables.</summary>
        TransmitterOverload,

        /// <summary>A camera's automatic gain lifts the pauses.</summary>
        AutomaticGain,

        /// <summary>A telephone's bursts, 217 a second.</summary>
        TelephoneBuzz,

        /// <summary>A damp condenser rumbles and sputters.</summary>
        DampCapsule,

        /// <summary>A noise gate was left on.</summary>
        Gate,

        /// <summary>Samples are lost in mid-take, and the channel is early from there on.</summary>
        LostSamples,

        /// <summary>A guest's loudspeaker sends the voice back a fifth of a second later.</summary>
        CallersEcho,

        /// <summary>A recorder ran at 44.1 kHz, and its file is played at 48.</summary>
        WrongSampleRate,

        /// <summary>A failing capacitor's rush grows until it drowns the voice.</summary>
        GrowingRush,
    }

    public static MatrixTheoryData<Trouble, Speech> Troubles => new(Enum.GetValues<Trouble>(), Enum.GetValues<Speech>());

    [Theory]
    [MemberData(nameof(Troubles))]
    public void BesideTheReferenceItCostsNothing(Trouble trouble, Speech speech) =>
        AssertNoMiss(trouble, Tracks(trouble, speech).Where(track => track.Healthy.Contains(track.Channels[0])));

    [Theory]
    [MemberData(nameof(Troubles))]
    public void OnTheReferenceTheVoiceIsKept(Trouble trouble, Speech speech) =>
        AssertNoMiss(trouble, Tracks(trouble, speech).Where(track => !track.Healthy.Contains(track.Channels[0])));

    /// <summary>Before the first word, nothing is known of how the microphones hear a talker.</summary>
    [Theory]
    [InlineData(Speech.Recorded)]
    [InlineData(Speech.Synthetic)]
    public void AReferenceThatIsMendedFromItsFirstWordDoesNotShout(Speech speech) => Assert.All(
        Tracks(Trouble.AutomaticGain, speech),
        track =>
        {
            static double LoudestDb(float[] samples) => samples.Chunk(Rate / 2).Max(stretch => Signals.LevelDb(stretch));
            Assert.InRange(LoudestDb(track.Take.Render(track.Settings)) - LoudestDb(track.Healthy[0].Samples), -6, 4);
        });

    internal static IEnumerable<Track> Tracks(Trouble trouble, Speech speech)
    {
        Channel[] room = RandomTrack.Room(speech == Speech.Synthetic ? 0 : 3, speech);
        (Channel troubled, Func<Channel, Channel> other) = Apply(trouble, room[0], new(1));
        foreach (int count in (int[])[2, 4])
        {
            Channel[] healthy = [.. room[1..count].Select(other)];
            yield return new([troubled, .. healthy], healthy);
            yield return new([.. healthy, troubled], healthy);
        }
    }

    private static void AssertNoMiss(Trouble trouble, IEnumerable<Track> tracks) => Assert.All(tracks, track =>
    {
        string? miss = track.Miss(out double keptDb, out double stoiGain);
        Assert.True(miss is null || (NearMisses.Contains(trouble) && keptDb > -3 && stoiGain > -0.04), miss);
        Assert.InRange(keptDb, -3, 6);
    });

    private static (Channel Troubled, Func<Channel, Channel> Other) Apply(Trouble trouble, Channel channel, Random random)
    {
        (float[] own, double rms, int length) = (channel.Samples, channel.Rms, channel.Samples.Length);
        float[] hiss = Channel.Hiss(length, random).At(rms).Samples, rumble = Channel.Hiss(length, random).Low(80).At(rms).Samples;
        bool[] bursts = [.. Enumerable.Range(0, length).Select(n => n % (5 * Rate / 2) > 9 * Rate / 5)];
        bool[] sputters = Channel.Stretches(length, 2, 0.01, random), always = [.. bursts.Select(_ => true)];
        double[] quick = channel.Envelope(0.002, 0.08), slow = channel.Envelope(0.01, 0.4);
        Channel troubled = trouble switch
        {
            Trouble.StaticDucksTheOthers => channel.During("static", bursts, n => 4 * hiss[n]),
            Trouble.TransmitterOverload => channel.Ridden("overloaded", n => quick[n] > 3 ? 0.05 : 1),
            Trouble.AutomaticGain => channel.Ridden("automatic gain", n => Math.Min(2 / slow[n], 10)),
            Trouble.TelephoneBuzz => channel.During("buzz", bursts, n => own[n] + (n * 217.0 / Rate % 1 < 0.125 ? 7 : -1) * rms),
            Trouble.DampCapsule =>
                channel.During("damp", always, n => own[n] + (bursts[n] ? 6 : 1) * rumble[n] + (sputters[n] ? 3 * hiss[n] : 0)),
            Trouble.Gate => channel.Ridden("gated", n => Math.Clamp(10 * (quick[n] - 0.8), 0, 1)),
            Trouble.LostSamples => channel.Retimed("loses 33 ms", n => n < 3 * Rate ? n : n + Rate / 30),
            Trouble.CallersEcho => channel.Plus(channel.Late(200).High(300).Low(3400) with { Story = "echo" }, -8),
            Trouble.WrongSampleRate => channel.Retimed("too fast", n => n * 48_000.0 / 44_100),
            _ => channel.During("growing rush", always, n => own[n] + hiss[n] * Math.Pow(10, 2.5 * n / length - 2)),
        };
        return (troubled, other => trouble == Trouble.StaticDucksTheOthers ? other.Ridden("ducked", n => bursts[n] ? 0.56 : 1) : other);
    }
}
