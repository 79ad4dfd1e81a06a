namespace ArrayVoice.Cli;

/// <summary>Scripts test these numbers, so they never change. A signal ends the command as it ends any program.</summary>
internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>A file could not be read, used or written; in a batch, at least one.</summary>
    public const int Failed = 1;

    /// <summary>The command line is wrong, and nothing was done.</summary>
    public const int Usage = 2;

    /// <summary>A batch had no failure, but left outputs that were made otherwise.</summary>
    public const int Stale = 3;
}
