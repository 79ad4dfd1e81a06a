namespace ArrayVoice.Cli;

/// <summary>The command line is wrong. The message is for the user: the cause, then the remedy.</summary>
internal sealed class UsageException(string message) : Exception(message);
