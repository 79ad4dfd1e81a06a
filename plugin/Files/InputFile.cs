namespace ArrayVoice.Files;

/// <summary>Opens files for reading, with the system's errors put into the user's words.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new FileException($"\"{path}\"", "this is not a file name", "Name a file");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotRead(path, error);
        }
    }

    /// <summary>Reads a small file whole, and refuses a larger one without reading on.</summary>
    public static byte[] ReadAll(string path, int maxBytes, string kind)
    {
        using FileStream stream = Open(path);
        try
        {
            byte[] bytes = new byte[(stream.CanSeek && stream.Length > 0 ? Math.Min(stream.Length, maxBytes) : maxBytes) + 1];
            int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count <= maxBytes
                ? bytes[..count]
                : throw new FileException(
                    path, $"at over {maxBytes >> 20} MiB it is too large for {kind}", "Check that it is the right file");
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotRead(path, error);
        }
    }
}
