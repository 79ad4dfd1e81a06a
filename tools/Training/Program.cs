using System.Runtime.InteropServices;
using System.Text.Json;
using ArrayVoice.Training;

// Plays scenes through the real engine for trainer/engine.py, which describes what goes through the pipes.
using BinaryReader input = new(Console.OpenStandardInput());
using Stream output = Console.OpenStandardOutput();
using FloatingPointMode mode = FloatingPointMode.Enter();
NetworkModel? backward = null;

// The channels are not judged, so that the reference stays the one that the target is made for.
EngineDescription engine = new(new FrameLayout(16_000), 1) { JudgesChannels = false };
for (int headerBytes; input.ReadBytes(sizeof(int)) is { Length: sizeof(int) } length && (headerBytes = BitConverter.ToInt32(length)) > 0;)
{
    Request request = JsonSerializer.Deserialize<Request>(input.ReadBytes(headerBytes))!;
    if (request.ModelBytes > 0)
    {
        byte[] model = input.ReadBytes(request.ModelBytes);
        engine = request.Learner == Learner.Live ? engine with { Model = new(model) }
            : request.Learner == Learner.Refiner ? engine with { Refiner = new(model) }
            : request.Learner == Learner.Appraiser ? engine with { Appraiser = new(model) }
            : request.Learner == Learner.Spotter ? engine with { Spotter = new(model) }
            : engine;
        backward = request.Learner == Learner.Backward ? new(model) : null;
    }

    bool isJudge = request.Learner is Learner.Appraiser or Learner.Spotter;
    float[] samples = new float[(request.Microphones + (isJudge ? 0 : 1)) * request.Samples];
    input.ReadExactly(MemoryMarshal.AsBytes(samples.AsSpan()));
    engine = engine with { Capacity = request.Microphones };
    if (isJudge)
    {
        using JudgedTrack track = new(samples, engine, request.Judges);
        Action<Stream> play = request.Learner == Learner.Spotter ? track.PlayToSpotter : track.PlayToAppraiser;
        play(output);
    }
    else if (request.Learner == Learner.Refiner)
    {
        using Episode episode = new(request, samples, engine);
        episode.PlayForRefiner().WriteTo(output);
    }
    else
    {
        using Episode episode = new(request, samples, engine);
        (backward is null ? episode.PlayLive() : episode.PlayTwice(backward)).WriteTo(output);
    }

    output.Flush();
}
