namespace ArrayVoice.Files;

/// <summary>Reads a text file in whichever encoding it was saved. Every failure is a <see cref="FileException"/>.</summary>
public static class TextFile
{
    public static string Read(string path, int maxBytes, string kind) => TextDecoder.Decode(InputFile.ReadAll(path, maxBytes, kind));
}
