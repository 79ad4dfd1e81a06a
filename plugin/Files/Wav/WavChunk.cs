using System.Text;

namespace ArrayVoice.Files;

/// <summary>A RIFF chunk: its four-character ID and its body.</summary>
public sealed record WavChunk(string Id, byte[] Body)
{
    /// <summary>As it stands in a file: ID, size, body, and a pad byte after an odd size.</summary>
    public byte[] ToBytes() =>
        [.. Encoding.Latin1.GetBytes(Id), .. BitConverter.GetBytes(Body.Length), .. Body, .. new byte[Body.Length % 2]];
}
