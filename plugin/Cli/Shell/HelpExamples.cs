using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ArrayVoice.Cli;

/// <summary>Adds examples to the end of a command's help.</summary>
internal static class HelpExamples
{
    private static readonly Dictionary<Command, string[]> Examples = [];

    /// <summary>Each example is what follows "arrayvoice", or a whole pipeline that has that word in it.</summary>
    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        Examples[command] = examples;
        return command;
    }

    public static void Install(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpThenExamples((SynchronousCommandLineAction)help.Action!);
    }

    private sealed class HelpThenExamples(SynchronousCommandLineAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int exitCode = help.Invoke(parseResult);
            if (Examples.TryGetValue(parseResult.CommandResult.Command, out string[]? examples))
            {
                Console.WriteLine("Examples:");
                Array.ForEach(examples, line =>
                    Console.WriteLine(line.Contains("arrayvoice ", StringComparison.Ordinal) ? $"  {line}" : $"  arrayvoice {line}"));
            }

            return exitCode;
        }
    }
}
