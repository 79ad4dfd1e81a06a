using System.Diagnostics;
using System.Runtime.InteropServices;

namespace ArrayVoice.Bench;

/// <summary>CPU time, which leaves out the time that other programs take.</summary>
internal static unsafe partial class Clock
{
    private const int LeastRuns = 7, Rounds = 15, Children = -1;
    private const double LeastSeconds = 0.3;

    private static readonly int ThreadClock = OperatingSystem.IsMacOS() ? 16 : 3;

    public static double ThreadSeconds
    {
        get
        {
            long* time = stackalloc long[2];
            return GetTime(ThreadClock, time) == 0
                ? time[0] + time[1] / 1e9
                : throw new InvalidOperationException("There is no CPU clock.");
        }
    }

    private static double ChildSeconds
    {
        get
        {
            // A struct rusage begins with the user and the system time, each in seconds and microseconds.
            long* usage = stackalloc long[18];
            return GetUsage(Children, usage) == 0
                ? usage[0] + usage[2] + ((int)usage[1] + (int)usage[3]) / 1e6
                : throw new InvalidOperationException("There is no CPU clock.");
        }
    }

    /// <summary>The quickest of several runs.</summary>
    public static double BestSeconds(Action work)
    {
        double best = double.MaxValue, total = 0;
        for (int run = 0; run < LeastRuns || total < LeastSeconds; run++)
        {
            double start = ThreadSeconds;
            work();
            double seconds = ThreadSeconds - start;
            (best, total) = (Math.Min(best, seconds), total + seconds);
        }

        return best;
    }

    /// <summary>The same for some command lines, over all of their threads. They take turns, so that all meet the same machine.</summary>
    /// <exception cref="InvalidOperationException">One failed.</exception>
    public static double[] BestSeconds(params string[][] commands)
    {
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => commands.Select(Seconds).ToArray())];
        return [.. commands.Select((_, command) => rounds.Min(round => round[command]))];
    }

    private static double Seconds(string[] command)
    {
        double start = ChildSeconds;
        using Process process =
            Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? ChildSeconds - start : throw new InvalidOperationException($"{command[0]} failed: {errors.Result}");
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int GetTime(int clock, long* time);

    [LibraryImport("libc", EntryPoint = "getrusage")]
    private static partial int GetUsage(int who, long* usage);
}
