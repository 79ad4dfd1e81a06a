using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;
using ArrayVoice.Tests.Core.Channels;
using static ArrayVoice.Tests.Core.Tables;

namespace ArrayVoice.Tests.Core;

/// <summary>Close microphones in trouble, with the default settings.</summary>
public class TroubledTableTests
{
    private static readonly Take Table = Three.AsTake();

    [Theory]
    [InlineData(true, 0)]
    [InlineData(true, 3)]
    [InlineData(false, 0)]
    [InlineData(false, 3)]
    public void MusicOrAClickBesideTheMicrophonesIsLeftOutAndNamed(bool isMusic, int place)
    {
        Channel foreign = (isMusic ? Channel.Music(Table.Length, new(1)) : Channel.Clicks(Table.Length, Rate / 2)).At(0.02);
        Take take = Table with { Channels = [.. Table.Channels[..place], foreign.Samples, .. Table.Channels[place..]] };
        float[] voice = take.Render(Settings.Default, out RenderSummary summary);
        Assert.Equal((Rig.Close, default(MicrophoneFaults).With(place, MicrophoneFault.Unrelated)), (summary.Rig, summary.Faults));
        Assert.InRange(Quality.Noted("STOI", Quality.Of(Table, voice).Stoi), 0.96, 1);
    }

    [Fact]
    public void ARustleWhileAnotherSpeaksIsShutOutAndNamed()
    {
        (_, int start, int end) = Three.Turns[3];
        bool[] when = [.. Enumerable.Range(0, Table.Length).Select(n => n > start + Rate / 2 && n < end && n % (Rate / 2) < Rate / 3)];
        float[] rustle = Channel.Hiss(Table.Length, new(1)).High(200).Low(3000).At(0.05).Samples, own = Table.Channels[1];
        Take take = Table.Copy();
        take.Channels[1] = new Channel(own, null, "").During("rustle", when, n => own[n] + rustle[n]).Samples;
        float[] voice = take.Render(Settings.Default, out RenderSummary summary);
        Assert.InRange(Quality.Noted("SI-SDR, dB", Quality.Of(Table, voice, (end - Rate)..end).SiSdrDb), 10, 60);
        Assert.Contains(summary.TimedFaults, entry => entry is { Microphone: 1, Fault: MicrophoneFault.Noisy });
    }

    [Theory]
    [InlineData("four-laughter-16k")]
    [InlineData("line4-angry-16k")]
    [InlineData("pair-child-16k")]
    public void ALaughOrAShoutIsNoRustle(string scene)
    {
        Talk talk = TableOf(scene);
        float[] output = talk.AsTake().Render(Settings.Default, out RenderSummary summary);
        Assert.Empty(summary.TimedFaults);
        Assert.All(talk.Own, own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own, output)), -1, 1));
    }

    /// <summary>The array's stages wait out the first talker's silence as a gap, and so know nothing of the second talker.</summary>
    [Theory]
    [InlineData("four-laughter-16k")]
    [InlineData("line4-angry-16k")]
    [InlineData("pair-child-16k")]
    public void OnACallAGuestWhoseChannelHasOnlyHissedIsHeard(string scene)
    {
        Talk talk = TableOf(scene);
        Take call = new([.. talk.Own.Select((own, m) => Talk.Sum([own, Signals.Noise(own.Length, m, 3e-4f)]))], Rate);
        float[] voice = call.Render(Settings.Default);
        Assert.All(talk.Own, own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(own, voice)), -1.5, 0.5));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-10f)]
    public void OnACallNobodyIsAtFaultForBeingSilentUntilTheySpeak(float residue)
    {
        Talk talk = Of(4).Record();
        Take call = new([.. talk.Own.Select((own, m) => Talk.Sum([own, Signals.Noise(own.Length, m, residue)]))], Rate);
        float[] voice = call.Render(Settings.Default, out RenderSummary summary);
        Assert.Empty(summary.TimedFaults);
        Assert.InRange(Quality.Noted("Kept, dB", talk.LeastKeptDb(voice)), -1.5, 0.5);
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(12, 0)]
    [InlineData(4, 0.05)]
    public void BehindGatesEveryTurnIsKept(int table, double shutGain)
    {
        Talk talk = RandomTable.Table(table, Speech.Synthetic);
        Channel[] gated = [.. talk.Channels.Select((samples, m) =>
            new Channel(samples, null, "").Gated(0.15 * Math.Sqrt(Samples.Power(talk.Own[m]) * talk.Own.Length), shutGain))];
        float[] voice = new Take([.. gated.Select(channel => channel.Samples)], Rate).Render(Settings.Default);
        Assert.All(talk.Turns, turn => Assert.InRange(Quality.Noted(
            "Kept, dB", Quality.KeptDb(talk.Own[turn.Person].AsSpan(turn.Start..turn.End), voice.AsSpan(turn.Start..turn.End))), -3, 1));
    }

    [Fact]
    public void ACopyWithAHissTakesOverWhenItsOriginalFallsSilent()
    {
        float[] own = Table.Channels[0], copy = new Channel(own, null, "").Plus(Channel.Hiss(Table.Length, new(1)), -30).Samples;
        (_, int start, int end) = Three.Turns[3];
        Take take = (Table with { Channels = [copy, .. Table.Channels] }).Damaged(1, Damage.Silence, Three.Turns[1].End..);
        Assert.InRange(Quality.KeptDb(Three.Own[0].AsSpan(start..end), take.Render(Close).AsSpan(start..end)), -1, 1);
    }

    [Fact]
    public void ACutToAFarQuieterClipInMidSpeechLosesNobody()
    {
        int cut = Three.Turns[1].Start + Rate / 4;
        float[] Joined(float[] samples) => [.. samples, .. samples[cut..].Select(sample => sample * 0.03f)];
        float[] voice = Table.Map(Joined).Render(Settings.Default)[Table.Length..];
        Assert.All(
            Three.Own, own => Assert.InRange(Quality.Noted("Kept, dB", Quality.KeptDb(Joined(own).AsSpan(Table.Length), voice)), -3, 1));
    }

    [Fact]
    public void AMicrophoneThatIsTurnedFarDownIsHeardAgain()
    {
        Talk talk = Of(2).Record();
        (_, int start, int end) = talk.Turns[5];
        Array.ForEach([talk.Channels[1], talk.Own[1]], samples => Samples.Scale(samples.AsSpan(talk.Turns[1].End..), 0.02));
        Assert.InRange(Quality.KeptDb(talk.Own[1].AsSpan(start..end), talk.AsTake().Render(Close).AsSpan(start..end)), -3, 3);
    }

    [Fact]
    public void AMicrophoneThatFadesWhileIdleNeverLeads()
    {
        (_, int start, int end) = Three.Turns[0];
        Take take = Table.Copy();
        for (int from = start + Rate / 2; from < end; from += Rate / 3)
        {
            Samples.Scale(take.Channels[2].AsSpan(from, Rate / 6), 0.02);
        }

        List<ProcessorStatus> statuses = Playback.Statuses(take, Settings.Default);
        Assert.DoesNotContain(statuses[..(Three.Turns[2].Start / 160)], status => (status.Speaking & 4) != 0);
    }

    // Three people with the voice of a field scene.
    private static Talk TableOf(string scene)
    {
        float[] voice = Take.Shared($"field/{scene}/early.wav").Channels[0];
        return new Seating(3, (person, seconds) => Samples.Loop(voice, person * voice.Length / 3, (int)(seconds * Rate))).Record();
    }
}
