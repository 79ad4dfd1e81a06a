using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;
using ArrayVoice.Tests.Core.Channels;
using static ArrayVoice.Tests.Core.Tables;

namespace ArrayVoice.Tests.Core;

/// <summary>What Auto chooses, and the change from one rig to the other.</summary>
public class RigTests
{
    private static readonly Take Table = Three.AsTake();

    private static readonly Lazy<Take> Square = new(() => Take.Record(
        new Scene(Rate, new Room(new(5, 6, 3), 0.4), Capsule.Circle(4, 0.08),
        [
            new Talker(SyntheticSpeech.Of(0, 2), Place.At(30, 0.6)),
            new Talker(SyntheticSpeech.Of(1, 2), Place.At(-120, 1)) { StartSeconds = 2 },
        ])
        { Noises = [new Noise(20)], SensorSnrDb = 45 }));

    public static TheoryData<string> Arrays => [.. Troubles.Keys];

    private static Dictionary<string, Func<float[][], float[][]>> Troubles => new()
    {
        ["none"] = all => all,
        ["gains 30 dB apart"] = all => [all[0], Times(all[1], 0.1f), Times(all[2], 3), Times(all[3], 0.3f)],
        ["a quiet one with hiss"] = all => [all[0], Talk.Sum([Times(all[1], 0.05f), Signals.Noise(all[1].Length, 1, 1e-3f)])],
        ["flipped"] = all => [all[0], Times(all[1], -1)],
        ["40 ms late"] = all => [all[0], [.. new float[640], .. all[1][..^640]]],
        ["the reference 40 ms late"] = all => [[.. new float[8640], .. all[0][..^640]], [.. new float[8000], .. all[1]]],
        ["an unused input"] = all => [Signals.Noise(all[0].Length, 1, 1e-4f), all[0]],
        ["its own mix and a feed"] = all => [.. all, Talk.Sum(all), SyntheticSpeech.Of(2, (double)all[0].Length / Rate)],
        ["a feed beside it"] = all => [.. all, SyntheticSpeech.Of(2, (double)all[0].Length / Rate)],
    };

    [Theory]
    [MemberData(nameof(Arrays))]
    public void AnArrayGivesTheSameSamplesAsUnderArray(string trouble)
    {
        Take take = new(Troubles[trouble](Square.Value.Channels), Rate);
        Assert.Equal(take.Render(Settings.Default.With(Rig.Array)), take.Render(Settings.Default, out RenderSummary summary));
        Assert.Equal(Rig.Array, summary.Rig);
    }

    /// <summary>The channel that faces the talker is the highest and little in phase with the rest, and long vowels hold still.</summary>
    [Fact]
    public void UnnamedAmbisonicsInAHallGivesTheSameSamplesAsUnderArray()
    {
        Take take = Take.Shared("field/ambisonic-hall-16k/mix.wav");
        Assert.Equal(take.Render(Settings.Default.With(Rig.Array)), take.Render(Settings.Default));
    }

    [Fact]
    public void ARecorderThatIsOutOfStepIsNoSecondTalker()
    {
        float[][] all = Square.Value.Channels;
        List<ProcessorStatus> statuses = Playback.Statuses(new([all[0], [.. new float[4800], .. all[1][..^4800]]], Rate), Settings.Default);
        Assert.InRange(statuses.FindLastIndex(status => status.Rig == Rig.Close), -1, 250);
    }

    [Fact]
    public void ATableIsCloseFromItsFirstWordOnAndSaysWhoSpeaks()
    {
        List<ProcessorStatus> statuses = Playback.Statuses(Table, Settings.Default);
        int firstWord = Array.FindIndex(Three.Own[0], sample => Math.Abs(sample) > 0.01) / 160;
        int chosen = statuses.FindIndex(status => status.Rig == Rig.Close);
        Assert.InRange(Quality.Noted("Hundredths of a second", chosen - firstWord), -10, 40);
        Assert.All(statuses[chosen..], status => Assert.Equal(Rig.Close, status.Rig));
        Assert.All(Three.Turns[..2], turn => Assert.Equal(1 << turn.Person, statuses[(turn.Start / 160)..(turn.End / 160)]
            .Where(status => status.Speaking != 0).CountBy(status => status.Speaking).MaxBy(entry => entry.Value).Key));
    }

