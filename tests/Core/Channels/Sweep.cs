using System.Globalization;

namespace ArrayVoice.Tests.Core.Channels;

/// <summary>What the long runs over random rooms and tables share.</summary>
internal static class Sweep
{
    public static Speech SpeechOf(int room) => room % 2 == 0 ? Speech.Synthetic : Speech.Recorded;

    /// <summary>Reads an environment variable such as "2000-2199".</summary>
    public static (int First, int Last) Asked(string variable, int otherwise)
    {
        string[] ends = (Environment.GetEnvironmentVariable(variable) ?? $"{otherwise}").Split('-');
        return (int.Parse(ends[0], CultureInfo.InvariantCulture), int.Parse(ends[^1], CultureInfo.InvariantCulture));
    }
}
