using ArrayVoice.Dsp;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

public class MemoryTests
{
    private static readonly Take Room = Edit.Room(1, 4).First(4);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void KeepMakesTheSecondPlayRightFromItsFirstWord(bool isReactivated)
    {
        using VoiceProcessor processor = Playback.Start(Room, Settings.Default);
        Quality first = Quality.Of(Room, Playback.Resume(processor, Room), ..Room.Rate);
        if (isReactivated)
        {
            processor.Reactivate(Room.Rate, Room.Channels.Length);
        }

        Quality.Of(
            Room, Playback.Resume(processor, Room), ..Room.Rate).AssertAtLeast($"against {first}", first.Stoi + 0.02, first.SiSdrDb + 2);
    }

    [Theory]
    [InlineData(ParameterId.Memory, "Forget")]
    [InlineData(ParameterId.Mode, "Instantaneous")]
    [InlineData(ParameterId.Learning, "Hold")]
    public void InAnyOtherCaseEachPlayIsTheSame(ParameterId id, string value)
    {
        using VoiceProcessor processor = Playback.Start(Room, Settings.Default.With(id, value));
        Assert.Equal(Playback.Resume(processor, Room), Playback.Resume(processor, Room));
    }

    [Fact]
    public void ResetPrepareRelearnAndAnotherSetUpForget()
    {
        using VoiceProcessor processor = Playback.Start(Room, Settings.Default);
        float[] cold = Playback.Resume(processor, Room);
        Action[] ways =
        [
            processor.Reset,
            () => processor.Prepare(Room.Rate, 4),
            () => Array.ForEach([48_000, Room.Rate], rate => processor.Reactivate(rate, 4)),
            () => processor.SetPlain(ParameterId.Relearn, 1),
        ];
        Assert.All(ways, forget =>
        {
            forget();
            Assert.Equal(cold, Playback.Resume(processor, Room));
        });
    }

    [Fact]
    public void HoldSavesEveryRoomAndRepeatsExactly()
    {
        Edit edit = Edit.OfThreeRooms();
        Take track = edit.Track;
        using VoiceProcessor processor = Playback.Start(track, Settings.Default);
        double learningDb = Quality.Noted("learning", edit.ScoresDb(Playback.Resume(processor, track)).Average());
        processor.SetPlain(ParameterId.Learning, 1);
        float[] bounce = Playback.Resume(processor, track);
        Assert.Equal(edit.Clips.Length - 1, processor.Status.Cuts);
        Assert.InRange(Quality.Noted("held", edit.ScoresDb(bounce).Average()), learningDb + 1, 40);
        Assert.Equal(bounce, Playback.Resume(processor, track));
        Assert.Equal(bounce, track.Render(StateFormat.Read(StateFormat.Write(processor.Save()))));
    }

    [Fact]
    public void HoldRepeatsExactlyAboveTheNetworksBandToo()
    {
        Take take = new([.. Enumerable.Range(0, 4).Select(m => Signals.Noise(48_000, m, 0.1f))], 48_000);
        using VoiceProcessor processor = Playback.Start(take, Settings.Default);
        Playback.Resume(processor, take);
        processor.SetPlain(ParameterId.Learning, 1);
        float[] bounce = Playback.Resume(processor, take);
        Assert.True(processor.Status.IsHeld);
        Assert.Equal(bounce, take.Render(processor.Save()));
    }

    [Fact]
    public void UnderHoldARoomThatTheBankLacksIsLearnedWhileItLasts()
    {
        Settings holding = Settings.Default.With(ParameterId.Learning, "Hold");
        Edit.Room(0, 4).Render(holding, out RenderSummary learned);
        Take other = Edit.Room(1, 4);
        Quality cold = Quality.Of(other, other.Render(Settings.Default), other.At(4)..);
        float[] output = other.Render(learned.Saved, out RenderSummary summary);
        Quality.Of(other, output, other.At(4)..).AssertAtLeast($"against {cold}", cold.Stoi - 0.01, cold.SiSdrDb - 1);
        Assert.Equal(StateFormat.Write(learned.Saved), StateFormat.Write(summary.Saved));
    }

    [Theory]
    [InlineData(16_000)]
    [InlineData(48_000)]
    [InlineData(192_000)]
    public void AFullBankOfAnyWidthFitsAState(int rate)
    {
        using Enhancer enhancer = new(new FrameLayout(rate), 16);
        Assert.InRange(enhancer.Adaptive.Rooms.Bank.Capacity(16), 4, RoomBank.MostRooms);
        int widest = Enumerable.Range(2, 15).MaxBy(enhancer.Export.MostLength);
        HeldModel model = new(rate, [.. Enumerable.Range(0, widest)], new float[enhancer.Export.MostLength(widest)]);
        Settings reopened = StateFormat.Read(StateFormat.Write(Settings.Default.With(ParameterId.Learning, "Hold").WithModel(model)));
        Assert.Equal(model.Values.Length, reopened.Model!.Values.Length);
    }
}