    [Fact]
    public void TwoOnOneMicrophoneBesideAThirdAreClose()
    {
        Talker[] talkers =
        [
            new(SyntheticSpeech.Of(0, 2), new(-0.3f, 0.3f, 0)) { StartSeconds = 0.5 },
            new(SyntheticSpeech.Of(1, 2), new(1.5f, 0.2f, 0)) { StartSeconds = 2.6 },
            new(SyntheticSpeech.Of(2, 2), new(-0.3f, -0.3f, 0)) { StartSeconds = 4.7 },
        ];
        Capsule[] microphones = Capsule.Omnis([default, new(1.3f, 0.2f, 0)]);
        SimulatedTake scene = Simulator.Record(
            new Scene(Rate, new Room(new(6, 7, 3), 0.4), microphones, talkers) { Noises = [new Noise(25)] });
        float[] voice = new Take(scene.Mix, Rate).Render(Settings.Default, out RenderSummary summary);
        Assert.Equal(Rig.Close, summary.Rig);
        Assert.All([0, 1, 2], talker => Assert.InRange(Quality.KeptDb(scene.Talkers[talker][talker % 2], voice), -2.5, 0.5));
    }

    [Fact]
    public void ARecordersStereoMixBesideTheMicrophonesIsLeftOut()
    {
        float[] Panned(int side) => Talk.Sum([.. Table.Channels.Select((channel, m) => Times(channel, 1 + 0.3f * side * (m - 1)))]);
        Take take = Table with { Channels = [Panned(-1), Panned(1), .. Table.Channels] };
        float[] voice = take.Render(Settings.Default, out RenderSummary summary);
        Assert.Equal(Rig.Close, summary.Rig);
        Assert.Equal(default(MicrophoneFaults).With(0, MicrophoneFault.Doubled).With(1, MicrophoneFault.Doubled), summary.Faults);
        Assert.All(Three.Own, own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own, voice)), -1.5, 1.5));
    }

    /// <summary>Each microphone stands together with the two mixes while its talker speaks, as three of an array would.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(16)]
    public void TwoPeopleBeforeTheirStereoMixAreBothHeard(int table)
    {
        Talk talk = RandomTable.Table(table, Sweep.SpeechOf(table));
        float[] Panned(float first) => Talk.Sum([Times(talk.Channels[0], first), talk.Channels[1]]);
        float[] voice = new Take([.. talk.Channels, Panned(1.3f), Panned(0.7f)], Rate).Render(Settings.Default);
        Assert.InRange(Quality.Noted("Kept, dB", talk.LeastKeptDb(voice)), -3, 3);
    }

    [Fact]
    public void AMixThatIsRepluggedToAMicrophoneIsHeardAgain()
    {
        float[][] before = [Talk.Sum(Table.Channels[1..]), .. Table.Channels[1..]];
        Take take = Joined(before, Table.Channels);
        float[] voice = take.Render(Settings.Default, out RenderSummary summary);
        Assert.Contains(summary.TimedFaults, entry => entry is { Microphone: 0, Fault: MicrophoneFault.Doubled });
        Assert.InRange(Quality.Noted("Kept, dB", Three.LeastKeptDb(voice[Table.Length..])), -3, 1);
    }

    [Fact]
    public void PositionsManualSteeringAndThePapersModesMeanArray()
    {
        Take take = Table.First(2);
        Settings[] all = [Settings.Default.With(ArrayKind.Line), Settings.Default.With(new Direction(0)), Close.With(FilterMode.Smooth)];
        Assert.All(all, settings => Assert.Equal(take.Render(settings.With(Rig.Array)), take.Render(settings)));
    }

    [Fact]
    public void AnArraysOneStemIsOnTheReferencesChannel()
    {
        Settings settings = Modes.OnLine(FilterMode.Adaptive).With(ParameterId.Reference, 2);
        float[] silence = new float[Modes.Line.Length];
        Assert.Equal([silence, silence, Modes.Line.Render(settings), silence], Modes.Line.RenderStems(settings));
    }

    [Fact]
    public void AnArrayDoesWithoutAMutedMicrophone()
    {
        Take without = Modes.Line.Copy();
        Array.Clear(without.Channels[1]);
        Settings settings = Modes.OnLine(FilterMode.Adaptive).With(ParameterId.Microphones, "4");
        Assert.Equal(without.Render(settings), Modes.Line.Render(settings.With(ChannelLabels.None.WithMute(1, true))));
    }

    [Fact]
    public void TheVoiceGoesOnThroughAChangeOfRigEitherWay()
    {
        (_, int start, int end) = Three.Turns[0];
        int[] changes = [start + Rate * 3 / 4, start + Rate * 3 / 2];
        float[] played = Playback.Run(Table.First(3), Close,
            (changes[0], processor => processor.SetPlain(ParameterId.Rig, (int)Rig.Array)),
            (changes[1], processor => processor.SetPlain(ParameterId.Rig, (int)Rig.Close)));
        float[] target = Modes.Delayed(Table.Target);
        Assert.All(changes, change => Assert.InRange(
            Quality.Noted("Kept, dB", Quality.KeptDb(target.AsSpan(change, Rate / 3), played.AsSpan(change, Rate / 3))), -4, 1));
    }

    private static float[] Times(float[] channel, float gain) => [.. channel.Select(sample => sample * gain)];
}
