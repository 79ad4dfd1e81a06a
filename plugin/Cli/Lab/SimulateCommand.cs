using System.CommandLine;
using System.Globalization;
using System.Numerics;
using ArrayVoice.Lab;

namespace ArrayVoice.Cli;

/// <summary><c>arrayvoice simulate</c>: dry speech in, a scene's folder out.</summary>
internal sealed class SimulateCommand
{
    private const string DefaultRoom = "7x6x3";

    private readonly Argument<string[]> speechPaths = new("speech")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Dry speech, a file for each talker. The talkers' flags take one value, or one each with commas between.",
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        HelpName = "folder",
        Description = "Where to write mix.wav, its target early.wav, mics.csv and scene.json.",
    };

    private readonly Option<string> room = LabFlags.Text(
        "--room", "WxDxH", $"The room's width, depth and height in metres. [default {DefaultRoom}]");

    private readonly Option<string> arrayPosition = LabFlags.Text(
        "--array-position", "x,y,z", "The array's centre, in metres from the back left corner of the floor. By default, near the middle.");

    private readonly NumberFlag t60 = new("--t60", "The reverberation time at 1 kHz; 0 for no walls.", 0, 10, "s", 0.5);
    private readonly NumberFlag sensorSnr = new("--sensor-snr", "Speech over the microphones' hiss; by default none.", -40, 120, "dB");
    private readonly NumberFlag gainError = new("--gain-error", "How far each microphone's gain may be off.", 0, 20, "dB", 0);
    private readonly NumberFlag positionError = new("--position-error", "How far each microphone may be from its place.", 0, 0.04, "m", 0);
    private readonly NumberFlag duration = new("--duration", "The scene's length; by default, until the speech ends.", 0.1, 1800, "s");
    private readonly NumberFlag seed = LabFlags.Seed();

    private readonly NumberFlag rate = new(
        "--rate", "The sample rate; by default the speech's.", FrameLayout.MinimumRateHz, FrameLayout.MaximumRateHz, "Hz")
    { IsWhole = true };

    private readonly Option<bool> images = new("--images") { Description = "Also write each talker and the noise on their own." };
    private readonly Option<bool> force = LabFlags.Force();
    private readonly ArrayFlags array = new();
    private readonly SourceFlags sources = new();

    private IEnumerable<Option> Options =>
    [
        output, room, t60, arrayPosition, .. array.Options, .. sources.Options,
        sensorSnr, gainError, positionError, rate, duration, seed, images, force,
    ];

    public static Command Create()
    {
        SimulateCommand simulate = new();
        Command command = new("simulate", "Put dry speech into a noisy room, to hear and measure what an array would gain.");
        command.Add(simulate.speechPaths);
        command.SetAction(simulate.Run);
        return command.With(simulate.Options).WithExamples(
            "simulate dry.wav -o scene --mics 5 --spacing 0.08 --azimuth 30 --distance 2 --t60 0.6 --snr 5",
            "simulate host.wav guest.wav -o interview --device uma-8 --azimuth 40,-110 --start 0,6 --noise cafe.wav --snr 15",
            "simulate dry.wav -o kitchen --room 4x3.5x2.5 --radius 0.05 --point-noise dishes.wav --point-distance 1");
    }

    private static Vector3 ParseTriple(Option<string> flag, string text, string example)
    {
        static float Number(string word) =>
            float.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out float x) ? x : float.NaN;
        char[] separators = text.AsSpan().ContainsAny("xX×") ? ['x', 'X', '×'] : [','];
        return Array.ConvertAll(text.Split(separators), Number) is [_, _, _] numbers && numbers.All(float.IsFinite)
            ? new Vector3(numbers)
            : throw new UsageException($"{flag.Name} cannot be \"{text}\". It takes three lengths in metres, such as {example}.");
    }

    private void Run(ParseResult line)
    {
        string folder = line.ReadOutput(output, "FOLDER");
        string[] inputs = line.GetRequiredValue(speechPaths);
        ArrayGeometry geometry = array.Read(line);
        List<string> warnings = [];
        Scene scene = ReadScene(line, Capsule.Of(geometry), warnings);

        string[] outputs = SceneFolder.Paths(folder, inputs.Length, line.GetValue(images));
        OutputGuard.CheckApart(inputs.Concat(sources.NoisePaths(line)).Append(array.GeometryPath(line)), outputs);
        OutputGuard.CheckFree(outputs, line.GetValue(force));
        SimulatedTake take = Simulator.Record(scene);
        SceneFolder.Write(folder, scene, take, ArrayFlags.KindName(geometry), line.GetValue(images));

        warnings.Distinct().ToList().ForEach(Terminal.Warn);
        string length = Terminal.Duration((double)take.Early.Length / scene.SampleRate);
        Terminal.Note($"{folder}: {length} at {scene.SampleRate} Hz, {ArrayFlags.Describe(geometry)}, {SceneFolder.About(scene)}");
    }

    private Scene ReadScene(ParseResult line, Capsule[] microphones, List<string> warnings)
    {
        Vector3 centre = Capsule.Centre(microphones);
        Room walls = new(ParseTriple(room, line.GetValue(room) ?? DefaultRoom, DefaultRoom), t60.Read(line))
        {
            OriginMetres = line.GetValue(arrayPosition) is string place ? ParseTriple(arrayPosition, place, "3,2,1.2") - centre : null,
        };
        Recording[] speech = [.. line.GetRequiredValue(speechPaths).Select(path => Recording.Read(path))];
        warnings.AddRange(speech.SelectMany(recording => recording.Remarks()));
        int sampleRate = (int?)rate.Given(line)
            ?? Math.Clamp(speech.Max(recording => recording.SampleRate), FrameLayout.MinimumRateHz, FrameLayout.MaximumRateHz);
        return new Scene(sampleRate, walls, microphones, sources.ReadTalkers(line, speech, sampleRate, centre))
        {
            Noises = sources.ReadNoises(line, sampleRate, centre, warnings),
            DurationSeconds = duration.Given(line),
            SensorSnrDb = sensorSnr.Given(line),
            GainErrorDb = gainError.Read(line),
            PositionErrorMetres = positionError.Read(line),
            Seed = (int)seed.Read(line),
        };
    }
}
