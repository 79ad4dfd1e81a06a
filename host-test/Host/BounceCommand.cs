using System.CommandLine;
using ArrayVoice.Files;
using ArrayVoice.Host.Vst3;

namespace ArrayVoice.Host;

/// <summary>The command line of arrayvoice-host.</summary>
internal sealed class BounceCommand : RootCommand
{
    private const int MaxBlockSamples = 1 << 20;

    private readonly Argument<string> bundle = new("BUNDLE") { Description = "A .vst3 bundle" };
    private readonly Argument<string?> input = new("IN.wav") { Description = "The track", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> output = new("--output", "-o") { Description = "The first output channel, as 32-bit float WAV" };
    private readonly Option<int> block = new("--block") { Description = "Samples in each block", DefaultValueFactory = _ => 512 };
    private readonly Option<string[]> set = new("--set") { Description = "\"Title=text\", such as \"Tau=2 s\"; may be repeated" };
    private readonly Option<string> automate = new("--automate") { Description = "A CSV file of seconds, title, text" };
    private readonly Option<string> preset = new("--preset") { Description = "A .vstpreset file; --set and --automate override it" };
    private readonly Option<bool> list = new("--list") { Description = "List the plugin's parameters, and bounce nothing" };

    public BounceCommand()
        : base("Bounces a WAV file through a VST3 plugin as a DAW would, compensating its latency.")
    {
        Add(bundle);
        Add(input);
        Array.ForEach<Option>([output, block, set, automate, preset, list], Add);
        SetAction(Run);
    }

    private static void List(PluginParameters parameters)
    {
        foreach (PluginParameter each in parameters.All)
        {
            Console.WriteLine($"{each.Title,-20} {parameters.Format(each.Id, parameters.Get(each.Id)),-14} {parameters.Range(each)}");
        }
    }

    private static void LoadPreset(PluginInstance plugin, string path)
    {
        VstPreset stored = VstPreset.Read(path);
        if (stored.ClassId != plugin.ClassId.ToString())
        {
            throw new FileException(path, "this preset is for another plugin", "Choose one that was saved from this plugin");
        }

        if (!plugin.TryLoadState(stored.ComponentState))
        {
            throw new FileException(path, "the plugin refused this preset", "Save it again, or update the plugin");
        }
    }

    private void Run(ParseResult arguments)
    {
        using PluginModule module = PluginModule.Load(arguments.GetRequiredValue(bundle));
        using PluginInstance plugin = new(module);
        if (arguments.GetValue(preset) is string presetPath)
        {
            LoadPreset(plugin, presetPath);
        }

        if (arguments.GetValue(list))
        {
            List(plugin.Parameters);
            if (module.SimdLanes is int lanes)
            {
                Console.WriteLine($"\nSIMD lanes: {lanes}");
            }

            return;
        }

        if (arguments.GetValue(input) is not { Length: > 0 } inputPath || arguments.GetValue(output) is not { Length: > 0 } outputPath)
        {
            throw new HostException("the command line", "it names no input or no output", "Give BUNDLE IN.wav -o OUT.wav");
        }

        int blockSamples = arguments.GetValue(block);
        if (blockSamples is < 1 or > MaxBlockSamples)
        {
            throw new HostException("--block", $"{blockSamples} is out of range", $"Give 1 to {MaxBlockSamples}");
        }

        using WavReader reader = WavReader.Open(inputPath);
        string?[] inputs = [inputPath, arguments.GetValue(automate), arguments.GetValue(preset)];
        if (inputs.Any(path => !string.IsNullOrEmpty(path) && FilePaths.Comparer.Equals(FilePaths.Real(path), FilePaths.Real(outputPath))))
        {
            throw new FileException(outputPath, "this is an input, which is never overwritten", "Choose another name for the output");
        }

        List<AutomationPoint> points = [.. Points(arguments, plugin.Parameters, reader.SampleRate)];
        using WavWriter writer = WavWriter.Create(outputPath, reader.SampleRate, channels: 1);
        Bounce.Run(plugin, reader, writer, blockSamples, points);
        writer.Finish();
        foreach (string warning in reader.Warnings)
        {
            Console.Error.WriteLine($"arrayvoice-host: warning: {warning}");
        }
    }

    private IEnumerable<AutomationPoint> Points(ParseResult arguments, PluginParameters parameters, int sampleRate)
    {
        foreach (string setting in arguments.GetValue(set) ?? [])
        {
            (uint id, double value) = setting.Split('=', 2) is [string title, string text]
                ? parameters.Resolve(title, text, "--set")
                : throw new HostException("--set", $"\"{setting}\" has no =", "Write it as \"Title=text\"");
            yield return new AutomationPoint(0, id, value);
        }

        if (arguments.GetValue(automate) is string path)
        {
            foreach (AutomationRow row in AutomationFile.Read(path))
            {
                (uint id, double value) = parameters.Resolve(row.Title, row.Text, $"{path}, line {row.Line}");
                yield return new AutomationPoint((long)Math.Round(row.Seconds * sampleRate), id, value);
            }
        }
    }
}
