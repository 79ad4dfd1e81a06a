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

    /// <summary>The same for the rooms that an environment variable such as "2000-2199" asks for. It fails on any miss.</summary>
    public static void AssertNoneMisses(string variable, int otherwise, int seedsInARoom, Func<int, string?> judge)
    {
        string[] ends = (Environment.GetEnvironmentVariable(variable) ?? $"{otherwise}").Split('-');
        int[] rooms = [.. ends.Select(end => int.Parse(end, CultureInfo.InvariantCulture))];
        string[] misses = Misses(rooms[0], rooms[^1], seedsInARoom, judge);
        Assert.True(misses.Length == 0, string.Join('\n', misses));
    }
}
