using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;
using static ArrayVoice.Tests.Core.Tables;

namespace ArrayVoice.Tests.Core;

/// <summary>The sound of the mix and the stems, with one microphone for each person.</summary>
public class TableTests
{
    private static readonly Take Table = Three.AsTake();

    /// <summary>With PESQ_PYTHON set, it also notes PESQ: these are the manual's figures.</summary>
    [Theory]
    [InlineData(2, false)]
    [InlineData(4, false)]
    [InlineData(4, true)]
    [InlineData(8, false)]
    public void TheMixBeatsAnAutomixerAndKeepsEveryone(int people, bool wearLavaliers)
    {
        Seating seating = Of(people) with { Turns = Math.Max(people - 1, 6), GainsApartDb = 20, HasSilentGuest = people > 2 };
        seating = wearLavaliers ? seating with { OwnMetres = 0.25, AreCardioids = false, T60Seconds = 0.6, SnrDb = 20 } : seating;
        Talk talk = seating.Record();
        Take take = talk.AsTake();
        float[] voice = take.Render(Settings.Default, out RenderSummary summary), automixed = Automix(take.Channels);
        Quality theirs = Quality.Noted("Automixer", Quality.Of(take, automixed));
        Quality.Of(take, voice).AssertAtLeast("Auto", theirs.Stoi + 0.005, theirs.SiSdrDb + 2);
        if (Environment.GetEnvironmentVariable("PESQ_PYTHON") is { Length: > 0 } python)
        {
            using PesqScorer pesq = new(python);
            Assert.True(Quality.Noted("PESQ", pesq.Measure(take.Target, voice, Rate))
                > Quality.Noted("Automixer's PESQ", pesq.Measure(take.Target, automixed, Rate)) + 0.2);
        }

        double[] keptDb = [.. talk.Turns.Select(turn => turn.Person).Distinct()
            .Select(person => Quality.KeptDb(talk.While(talk.Own[person], person, true), talk.While(voice, person, true)))];
        Assert.InRange(Quality.Noted("The quietest talker, dB", keptDb.Min()), -2, 0.5);
        Assert.Equal((Rig.Close, default, Notices.None), (summary.Rig, summary.Faults, summary.Notices));
    }

    /// <summary>In their overlap the two are equally high, and over both turns neither is the higher.</summary>
    [Fact]
    public void TwoFarFromTheirMicrophonesInNoiseAreNotTakenForOne()
    {
        Seating seating = Of(2, Speech.Recorded) with { Turns = 4, TurnSeconds = 2, AreCardioids = false, OwnMetres = 0.73, SnrDb = 15 };
        Talk talk = (seating with { T60Seconds = 0.42, GainsApartDb = -3.8 }).Record();
        Assert.InRange(Quality.Noted("Kept, dB", talk.LeastKeptDb(talk.AsTake().Render(Close))), -2, 0.5);
    }

    [Fact]
    public void UnderArrayAReferenceFarFromTheTalkerStaysAndHasNoFault()
    {
        Take take = (Of(3) with { T60Seconds = 0.2, SnrDb = 40 }).Record().AsTake();
        Settings settings = Settings.Default.With(Rig.Array).With(ParameterId.Reference, 2);
        Assert.All(Playback.Statuses(take, settings)[100..], status => Assert.Equal((2, default), (status.Reference, status.Faults[2])));
    }

    [Fact]
    public void EachStemHoldsItsOwnTalkerAndTogetherTheyAreTheVoice()
    {
        Settings settings = Close.With(ParameterId.Reduction, 40), even = settings.With(ParameterId.Level, 30);
        float[][] stems = Table.RenderStems(settings);
        Assert.InRange(Signals.AgreementDb(Table.Render(even), Talk.Sum(Table.RenderStems(even))), 100, double.PositiveInfinity);
        Assert.All(Enumerable.Range(0, 3), m =>
        {
            double bleedDownDb =
                Signals.LevelDb(Three.While(Table.Channels[m], m, false)) - Signals.LevelDb(Three.While(stems[m], m, false));
            Assert.InRange(Quality.Noted("Bleed down, dB", bleedDownDb), 20, 80);
            Assert.InRange(Quality.Noted("Agreement, dB", Signals.AgreementDb(Three.Own[m], stems[m])), 14, 60);
        });
    }

