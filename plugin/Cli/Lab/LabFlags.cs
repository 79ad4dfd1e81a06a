using System.CommandLine;
using ArrayVoice.Lab;

namespace ArrayVoice.Cli;

/// <summary>What the measuring commands have in common.</summary>
internal static class LabFlags
{
    public static Option<string> Text(string name, string valueName, string help) =>
        new(name) { HelpName = valueName, Description = help };

    public static Option<string> Pesq() => Text("--pesq", "python", "Measure wide-band PESQ too, with this Python's pesq package.");

    public static NumberFlag Seed() => new("--seed", "The same seed gives the same samples.", 0, int.MaxValue, "", 1) { IsWhole = true };

    public static Option<bool> Force() => new("--force") { Description = "Replace outputs that exist. Inputs are never overwritten." };

    public static Command With(this Command command, IEnumerable<Option> options)
    {
        options.ToList().ForEach(command.Add);
        return command;
    }

    public static string ReadOutput(this ParseResult line, Option<string> output, string example) =>
        line.GetValue(output) is string path && !string.IsNullOrWhiteSpace(path)
            ? path
            : throw new UsageException($"there is no output. Add -o {example}.");

    /// <summary>What the user should know about a file that was read.</summary>
    public static IEnumerable<string> Remarks(this Recording recording) => recording.Channels == 1
        ? recording.Warnings
        : recording.Warnings.Append($"{recording.Name}: of its {recording.Channels} channels, the first is used.");
}
