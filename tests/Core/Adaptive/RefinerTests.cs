using ArrayVoice.Dsp;
using static ArrayVoice.Dsp.RefinerModel;

namespace ArrayVoice.Tests.Core.Adaptive;

/// <summary>What holds for any weights. The trainer's tests compare the network itself with a second implementation.</summary>
public unsafe class RefinerTests
{
    private const int Frames = 16;

    [Theory]
    [InlineData(1e-4f, 0)]
    [InlineData(1, 0.3f)]
    [InlineData(300, -0.8f)]
    public void WhatItAddsFollowsTheLevelAndThePhaseOfItsInput(float gain, float halfTurns)
    {
        WideComplex factor = new WideComplex(Wide.Of(float.CosPi(halfTurns)), Wide.Of(float.SinPi(halfTurns))) * Wide.Of(gain);
        WideComplex[] plain = Added(One, beamGain: 0.6f, keptShare: 0.5f), scaled = Added(factor, beamGain: 0.6f, keptShare: 0.5f);
        float error = Energy([.. plain.Zip(scaled, (a, b) => a * factor - b)]);
        Assert.InRange(error / Energy(scaled), 0, 1e-4);
    }

    [Theory]
    [InlineData(0.01f)]
    [InlineData(0.09f)]
    public void APauseGetsNothing(float beamGain) => Assert.Equal(0, Energy(Added(One, beamGain, keptShare: 0.5f)));

    [Fact]
    public void SpeechThatLostNothingGetsNothing() =>
        Assert.InRange(Energy(Added(One, beamGain: 1, keptShare: 1)) / Energy(Added(One, beamGain: 1, keptShare: 0.5f)), 0, 1e-8);

    [Fact]
    public void ALoudNeighbourDoesNotEchoIntoAQuietFrame()
    {
        using Arena arena = new();
        Refiner refiner = Play(arena, One, keptShare: 0.5f, FrameLayout.LookAheadHops);
        new Span<float>(refiner.Recent.Row((int)Signal.Beam, 2), RecentFrames.Bins).Fill(1000);
        WideComplex[] added = Added(refiner, beamGain: 1);
        IEnumerable<WideComplex> own = from tap in Enumerable.Range(0, VoiceParts.Count)
                                       from g in Enumerable.Range(0, added.Length)
                                       select refiner.Recent.Value(tap, g * Wide.Lanes);
        Assert.InRange(Energy(added) / Energy([.. own]), 0.01, 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(3)]
    public void FramesThatHaveNotComeYetAreSilent(int lookAheadHops)
    {
        using Arena arena = new();
        Refiner refiner = Play(arena, One, keptShare: 0.5f, lookAheadHops);
        Assert.All(Taps, (tap, i) => Assert.Equal(tap.Hops > lookAheadHops, refiner.Recent.Value(i, 8).Power == WideFloat.Zero));
    }

    private static WideComplex One => new(WideFloat.One, WideFloat.Zero);

    private static float Energy(WideComplex[] bins) => bins.Sum(bin => System.Numerics.Vector.Sum(bin.Power));

    private static WideComplex[] Added(WideComplex factor, float beamGain, float keptShare)
    {
        using Arena arena = new();
        return Added(Play(arena, factor, keptShare, FrameLayout.LookAheadHops), beamGain);
    }

    private static WideComplex[] Added(Refiner refiner, float beamGain)
    {
        WideComplex[] added = new WideComplex[RecentFrames.Bins / Wide.Lanes];
        new Span<float>(refiner.Recent.Row(RecentFrames.FirstShareRow + (int)Share.BeamGain, 0), RecentFrames.Bins).Fill(beamGain);
        fixed (WideComplex* target = added)
        {
            for (int tile = 0; tile < Refiner.Tiles; tile++)
            {
                refiner.Refine(tile, target);
            }
        }

        return added;
    }

    private static Refiner Play(Arena arena, WideComplex factor, float keptShare, int lookAheadHops)
    {
        EngineDescription engine = new(new FrameLayout(16_000), 1);
        Refiner refiner = new(engine, arena);
        MaskNetwork network = new(engine.Model, arena) { LookAheadHops = lookAheadHops };
        PathEvidence path = new(engine.Layout, arena);
        int groups = RecentFrames.Bins / Wide.Lanes;
        VoiceParts* parts = arena.Allocate<VoiceParts>(Frames * groups);
        WideComplex* speech = arena.Allocate<WideComplex>(groups), values = (WideComplex*)parts;
        new Draws(1).Fill(values, Frames * groups * VoiceParts.Count);
        for (int i = 0; i < Frames * groups * VoiceParts.Count; i++)
        {
            values[i] *= factor;
        }

        for (int frame = lookAheadHops; frame < Frames; frame++)
        {
            for (int group = 0; group < groups; group++)
            {
                speech[group] = parts[(frame - lookAheadHops) * groups + group].Sum * Wide.Of(keptShare);
            }

            refiner.Recent.Add(parts + frame * groups, path, network, speech);
        }

        return refiner;
    }
}
