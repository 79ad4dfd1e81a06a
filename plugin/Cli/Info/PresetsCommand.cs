using System.CommandLine;
using System.Text.Json.Nodes;

namespace ArrayVoice.Cli;

/// <summary><c>arrayvoice presets</c>: lists the factory presets, shows any preset, or exports the factory's for a DAW.</summary>
internal static class PresetsCommand
{
    public static Command Create()
    {
        Argument<string> preset = new("preset")
        {
            Arity = ArgumentArity.ZeroOrOne,
            Description = "A factory preset or a .vstpreset, whose settings to show.",
        };
        Option<string> export = new("--export") { HelpName = "folder", Description = "Write every factory preset there as a .vstpreset." };
        Option<bool> force = new("--force") { Description = "With --export, replace files that exist and differ." };
        Option<bool> json = Terminal.JsonFlag();
        Command command = new("presets", "List the factory presets, show one, or export them for a DAW.") { preset, export, force, json };
        command.SetAction(line =>
        {
            switch (line.GetValue(preset), line.GetValue(export), line.GetValue(force), line.GetValue(json))
            {
                case (null, null, false, bool asJson):
                    List(asJson);
                    break;
                case (string name, null, false, bool asJson):
                    Show(SettingsFlags.LoadPreset(name), asJson);
                    break;
                case (null, { Length: > 0 } folder, bool replace, false):
                    Export(folder, replace);
                    break;
                default:
                    throw new UsageException(
                        "these do not go together. Give a preset's name, or --export FOLDER with or without --force.");
            }
        });
        return command.WithExamples("presets", "presets paper", "presets --export ~/.vst3/presets/ArrayVoice/ArrayVoice");
    }

    private static void List(bool asJson)
    {
        if (asJson)
        {
            Terminal.Print(Json.List(Presets.All, preset =>
                new JsonObject { ["name"] = preset.Name, ["title"] = preset.Title, ["description"] = preset.Description }));
        }
        else
        {
            Terminal.PrintTable(Presets.All.Select(preset => new[] { preset.Name, preset.Description }));
        }
    }

    private static void Show(Settings settings, bool asJson)
    {
        if (asJson)
        {
            Terminal.Print(new JsonObject
            {
                ["parameters"] = Json.Parameters(settings),
                ["channels"] = Json.Channels(settings.Setup.ChannelMap),
                ["positions"] = Json.Positions(settings.Setup),
                ["heldModel"] = settings.Model is HeldModel held
                    ? new JsonObject { ["sampleRate"] = held.SampleRateHz, ["channels"] = Json.Channels(held.Channels.ToArray()) }
                    : null,
            });
            return;
        }

        string map = string.Join(",", settings.Setup.ChannelMap.Select(channel => channel + 1));
        string? model = settings.Model is null
            ? null
            : $"for {settings.Model.Channels.Length} channels at {settings.Model.SampleRateHz} Hz";
        Terminal.PrintTable(
        [
            .. ParameterTable.All.Select(parameter => new[] { parameter.Title, parameter.Format(settings[parameter.Id]) }),
            ["Channels", map.Length == 0 ? "all, in order" : map],
            .. settings.Setup.Positions.Select(
                (position, microphone) => new[] { $"Position {microphone + 1}", $"{position.X}, {position.Y}, {position.Z} m" }),
            ["Held model", model ?? "none"],
        ]);
    }

    private static void Export(string folder, bool replace)
    {
        // Hosts show a preset under its file's name.
        (string Path, byte[] Bytes)[] changed = [.. Presets.All
            .Select(preset =>
                (Path: Path.Combine(folder, preset.Title + VstPreset.Extension), Bytes: PresetFile.Pack(preset.Settings).ToBytes()))
            .Where(file => !File.Exists(file.Path) || !File.ReadAllBytes(file.Path).AsSpan().SequenceEqual(file.Bytes))];
        OutputGuard.CheckFree(changed.Select(file => file.Path), replace);
        Directory.CreateDirectory(folder);
        Array.ForEach(changed, file => PendingFile.WriteAllBytes(file.Path, file.Bytes, replace));
        Terminal.Note($"{folder}: {Terminal.Count(Presets.All.Count, "preset")}");
    }
}
