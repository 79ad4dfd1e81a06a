namespace ArrayVoice.Tests.Plugin;

public sealed unsafe class BusTests
{
    private static readonly float[][] Input = Takes.Talker(5, seconds: 0.5);

    [Fact]
    public void SixteenChannelsEachWayAndAnInactiveStereoInputAreAnnounced()
    {
        using Track track = new();
        Assert.Equal([16, 2], track.Plugin.Widths(BusDirection.Input));
        Assert.Equal([16], track.Plugin.Widths(BusDirection.Output));
        BusInfo bus;
        track.Plugin.Component->Vtbl->GetBusInfo(track.Plugin.Component, MediaType.Audio, BusDirection.Input, 1, &bus);
        Assert.Equal((BusType.Auxiliary, 0u), (bus.BusType, bus.Flags));
    }

    /// <summary>Qtractor and Carla do so, with silence on the spare inputs.</summary>
    [Fact]
    public void AHostThatArrangesNothingHasTheVoiceOnBothSides()
    {
        using Track track = new();
        track.Plugin.Start(Takes.RateHz, 512);
        float[] voice = Track.Render(Input[..2]), silence = new float[voice.Length];
        float[][] output = track.Play([.. Input[..2], .. Enumerable.Repeat(silence, 14)]);
        Assert.Equal([voice, voice, .. Enumerable.Repeat(silence, 14)], output);
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(2, 1000)]
    [InlineData(16, 1)]
    [InlineData(16, 1000)]
    public void TheAuxiliaryInputFollowsTheTracksChannels(int mainWidth, int blockSamples)
    {
        int fed = Math.Min(mainWidth, 2);
        float[][] main = [.. Input[..fed], .. Enumerable.Repeat(new float[Input[0].Length], mainWidth - fed)];
        using Track track = new();
        IComponent* component = track.Plugin.Component;
        track.Auxiliary = Input[fed..(fed + 2)];
        Assert.Equal(Track.Render(Input[..fed]), track.Start(mainWidth).Set("Memory=Forget").Play(main, blockSamples)[0]);

        Assert.Equal(Result.Ok, component->Vtbl->ActivateBus(component, MediaType.Audio, BusDirection.Input, 1, 1));
        Assert.Equal(Track.Render(Input[..(fed + 2)]), track.Start(mainWidth).Play(main, blockSamples)[0]);
    }

    /// <summary>Carla activates every bus.</summary>
    [Fact]
    public void ASilentAuxiliaryInputTakesNothingFromAWideTrack()
    {
        float[] silence = new float[Input[0].Length];
        using Track track = new() { Auxiliary = [silence, silence] };
        track.Plugin.Component->Vtbl->ActivateBus(track.Plugin.Component, MediaType.Audio, BusDirection.Input, 1, 1);
        Assert.Equal(Track.Render(Input), track.Start(16).Play([.. Input, .. Enumerable.Repeat(silence, 11)])[0]);
    }

    /// <summary>Ardour passes 16 outputs on a mono track, and its spare inputs are stale. Any other host means what it arranges.</summary>
    [Theory]
    [InlineData(16, 1)]
    [InlineData(1, 5)]
    public void SixteenInputsForOneOutputAreAMonoTrackOnlyInArdour(int passedOutputs, int microphones)
    {
        float[] silence = new float[Input[0].Length];
        using Track track = new() { Auxiliary = [silence, silence], PassedOutputs = passedOutputs };
        track.Plugin.Component->Vtbl->ActivateBus(track.Plugin.Component, MediaType.Audio, BusDirection.Input, 1, 1);
        Assert.Equal(Track.Render(Input[..microphones]), track.Start(16).Play([.. Input, .. Enumerable.Repeat(silence, 11)])[0]);
    }

    /// <summary>Ardour always passes 16 outputs. Its panner centres the first of 4 or 5 channels, but not of 6.</summary>
    [Theory]
    [InlineData(2, 16, 2)]
    [InlineData(4, 16, 1)]
    [InlineData(5, 16, 1)]
    [InlineData(6, 16, 2)]
    [InlineData(4, 4, 2)]
    public void TheVoiceIsOnTheFirstOutputAloneWhereArdoursPannerCentresIt(int width, int passedOutputs, int voices)
    {
        using Track track = new() { PassedOutputs = passedOutputs };
        float[] voice = Track.Render(Input[..2]);
        float[][] output = track.Start(2, width).Play(Input[..2]);
        Assert.All(output, (channel, index) => Assert.Equal(index < voices ? voice : new float[voice.Length], channel));
    }

    [Theory]
    [InlineData(0xF0_0000UL, "Bypass=off")]
    [InlineData(0xF0_0000UL, "Bypass=on")]
    [InlineData(0x3_FFC0_00F0_0000UL, "Bypass=off")]
    [InlineData(0xF_FFFF_FFFFUL, "Bypass=off")]
    public void AnAmbisonicOutputHasTheVoiceInWAlone(ulong outputs, string setting)
    {
        using Track track = new();
        ulong inputs = 0xF0_0000;
        Assert.Equal(Result.Ok, track.Plugin.Processor->Vtbl->SetBusArrangements(track.Plugin.Processor, &inputs, 1, &outputs, 1));
        track.Plugin.Start(Takes.RateHz, 512);
        float[] voice = Track.Render(Input[..4], setting);
        float[][] output = track.Set(setting).Play(Input[..4]);
        Assert.All(output, (channel, index) => Assert.Equal(index == 0 ? voice : new float[voice.Length], channel));
    }

