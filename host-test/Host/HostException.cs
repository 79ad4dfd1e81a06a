namespace ArrayVoice.Host;

/// <summary>A failure whose message is for the user as it stands.</summary>
internal sealed class HostException(string subject, string cause, string remedy) : Exception($"{subject}: {cause}. {remedy}.");
