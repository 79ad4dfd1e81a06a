namespace ArrayVoice.Processor;

/// <summary>Compares names as people type them: "A-format", "a format" and "aformat" are one word.</summary>
internal static class Names
{
    public static bool Match(string name, string typed) => Spelling(name) == Spelling(typed);

    // A number keeps its sign: "-2" is not "2".
    private static string Spelling(string text) => !text.Any(char.IsLetter)
        ? text.Trim()
        : string.Concat(text.ToUpperInvariant().Where(letter => letter is not ('-' or '_') && !char.IsWhiteSpace(letter)))
            .Replace("CENTER", "CENTRE");
}
