using System.CommandLine;
using System.Numerics;
using ArrayVoice.Lab;

namespace ArrayVoice.Cli;

/// <summary>The flags that place a scene's talkers and noises around the array's centre.</summary>
internal sealed class SourceFlags
{
    private const string Pink = "pink", Talker = "talker", PointNoise = "point noise";
    private const double MostNoiseSeconds = 600;

    private readonly NumberFlag azimuth = new("--azimuth", "Each talker's direction: 0 is ahead, 90 left.", -180, 180, "°", 0);
    private readonly NumberFlag elevation = new("--elevation", "How far each talker is above the array's plane.", -90, 90, "°", 0);
    private readonly NumberFlag distance = new("--distance", "Each talker's distance from the array's centre.", 0.1, 100, "m", 1.5);
    private readonly NumberFlag start = new("--start", "When each talker begins.", 0, 1800, "s", 0);
    private readonly NumberFlag level = new("--level", "Each talker's level, relative to the others.", -60, 60, "dB", 0);
    private readonly NumberFlag wanted = new("--wanted", "The target's talkers, as 1,3; by default all.", 1, 99, "") { IsWhole = true };
    private readonly NumberFlag snr = new("--snr", "Speech over diffuse noise (pink without --noise).", -40, 120, "dB", 10);
    private readonly NumberFlag pointSnr = new("--point-snr", "Speech over each point noise.", -40, 120, "dB", 10);
    private readonly NumberFlag pointAzimuth = new("--point-azimuth", "Each point noise's direction.", -180, 180, "°", 120);
    private readonly NumberFlag pointDistance = new("--point-distance", "Each point noise's distance.", 0.1, 100, "m", 2);

    private readonly Option<string> noise = LabFlags.Text(
        "--noise", "file|pink", "Diffuse noise, from all around. A recording is looped.");

    private readonly Option<string[]> pointNoise = new("--point-noise")
    {
        HelpName = "file|pink",
        Description = "Noise from one place; may be repeated.",
    };

    public IEnumerable<Option> Options =>
        [azimuth, elevation, distance, start, level, wanted, noise, snr, pointNoise, pointSnr, pointAzimuth, pointDistance];

    public IEnumerable<string> NoisePaths(ParseResult line) =>
        (line.GetValue(pointNoise) ?? []).Append(line.GetValue(noise)).OfType<string>().Where(name => !IsPink(name));

    public Talker[] ReadTalkers(ParseResult line, IReadOnlyList<Recording> speech, int sampleRate, Vector3 centre)
    {
        double[] Each(NumberFlag flag) => flag.ReadEach(line, speech.Count, Talker);
        double[] azimuths = Each(azimuth), elevations = Each(elevation), distances = Each(distance);
        double[] starts = Each(start), levels = Each(level);
        Vector3 Position(int n) => centre + Place.At(azimuths[n], distances[n], elevations[n]);
        double[]? numbers = wanted.GivenList(line);
        if (numbers?.Max() > speech.Count)
        {
            throw new UsageException($"--wanted names talker {numbers.Max()} of {speech.Count}. They count from 1, as the files do.");
        }

        return
        [
            .. speech.Select((recording, n) => new Talker(recording.At(sampleRate), Position(n))
            {
                StartSeconds = starts[n],
                LevelDb = levels[n],
                Wanted = numbers?.Contains(n + 1) ?? true,
            }),
        ];
    }

    public List<Noise> ReadNoises(ParseResult line, int sampleRate, Vector3 centre, List<string> warnings)
    {
        float[]? Load(string name)
        {
            Recording? recording = IsPink(name) ? null : Recording.Read(name, MostNoiseSeconds);
            warnings.AddRange(recording?.Remarks() ?? []);
            return recording?.At(sampleRate);
        }

        string[] points = line.GetValue(pointNoise) ?? [];
        NumberFlag[] placing = [pointSnr, pointAzimuth, pointDistance];
        if (points.Length == 0 && placing.FirstOrDefault(flag => line.GetValue(flag) is not null) is { } idle)
        {
            throw new UsageException($"{idle.Name} is for a point noise. Add --point-noise FILE or --point-noise pink.");
        }

        double[] Each(NumberFlag flag) => flag.ReadEach(line, points.Length, PointNoise);
        double[] snrs = Each(pointSnr), azimuths = Each(pointAzimuth), distances = Each(pointDistance);
        string? diffuse = line.GetValue(noise) ?? (snr.Given(line) is null ? null : Pink);
        List<Noise> noises = diffuse is null ? [] : [new Noise(snr.Read(line), Load(diffuse))];
        noises.AddRange(points.Select((name, n) => new Noise(snrs[n], Load(name), centre + Place.At(azimuths[n], distances[n]))));
        return noises;
    }

    private static bool IsPink(string name) => name.Equals(Pink, StringComparison.OrdinalIgnoreCase);
}
