using System.Text.Json.Nodes;

namespace ArrayVoice.Cli;

/// <summary>--json gives these names in lower case.</summary>
internal enum Outcome
{
    Rendered,
    Skipped,
    Stale,
    Failed,
}

/// <summary>How one take went. <paramref name="Message"/> is the line that the user is shown.</summary>
internal sealed record RenderResult(RenderJob Job, Outcome Outcome, string Message)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public RenderFacts? Facts { get; init; }

    public IEnumerable<string> Lines => Warnings.Select(warning => $"warning: {warning}").Append(Message);

    public JsonObject ToJson() => new(
    [
        new("status", Outcome.ToString().ToLowerInvariant()),
        new("inputs", Json.List(Job.Inputs)),
        new("output", Job.Output),
        new("message", Message),
        new("warnings", Json.List(Warnings)),
        .. Facts?.JsonFields() ?? [],
    ]);
}

/// <summary>What a finished render found.</summary>
internal sealed record RenderFacts(
    RenderSummary Summary, int SampleRate, int[] Channels, float Peak, long ClippedSamples, double WorkSeconds)
{
    public double Seconds => (double)Summary.Samples / SampleRate;

    public double PeakDb => 20 * Math.Log10(Peak);

    public IEnumerable<(int Channel, MicrophoneFault Fault)> Faults =>
        Channels.Select((channel, microphone) => (channel, Fault: Summary.Faults[microphone]))
            .Where(entry => entry.Fault != MicrophoneFault.None);

    public string Describe()
    {
        string talker = Summary.Talker is Direction direction ? $", talker at {MathF.Round(direction.AzimuthDegrees) + 0f}°" : "";
        string mode = ParameterTable.Get(ParameterId.Mode).Format(Summary.Saved[ParameterId.Mode]);
        string microphones = Terminal.Count(Summary.Microphones > 0 ? Summary.Microphones : Channels.Length, "microphone");
        string level = Peak > 0 ? $"peak {PeakDb:0.0} dBFS" : "silent";
        return $"{Terminal.Duration(Seconds)} from {microphones}, {mode}{talker}, {level}, in {Terminal.Duration(WorkSeconds)}";
    }

    public KeyValuePair<string, JsonNode?>[] JsonFields() =>
    [
        new("sampleRate", SampleRate),
        new("samples", Summary.Samples),
        new("seconds", Json.Rounded(Seconds, 6)),
        new("channels", Json.Channels(Channels)),
        new("referenceChannel", Channels[Math.Min(Summary.Reference, Channels.Length - 1)] + 1),
        new("faults", Json.List(Faults, entry =>
            new JsonObject { ["channel"] = entry.Channel + 1, ["fault"] = entry.Fault.ToString().ToLowerInvariant() })),
        new("azimuthDegrees", Json.Rounded(Summary.Talker?.AzimuthDegrees, 1)),
        new("elevationDegrees", Json.Rounded(Summary.Talker?.ElevationDegrees, 1)),
        new("speechShare", Json.Rounded(Summary.SpeechShare, 3)),
        new("peakDb", Json.Rounded(PeakDb, 2)),
        new("clippedSamples", ClippedSamples),
        new("workSeconds", Json.Rounded(WorkSeconds, 3)),
        new("parameters", Json.Parameters(Summary.Saved)),
    ];
}