    [Fact]
    public void WithoutAnySpectralGainTheBleedIsStillCancelled()
    {
        Range lastTurn = (Three.Turns[3].Start + Rate / 2)..Three.Turns[3].End;
        float[] stem = Table.RenderStems(Close.With(ParameterId.Reduction, 0))[1];
        double cancelledDb = Signals.LevelDb(Table.Channels[1].AsSpan(lastTurn)) - Signals.LevelDb(stem.AsSpan(lastTurn));
        Assert.InRange(Quality.Noted("Cancelled, dB", cancelledDb), 2, 40);
    }

    [Fact]
    public void ATalkersFirstSyllableStays()
    {
        float[] voice = Table.Render(Close);
        Assert.All(Three.Own, own =>
        {
            float peak = own.Max(Math.Abs);
            int start = Array.FindIndex(own, sample => Math.Abs(sample) > peak / 10);
            Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own.AsSpan(start, Rate / 10), voice.AsSpan(start, Rate / 10))), -2, 1);
        });
    }

    [Fact]
    public void AHumOnTheFirstMicrophoneDoesNotCostItsFirstSyllable()
    {
        Take take = Table.Copy();
        Samples.Add(take.Channels[0], [.. Enumerable.Range(0, take.Length).Select(n => 0.006f * MathF.Sin(MathF.Tau * 100 * n / Rate))]);
        for (int m = 1; m < 3; m++)
        {
            // Rooms of their own, so that only the voice ties the microphones together.
            Samples.Add(take.Channels[m], Samples.Loop(Table.Channels[m][..(Rate / 2)], m * Rate / 7, take.Length), 3);
        }

        Range syllable = Three.Turns[0].Start..(Three.Turns[0].Start + Rate / 5);
        double keptDb = Quality.KeptDb(Three.Own[0].AsSpan(syllable), take.Render(Settings.Default).AsSpan(syllable));
        Assert.InRange(Quality.Noted("Kept, dB", keptDb), -3, 1);
    }

    [Theory]
    [InlineData(0.3, false)]
    [InlineData(0.1, true)]
    public void AtANoisyTableEveryoneIsHeard(double ownMetres, bool hasSilentGuest)
    {
        Seating noisy = Of(3) with { AreCardioids = false, T60Seconds = 0.7, SnrDb = 8 };
        Talk talk = (noisy with { OwnMetres = ownMetres, HasSilentGuest = hasSilentGuest }).Record();
        float[] voice = talk.AsTake().Render(Settings.Default);
        Assert.All(
            talk.Own[(hasSilentGuest ? 1 : 0)..], own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own, voice)), -1.5, 1));
    }

    [Fact]
    public void TheRoomToneIsTheSameBeforeAndAfterTheTalk()
    {
        float[] voice = Table.Render(Close.With(ParameterId.Reduction, 12));
        Assert.InRange(Signals.LevelDb(voice.AsSpan(Rate / 4, Rate / 3)) - Signals.LevelDb(voice.AsSpan(^(Rate / 2)..)), -2, 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3e-4f)]
    public void OnACallEveryoneIsHeard(float hiss)
    {
        Take call = new([.. Three.Own.Select((own, m) => Talk.Sum([own, Signals.Noise(own.Length, m, hiss)]))], Rate);
        float[] voice = call.Render(Settings.Default, out RenderSummary summary);
        Assert.Equal(Rig.Close, summary.Rig);
        Assert.All(Three.Own, own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own, voice)), -1.5, 0.5));
    }

    [Fact]
    public void TypingAtOneMicrophoneInAPauseGoes()
    {
        Take take = Table.Copy();
        Range pause = ^(Rate * 3 / 4)..;
        float[] click = [.. Signals.Noise(400, 1, 0.1f).Select((sample, n) => sample * MathF.Exp(-n / 60f))];
        for (int start = pause.Start.GetOffset(take.Length); start + click.Length < take.Length; start += Rate / 7)
        {
            Samples.Add(take.Channels[1].AsSpan(start, click.Length), click);
        }

        double downDb = Signals.LevelDb(take.Channels[1].AsSpan(pause)) - Signals.LevelDb(take.Render(Close).AsSpan(pause));
        Assert.InRange(Quality.Noted("Down, dB", downDb), 12, 60);
    }

    [Fact]
    public void AFanAtOneMicrophoneChangesNobodysLevel()
    {
        Talk talk = Of(3).Record();
        Samples.Add(talk.Channels[1], Signals.Noise(talk.Channels[1].Length, 1, 0.004f));
        float[] voice = talk.AsTake().Render(Settings.Default);
        Assert.All(talk.Own, own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own, voice)), -2, 1));
    }

    [Fact]
    public void ACopyAndAnUnusedInputAreLeftOutAndNamed()
    {
        Take wider = Table with { Channels = [Table.Channels[0], new float[Table.Length], .. Table.Channels] };
        float[] voice = wider.Render(Close, out RenderSummary summary);
        Assert.Equal(default(MicrophoneFaults).With(1, MicrophoneFault.Dead).With(2, MicrophoneFault.Doubled), summary.Faults);
        Assert.InRange(Quality.Of(Table, voice).SiSdrDb - Quality.Of(Table, Table.Render(Close)).SiSdrDb, -1, 1);
    }

    [Fact]
    public void AMutedTalkerIsGoneFromEveryMicrophone()
    {
        Settings muted = Close.With(ChannelLabels.None.WithMute(1, true));
        float[] voice = Table.Render(muted, out RenderSummary summary);
        Assert.InRange(Signals.LevelDb(Three.While(voice, 1, true)) - Signals.LevelDb(Three.While(Three.Own[1], 1, true)), -90, -35);
        Assert.InRange(Quality.KeptDb(Three.Own[2], voice), -1.5, 0.5);
        Assert.Equal(MicrophoneFault.Muted, summary.Faults[1]);
        Assert.All(Table.RenderStems(muted.With(ParameterId.Mix, 50))[1], sample => Assert.Equal(0, sample));
    }

    [Fact]
    public void AMuteStaysWithItsChannelUnderAnotherMap()
    {
        Settings settings = Close.With(ChannelLabels.None.WithMute(0, true)).With(new ArraySetup(channelMap: [2, 1, 0]));
        Assert.Equal([true, true, false], Table.First(2).RenderStems(settings).Select(stem => stem.Any(sample => sample != 0)));
    }

    [Fact]
    public void MixAndMonitorWorkOnAllMicrophones()
    {
        Take take = Table.First(4);
        float[] all = Talk.Sum(take.Channels), removed = take.Render(Close.With(ParameterId.Monitor, 1));
        Assert.InRange(Signals.AgreementDb(all, take.Render(Close.With(ParameterId.Mix, 0))), 100, double.PositiveInfinity);
        Assert.InRange(Signals.AgreementDb(all, Talk.Sum([take.Render(Close), removed])), 100, double.PositiveInfinity);
        Assert.Equal(take.Channels, take.RenderStems(Close.With(ParameterId.Mix, 0)));
        Assert.Equal(take.Channels, take.RenderStems(Close.With(ParameterId.Bypass, 1)));
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(1e30f)]
    public void ABurstOfDamagedDataPasses(float damage)
    {
        Take take = Table.Copy();
        take.Channels[1].AsSpan(Rate, 400).Fill(damage);
        float[] voice = take.Render(Close);
        Range later = (3 * Rate)..;
        Assert.DoesNotContain(voice, sample => !float.IsFinite(sample));
        Assert.InRange(Quality.Of(Table, voice, later).SiSdrDb - Quality.Of(Table, Table.Render(Close), later).SiSdrDb, -2, 2);
    }
}
