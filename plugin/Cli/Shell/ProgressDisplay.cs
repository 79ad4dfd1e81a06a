using System.Diagnostics;
using Spectre.Console;

namespace ArrayVoice.Cli;

/// <summary>A bar with the time remaining where standard error is a terminal, and nothing but plain lines where it is not.</summary>
internal sealed class ProgressDisplay
{
    private const int MaxTitleLength = 32;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly IAnsiConsole? console;
    private readonly ProgressTask? bar;
    private double share;

    private ProgressDisplay(IAnsiConsole? console, ProgressTask? bar) => (this.console, this.bar) = (console, bar);

    /// <summary>What a plain line adds to stand in for the bar; empty where there is a bar, or nothing to go by.</summary>
    public string Remaining => bar is null && SecondsLeft >= 1 ? $" (about {Terminal.Duration(SecondsLeft)} left)" : "";

    private double SecondsLeft => share > 0 ? Stopwatch.GetElapsedTime(started).TotalSeconds * (1 - share) / share : 0;

    public static T Show<T>(string title, Func<ProgressDisplay, T> work)
    {
        if (!Terminal.IsInteractive)
        {
            return work(new ProgressDisplay(null, null));
        }

        // Spectre would judge by standard input and output, which may well be pipes.
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
            Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
        });
        string label = Markup.Escape(Terminal.Printable(title.Length > MaxTitleLength ? title[..MaxTitleLength] + "…" : title));
        return console.Progress().AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context => work(new ProgressDisplay(console, context.AddTask(label, maxValue: 1).IsIndeterminate())));
    }

    /// <summary>Takes the share of the work that is done, from 0 to 1.</summary>
    public void Report(double done)
    {
        share = done;
        if (bar is not null && done >= bar.Value + 0.001)
        {
            bar.IsIndeterminate(false).Value(done);
        }
    }

    /// <summary>Prints a line above the bar.</summary>
    public void Note(string line)
    {
        if (console is null)
        {
            Terminal.Note(line);
        }
        else
        {
            console.WriteLine(Terminal.Printable(line));
        }
    }
}
