using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using ArrayVoice.Files;

namespace ArrayVoice.Lab;

/// <summary>A scene on disk: mix.wav, its target early.wav, the positions in mics.csv, and scene.json.</summary>
public static class SceneFolder
{
    /// <summary>The files that <see cref="Write"/> makes, in its order.</summary>
    public static string[] Paths(string folder, int talkers, bool withImages)
    {
        IEnumerable<string> images = withImages ? Enumerable.Range(1, talkers).Select(n => $"talker-{n}.wav").Append("noise.wav") : [];
        return [.. images.Prepend("early.wav").Prepend("mix.wav").Append("mics.csv").Append("scene.json").Select(n => Path.Combine(folder, n))];
    }

    /// <summary>Writes all of the files or none: they are gathered in a hidden subfolder first.</summary>
    public static void Write(string folder, Scene scene, SimulatedTake take, string about, bool withImages)
    {
        bool isNew = !Directory.Exists(folder);
        string staging = Path.Combine(folder, $".arrayvoice-{Guid.NewGuid():N}");
        try
        {
            Directory.CreateDirectory(staging);
            string[] paths = Paths(staging, scene.Talkers.Count, withImages);
            float[][][] audio = withImages ? [take.Mix, [take.Early], .. take.Talkers, take.Noise] : [take.Mix, [take.Early]];
            foreach ((string path, float[][] channels) in paths.Zip(audio))
            {
                WavFile.Write(path, channels, scene.SampleRate);
            }

            File.WriteAllText(paths[^2], Positions(scene));
            File.WriteAllBytes(paths[^1], Description(scene, about));
            Array.ForEach(paths, path => File.Move(path, Path.Combine(folder, Path.GetFileName(path)), overwrite: true));
        }
        catch (Exception error) when (FileException.IsSystemError(error.InnerException ?? error))
        {
            throw FileException.CannotWrite(folder, error.InnerException ?? error);
        }
        finally
        {
            if (Directory.Exists(staging))
            {
                Directory.Delete(staging, recursive: true);
                if (isNew && !Directory.EnumerateFileSystemEntries(folder).Any())
                {
                    Directory.Delete(folder);
                }
            }
        }
    }

    private static string Positions(Scene scene)
    {
        StringBuilder table = new("x,y,z\n");
        foreach (Vector3 position in scene.Microphones.Select(microphone => microphone.Position))
        {
            table.Append(CultureInfo.InvariantCulture, $"{Rounded(position.X, 5):F5},{Rounded(position.Y, 5):F5},{Rounded(position.Z, 5):F5}\n");
        }

        return table.ToString();
    }

    private static byte[] Description(Scene scene, string about)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            Vector3 talker = scene.Talkers[0].Position - Capsule.Centre(scene.Microphones);
            json.WriteStartObject();
            json.WriteNumber("azimuth", Rounded(Place.AzimuthDegrees(talker), 2));
            json.WriteNumber("elevation", Rounded(Place.ElevationDegrees(talker), 2));
            json.WriteNumber("distance", Rounded(talker.Length(), 3));
            json.WriteNumber("t60", scene.Room.T60Seconds);
            json.WriteNumber("seed", scene.Seed);
            json.WriteString("about", about);
            json.WriteEndObject();
        }

        return [.. bytes.ToArray(), (byte)'\n'];
    }

    // Adding zero turns −0 into 0.
    private static double Rounded(double value, int decimals) => Math.Round(value, decimals) + 0.0;
}
