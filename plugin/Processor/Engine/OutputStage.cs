using static ArrayVoice.Processor.OutputChannel;

namespace ArrayVoice.Processor;

/// <summary>
/// Decides what each output holds: the rig, Outputs, Mix, Monitor, the guard, Output and Bypass. The parameters are delayed by the
/// latency, so that automation acts on the sound that it was written against.
/// </summary>
internal sealed unsafe class OutputStage(EngineDescription engine)
{
    // Just under 12 dB above the input's peak, in the hops around the one going out.
    private const float CeilingOverPeak = 3.9f;

    // A gain that is meant lifts the ceiling, for longer than its frame takes to go out.
    private const float LiftKeptPerHop = 0.97f;

    private const int VoiceOutputs = 2;

    private readonly Request[] requests = new Request[engine.LatencyHops + 1];
    private readonly OutputChannel[] channels =
        [.. Enumerable.Range(0, Math.Max(engine.Capacity, VoiceOutputs)).Select(_ => new OutputChannel(engine.Layout.HopSamples))];
    private readonly OutputChannel unprocessed = new(engine.Layout.HopSamples);
    private int stemHopsLeft;
    private float lift;

    /// <summary>Whether stems are asked for, or have been so lately that they may still go out.</summary>
    public bool NeedsStems => stemHopsLeft > 0;

    /// <summary>The last hops, for as long as an editor watches.</summary>
    public OutputTap Tap { get; } = new(engine.Layout.HopSamples);

    public float VoiceWeight(int output) =>
        output < channels.Length ? channels[output].Reached(VoiceTerm) * channels[output].Reached(GainTerm) : 0;

    /// <summary>Takes a hop's settings, before the enhancer begins it.</summary>
    /// <param name="now">Those at the input.</param>
    /// <param name="hop">Hops since the reset.</param>
    public void Ask(in Request now, long hop)
    {
        if (hop == 0)
        {
            requests.AsSpan().Fill(now);
            (stemHopsLeft, lift) = (0, 1);
        }

        requests[hop % requests.Length] = now;
        stemHopsLeft = now.Stems ? engine.LatencyHops + CloseRig.FadeHops + 1 : Math.Max(stemHopsLeft - 1, 0);
    }

    /// <param name="enhancer">Has just begun the hop.</param>
    /// <param name="microphones">The count, for a Reference past it.</param>
    /// <param name="hop">Hops since the reset.</param>
    public void Render(Enhancer enhancer, int microphones, long hop)
    {
        Request due = requests[(hop + 1) % requests.Length];
        due = due with { PassesThrough = due.PassesThrough || requests[hop % requests.Length].PassesThrough };
        lift = MathF.Max(MathF.Max(lift * LiftKeptPerHop, enhancer.Lift), 1);
        float ceiling = CeilingOverPeak * lift * Peak(enhancer);
        microphones = Math.Min(microphones, enhancer.Capacity);
        Span<float> terms = stackalloc float[Terms];
        for (int index = 0; index < channels.Length; index++)
        {
            SetTerms(terms, index, due, enhancer, microphones);
            Mix(channels[index], terms, enhancer, index, ceiling, hop);
        }

        if (requests[hop % requests.Length].IsWatched)
        {
            SetTerms(terms, 0, due with { Stems = false, Bypass = false, Removed = false, Mix = 0, Gain = 1 }, enhancer, microphones);
            Mix(unprocessed, terms, enhancer, 0, ceiling, hop);
            Tap.Take(unprocessed, channels.AsSpan(0, due.Stems ? channels.Length : 1), due.Heard, hop);
        }
    }

    /// <summary>Copies a part of the current hop to a place in each output that is not null.</summary>
    /// <returns>A bit for each output that was given sound.</returns>
    public uint CopyTo(float** outputs, int outputCount, int offset, int hopOffset, int count)
    {
        // Silence goes first: a host may give several outputs the same memory.
        uint sounding = 0;
        for (int index = 0; index < outputCount; index++)
        {
            if (outputs[index] == null)
            {
                continue;
            }

            if (index < channels.Length && !channels[index].IsSilent)
            {
                sounding |= 1u << index;
            }
            else
            {
                new Span<float>(outputs[index] + offset, count).Clear();
            }
        }

        foreach (int index in new MicrophoneSet(sounding))
        {
            channels[index].Output.Slice(hopOffset, count).CopyTo(new(outputs[index] + offset, count));
        }

        return sounding;
    }

