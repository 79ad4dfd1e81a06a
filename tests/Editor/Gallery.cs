namespace ArrayVoice.Tests.Editor;

/// <summary>Writes the editor in many states to artifacts/editor-gallery, to be looked at. Run it with "-explicit only".</summary>
public sealed class Gallery
{
    private static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "editor-gallery");

    [Fact(Explicit = true)]
    public void Draw()
    {
        Settings plain = Settings.Default, seven = plain.With(ArrayKind.CircleCentre), line = plain.With(ArrayKind.Line);
        Settings named = plain.With(ChannelLabels.None.WithName(0, "Host").WithName(1, "Co-host").WithName(2, "Guest on the sofa"));
        float[][] pair = Talk.At(new(ArrayKind.Line, 2, 0.08f), 35, 3.85), sixteen = Dead(Array(plain, 16), 4);
        sixteen[9] = sixteen[8];
        Save("idle", plain, []);
        Save("idle-named", named, [], desk => desk.Click("Preset"));
        Save("one-channel", plain, Table.Of(1, 7, 1));
        Save("pair-late", plain, [pair[0], [.. new float[320], .. pair[1][..^320]]]);
        Save("close-4-dead", named.With(ParameterId.Level, 100), Dead(Table.Of(4, 3.2, 6), 3));
        float[][] three = Table.Of(3, 3.2, 3);
        Save("close-4-hiss", named, [.. three, Signals.Noise(three[0].Length, 3, peak: 0.001f)]);
        Save("close-8-stems", plain.With(Rig.Close).With(ParameterId.Outputs, 1).With(named.Labels.WithMute(5, true)), Table.Of(8, 1.1, 8));
        Save("close-16-dead", named.With(Rig.Close), Dead(Table.Of(16, 1.1, 4), 11));
        Save("array-4-compared", plain, Array(plain, 4), desk => desk.Press("Compare with input"));
        Save("array-16-faults", named, sixteen, desk => desk.Screen.Resize(desk.Stage.Size.WithPixels(0, 0)));
        Save("rooms", plain, [], desk =>
        {
            ProcessorStatus status = new() { Microphones = 2, MicrophonesInUse = 2, Rig = Rig.Array };
            desk.Report(status, 20);
            desk.Report(status with { Cuts = 1, CutSeconds = 20, Room = 1 }, 9);
            desk.Report(status with { Cuts = 1, Room = 1, Faults = status.Faults.With(1, MicrophoneFault.Noisy) }, 9);
            desk.Report(status with { Cuts = 2, CutSeconds = 38 }, 14);
            desk.Click("Array and beam");
        });
        Save("line-2", line.With(FilterMode.Smooth), Array(line, 2), desk => desk.Click("Modes"));
        Save("circle-7-dead", seven, Dead(Array(seven, 7), 2));
        Save("ambix-bypassed", plain.With(ArrayKind.AmbiX).With(ParameterId.Bypass, 1), Array(plain, 4));
        Save("smallest-16", Devices.Find("uma-16")!.ApplyTo(plain), sixteen, desk =>
        {
            desk.Screen.Resize(desk.Stage.Size.WithPixels(0, 0));
            desk.Click("Array setup");
        });
    }

    private static float[][] Array(Settings settings, int microphones) =>
        Talk.At(settings.HasPositions ? settings.Geometry(microphones) : new(ArrayKind.Circle, microphones, 0.05f), 35, 3.85);

    private static float[][] Dead(float[][] take, int dead) =>
        [.. take.Select((channel, m) => m == dead ? new float[channel.Length] : channel)];

    private static void Save(string name, Settings settings, float[][] take, Action<Desk>? act = null)
    {
        using Desk desk = take.Length > 0 ? new Desk(settings).Play(take) : new Desk(settings);
        foreach (float zoom in (float[])[1, 0.75f, 2])
        {
            desk.Screen.Resize(desk.Stage.Size with { Zoom = zoom });
            desk.Frame(laterSeconds: 0);
            (zoom == 1 ? act : null)?.Invoke(desk);
            desk.Frame(laterSeconds: 0);
            using SKBitmap picture = desk.Picture();
            using SKData png = picture.Encode(SKEncodedImageFormat.Png, 100);
            Assert.Equal(desk.Stage.Size.WidthPixels, picture.Width);
            File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(Folder).FullName, $"{name}@{100 * zoom}.png"), png.ToArray());
        }
    }
}
