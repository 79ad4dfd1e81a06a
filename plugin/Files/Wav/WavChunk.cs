namespace ArrayVoice.Files;

/// <summary>A RIFF chunk that describes the audio: its four-character ID and its body.</summary>
public sealed record WavChunk(string Id, byte[] Body);