    private static void Mix(OutputChannel channel, ReadOnlySpan<float> terms, Enhancer enhancer, int stem, float ceiling, long hop)
    {
        channel.Aim(terms, hop);
        if (channel.IsSilent)
        {
            return;
        }

        channel.Add(enhancer.Voice, VoiceTerm);
        channel.Add(enhancer.Dry, ReferenceTerm);
        channel.Add(enhancer.Close.Voice, CloseVoiceTerm);
        channel.Add(enhancer.Close.Stem(Math.Min(stem, enhancer.Capacity - 1)), StemTerm);
        for (int m = 0; m < enhancer.Capacity; m++)
        {
            channel.Add(enhancer.Delayed(m), m);
        }

        channel.Finish(ceiling);
    }

    private static void SetTerms(Span<float> terms, int output, in Request request, Enhancer enhancer, int microphones)
    {
        terms.Clear();
        if (output >= (request.Stems ? enhancer.Capacity : request.HasOneVoice ? 1 : VoiceOutputs))
        {
            return;
        }

        int chosen = request.Reference < microphones ? request.Reference : 0, own = request.Stems ? output : chosen;
        if (request.Bypass)
        {
            terms[own] = terms[GainTerm] = 1;
            return;
        }

        float share = request.PassesThrough ? 0 : request.Mix;
        (float wet, float dry) = request.Removed ? (-share, share) : (share, 1 - share);
        terms[GainTerm] = request.Gain;
        if (request.PassesThrough)
        {
            terms[own] = dry;
        }
        else if (enhancer.Rig == Rig.Close)
        {
            terms[request.Stems ? StemTerm : CloseVoiceTerm] = output < microphones || !request.Stems ? wet : 0;
            foreach (int m in new MicrophoneSet((request.Stems ? 1u << output : enhancer.Close.Ears.Frame.ActiveMask) & ~request.Muted))
            {
                terms[m] = dry;
            }
        }
        else if (own == chosen)
        {
            (terms[VoiceTerm], terms[ReferenceTerm]) = (wet, dry);
        }
        else
        {
            terms[own] = dry;
        }
    }

    private float Peak(Enhancer enhancer)
    {
        float peak = 0;
        for (int m = 0; m < enhancer.Capacity; m++)
        {
            int earlyHops = (Math.Max(-enhancer.LagSamples(m), 0) + engine.Layout.HopSamples - 1) / engine.Layout.HopSamples;
            peak = MathF.Max(peak, enhancer.Peak(m, engine.GuardedHops + earlyHops));
        }

        return peak;
    }

    /// <summary>What a hop's settings ask of the outputs.</summary>
    internal readonly struct Request
    {
        /// <param name="values">The plain values by ID.</param>
        /// <param name="telemetry">An open editor's, which may ask for the input in place of the result.</param>
        public Request(ReadOnlySpan<double> values, Telemetry? telemetry)
        {
            IsWatched = telemetry is not null;
            Bypass = values[(int)ParameterId.Bypass] != 0;
            Removed = values[(int)ParameterId.Monitor] != 0;
            Reference = (int)values[(int)ParameterId.Reference];
            Mix = (float)values[(int)ParameterId.Mix] / 100;
            Gain = MathF.Pow(10, (float)values[(int)ParameterId.Output] / 20);
            Heard = Bypass || Removed ? Heard.Other : Heard.Result;
            if (!Bypass && telemetry?.ComparisonGain is > 0 and float gain)
            {
                (Heard, Removed, Mix, Gain) = (Heard.Comparison, false, 0, gain);
            }
        }

        /// <summary>Whether there is no voice, so that the microphones stand in for it.</summary>
        public required bool PassesThrough { get; init; }

        public required bool Stems { get; init; }

        public required uint Muted { get; init; }

        public required bool HasOneVoice { get; init; }

        public bool IsWatched { get; }

        public Heard Heard { get; }

        public bool Bypass { get; init; }

        public bool Removed { get; init; }

        public int Reference { get; }

        public float Mix { get; init; }

        public float Gain { get; init; }
    }
}
