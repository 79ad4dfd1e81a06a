using System.Diagnostics;

namespace ArrayVoice.Tests.Core;

/// <summary>Runs some of this program's tests in a process of their own.</summary>
internal static class FreshProcess
{
    /// <summary>Fails unless they all pass, and returns what they printed.</summary>
    public static string Pass(string[] methods, params (string Name, string Value)[] environment)
    {
        string program = Path.Combine(AppContext.BaseDirectory, typeof(FreshProcess).Assembly.GetName().Name!);
        ProcessStartInfo start =
            new(program, ["-noColor", "-showLiveOutput", .. methods.SelectMany(name => (string[])["-method", "*." + name])]);
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        return Command.Run(start).Succeeded().Output;
    }
}
