using System.Globalization;
using ArrayVoice.Dsp;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>What the long runs over random rooms and tables share.</summary>
internal static class Sweep
{
    public static Speech SpeechOf(int room) => room % 2 == 0 ? Speech.Synthetic : Speech.Recorded;

    public static Rig AskedRig(Rig otherwise) =>
        Environment.GetEnvironmentVariable("ARRAYVOICE_RIG") is { } name ? Enum.Parse<Rig>(name) : otherwise;

    /// <summary>Lists the seeds that miss, of so many in each of some rooms.</summary>
    public static string[] Misses(int first, int last, int seedsInARoom, Func<int, string?> judge) =>
    [
        .. from seed in Enumerable.Range(first * seedsInARoom, (last - first + 1) * seedsInARoom)
           let miss = judge(seed)
           where miss is not null
           select $"seed {seed}: {miss}",
    ];

    /// <summary>Reads an environment variable such as "2000-2199".</summary>
    public static (int First, int Last) Asked(string variable, int otherwise)
    {
        string[] ends = (Environment.GetEnvironmentVariable(variable) ?? $"{otherwise}").Split('-');
        return (int.Parse(ends[0], CultureInfo.InvariantCulture), int.Parse(ends[^1], CultureInfo.InvariantCulture));
    }
}
