namespace ArrayVoice.Tests.Editor;

/// <summary>Writes the editor in many states to artifacts/editor-gallery, to be looked at. Run it with "-explicit only".</summary>
public sealed class Gallery
{
    private static readonly string Folder = Path.Combine(Repository.Root, "artifacts", "editor-gallery");

    [Theory(Explicit = true)]
    [InlineData(1)]
    [InlineData(2)]
    public void Draw(int scale)
    {
        Settings seven = Settings.Default.With(ArrayKind.CircleCentre), line = Settings.Default.With(ArrayKind.Line);
        Save("idle", Settings.Default, 0, desk => desk.Click("Array setup"));
        Save("nothing-to-hold", seven.With(ParameterId.Learning, 1), 7);
        Save("unknown-4", Settings.Default, 4);
        Save("one-channel", Settings.Default, 1);
        Save("line-2", line.With(FilterMode.Smooth), 2, desk => desk.Click("Reduction"));
        Save("circle-7", seven, 7, desk => desk.Stage.Move(new(desk[ParameterId.Tau].Bounds.Centre())));
        Save("circle-7-dead", seven.With(new Direction(-100)), 7, desk => desk.Click("Array"), deadMicrophone: 2);
        Save("line-16", line.With(ParameterId.Spacing, 0.03).With(ParameterId.Monitor, 1), 16, desk => desk.Click("Array setup"));
        Save("ambix-bypassed", Settings.Default.With(ArrayKind.AmbiX).With(ParameterId.Bypass, 1), 4);
        Save("custom-without-positions", Settings.Default.With(ArrayKind.Custom).With(ParameterId.Learning, 1), 3,
            desk => desk.Click("Array setup"));
        Save("smallest-16", Devices.Find("uma-16")!.ApplyTo(Settings.Default), 16, desk =>
        {
            desk.Screen.Resize(desk.Stage.Size.WithPixels(0, 0));
            desk.Click("Array setup");
            desk.Click("Device");
        });

        void Save(string name, Settings settings, int microphones, Action<Desk>? act = null, int? deadMicrophone = null)
        {
            using Desk desk = new(settings, EditorSize.Default with { ScreenScale = scale });
            if (microphones > 0)
            {
                ArrayGeometry array = settings.HasPositions ? settings.Geometry(microphones) : new(ArrayKind.Circle, microphones, 0.05f);
                desk.Play([.. Talk.At(array, 35, 1.85).Select((channel, m) => m == deadMicrophone ? new float[channel.Length] : channel)]);
            }

            act?.Invoke(desk);
            desk.Frame();
            using SKBitmap picture = desk.Picture();
            using SKData png = picture.Encode(SKEncodedImageFormat.Png, 100);
            Assert.Equal(desk.Stage.Size.WidthPixels, picture.Width);
            File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(Folder).FullName, $"{name}@{scale}x.png"), png.ToArray());
        }
    }
}
