namespace ArrayVoice.Desktop;

/// <summary>The window system is missing, or has refused. The message is a clause for the user.</summary>
internal sealed class DesktopException(string cause) : Exception(cause);