    [Fact]
    public void AHostThatReadTheLatencyAtAnotherRateIsToldOnce()
    {
        using Track track = new();
        List<RestartReasons> restarts = [];
        track.Plugin.Host.RestartRequested += restarts.Add;
        track.Start(2, 2, rateHz: 96_000);
        Assert.Equal(6144, track.Plugin.LatencySamples);
        Assert.Empty(restarts);

        track.Start(2, 2, rateHz: 48_000).Start(2, 2, rateHz: 44_100);
        Assert.Equal([RestartReasons.LatencyChanged], restarts);
        Assert.Equal(3072, track.Plugin.LatencySamples);
    }

    [Fact]
    public void AnyMaskIsTakenByItsBitCount()
    {
        using Track track = new();
        IAudioProcessor* processor = track.Plugin.Processor;
        foreach (ulong mask in Enumerable.Range(1, 16).SelectMany(count => new[] { Speakers.Of(count), ((1UL << count) - 1) << 38 }))
        {
            ulong inputs = mask, outputs = mask;
            Assert.Equal(Result.Ok, processor->Vtbl->SetBusArrangements(processor, &inputs, 1, &outputs, 1));
            Assert.Equal([Speakers.Count(mask), 2], track.Plugin.Widths(BusDirection.Input));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(17)]
    public void AnImpossibleWidthIsRefusedForSixteen(int inputs)
    {
        using Track track = new();
        Assert.False(track.Plugin.TryArrange(inputs, 2));
        Assert.Equal([16, 2], track.Plugin.Widths(BusDirection.Input));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(32)]
    public void TheVoiceIsOnTwoOutputsAndSilenceOnTheRest(int outputs)
    {
        using Track track = Track.Started(Input.Length, outputs);
        float[][] output = track.Play(Input);
        float[] voice = Track.Render(Input);
        Assert.True(Takes.Peak(voice) > 0.01);
        Assert.All(output, (channel, index) => Assert.Equal(index < 2 ? voice : new float[voice.Length], channel));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AMonoBusIsCleaned(int outputs)
    {
        using Track track = Track.Started(1, outputs);
        float[][] output = track.Play(Input[..1]);
        Assert.NotEqual(Input[0][..^(int)track.Plugin.LatencySamples], output[0][(int)track.Plugin.LatencySamples..]);
        Assert.True(Takes.Peak(output[0]) > 0.01);
        Assert.Equal(output[0], output[^1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void OutputsMayBeTheInputsMemory(int shift)
    {
        using Track track = Track.Started(Input.Length, Input.Length);
        track.BeforeBlock = data =>
        {
            for (int channel = 0; channel < Input.Length; channel++)
            {
                data->Outputs->Channels[channel] = data->Inputs->Channels[(channel + shift) % Input.Length];
            }
        };
        float[][] output = track.Play(Input);
        Assert.Equal(Track.Render(Input), output[0]);
        Assert.Equal(output[0], output[1]);
    }

    [Fact]
    public void SpareSilentInputsOfTheDefaultBusChangeNothing() =>
        Assert.Equal(Track.Render(Input), Track.Render([.. Input, .. Enumerable.Repeat(new float[Input[0].Length], 11)]));

    [Fact]
    public void ChannelsBeyondABusNarrowedDuringPlaybackAreIgnored()
    {
        using Track track = Track.Started(16);
        Assert.True(track.Plugin.TryArrange(Input.Length, 1));
        Assert.Equal(Track.Render(Input), track.Play([.. Input, .. Takes.Talker(11, seconds: 0.5, seed: 2)])[0]);
    }

    [Fact]
    public void ABusWidenedDuringPlaybackIsHeard()
    {
        using Track track = Track.Started(2);
        Assert.True(track.Plugin.TryArrange(Input.Length, 1));
        Assert.Equal(Track.Render(Input), track.Play(Input)[0]);
    }

    [Fact]
    public void BusesMayBeSetAfterTheProcessing()
    {
        using Track track = Track.Started(2);
        IComponent* component = track.Plugin.Component;
        component->Vtbl->SetActive(component, 0);
        Assert.True(track.Plugin.TryArrange(Input.Length, 1));
        component->Vtbl->SetActive(component, 1);
        Assert.Equal(Track.Render(Input), track.Play(Input)[0]);
    }

    [Theory]
    [InlineData(1, 48_000, "Smooth")]
    [InlineData(4, 8_000, "Adaptive")]
    [InlineData(4, 384_000, "Adaptive")]
    public void OneMicrophoneInAPapersModeOrAnOddRatePassesTheReferenceThrough(int inputs, int rateHz, string mode)
    {
        float[][] input = Takes.Talker(inputs, seconds: 0.3, rateHz);
        using Track track = Track.Started(inputs, 1, rateHz).Set($"Mode={mode}");
        Assert.Equal(Takes.Delayed(input[0], track.Plugin.LatencySamples), track.Play(input)[0]);
    }
}
