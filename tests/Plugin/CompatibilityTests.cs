using System.Text.Json;
using ArrayVoice.Files;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Plugin;

/// <summary>What users' projects rely on. If one fails, the change is wrong, not the fixture: only add to Fixtures/.</summary>
public sealed unsafe class CompatibilityTests
{
    private static readonly string Fixtures = Path.Combine(Repository.Root, "tests", "Plugin", "Fixtures");

    public static TheoryData<string> Presets => [.. Directory.GetFiles(Fixtures, "*.vstpreset").Select(path => Path.GetFileName(path))];

    [Fact]
    public void ParametersKeepTheirIdsStepsAndMeaning()
    {
        using Track track = new();
        PluginParameters parameters = track.Plugin.Parameters;
        string Row(PluginParameter parameter)
        {
            int steps = parameter.StepCount > 0 ? parameter.StepCount : 4;
            IEnumerable<string> texts = Enumerable.Range(0, steps + 1)
                .Select(step => parameters.Format(parameter.Id, (double)step / steps));
            return $"{parameter.Id} | {parameter.Title} | {parameter.Traits} | {parameter.StepCount} | {string.Join("; ", texts)}";
        }

        Assert.Equal(File.ReadAllLines(Path.Combine(Fixtures, "parameters.txt")), parameters.All.Select(Row));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void AStoredStateLoadsAsItWasSaved(string name)
    {
        VstPreset preset = VstPreset.Read(Path.Combine(Fixtures, name));
        using Track track = new();
        Assert.Equal(preset.ClassId, track.Plugin.ClassId.ToString());
        Assert.True(track.Plugin.TryLoadState(preset.ComponentState));

        Settings saved = StateFormat.Read(track.Plugin.SaveState());
        string[] loaded =
        [
            .. track.Plugin.Parameters.All.Select(parameter => $"{parameter.Title} = {track.Text(parameter.Title)}"),
            $"positions = {string.Join(' ', saved.Setup.Positions)}".Trim(),
            $"channels = {string.Join(' ', saved.Setup.ChannelMap)}".Trim(),
            $"capsule radius = {saved.Setup.CapsuleRadiusMetres}",
            $"held model = {saved.Model?.SampleRateHz}".Trim(),
        ];
        Assert.Subset(loaded.ToHashSet(), File.ReadAllLines(Path.Combine(Fixtures, Path.ChangeExtension(name, ".txt"))).ToHashSet());
    }

    [Fact]
    public void ModuleInfoSaysWhatTheFactorySays()
    {
        using PluginModule module = PluginModule.Load(Track.Bundle);
        IPluginFactory2* factory = FUnknown.Query<IPluginFactory2>(module.Factory);
        ClassInfo2 info;
        Assert.Equal(Result.Ok, factory->Vtbl->GetClassInfo2(factory, 0, &info));
        FUnknown.Release(factory);

        using JsonDocument json =
            JsonDocument.Parse(File.ReadAllText(Path.Combine(Track.Bundle, "Contents", "Resources", "moduleinfo.json")));
        JsonElement listed = Assert.Single(json.RootElement.GetProperty("Classes").EnumerateArray());
        Assert.Equal(info.Basics.Id.ToString(), listed.GetProperty("CID").GetString());
        Assert.Equal(NativeText.Read(info.Basics.Name, 64), listed.GetProperty("Name").GetString());
        Assert.Equal(NativeText.Read(info.Vendor, 64), listed.GetProperty("Vendor").GetString());
        Assert.Equal(NativeText.Read(info.Version, 64), listed.GetProperty("Version").GetString());
        Assert.Equal(NativeText.Read(info.SdkVersion, 64), listed.GetProperty("SDKVersion").GetString());
        Assert.Equal(NativeText.Read(info.SubCategories, 128), string.Join('|', listed.GetProperty("Sub Categories").EnumerateArray()));
    }
}
