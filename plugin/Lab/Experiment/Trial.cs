namespace ArrayVoice.Lab;

/// <summary>What the experiment compares.</summary>
public enum Contender
{
    Microphone,
    Mvdr,
    Smooth,
    Instantaneous,
    Adaptive,
}

public static class Contenders
{
    public static string Title(this Contender contender) => contender == Contender.Mvdr ? "MVDR" : contender.ToString();

    /// <summary>The contender with this title, in any letter case; or null.</summary>
    public static Contender? Find(string title) => Enum.GetValues<Contender>().Cast<Contender?>()
        .FirstOrDefault(contender => contender!.Value.Title().Equals(title, StringComparison.OrdinalIgnoreCase));

    public static bool HasTau(this Contender contender) => contender > Contender.Mvdr;
}

/// <summary>One simulated take of the experiment. Sections count from 1.</summary>
public readonly record struct Scenario(int AzimuthDegrees, bool IsFemale, int Section);

/// <summary>One contender's scores in one scenario. Tau is null for those that have no memory.</summary>
public sealed record Trial(Scenario Scenario, Contender Contender, double? TauSeconds, Scores Scores);
