namespace ArrayVoice.Files;

/// <summary>
/// A file that is written under a temporary name beside its final one and renamed when whole. Until <see cref="Commit"/>, nothing
/// changes under the final name; disposing without it leaves nothing behind.
/// </summary>
public sealed class PendingFile : IDisposable
{
    private readonly string path, temporaryPath;
    private readonly bool replace;
    private readonly FileStream stream;

    public PendingFile(string path, bool replace = true)
    {
        this.path = path;
        this.replace = replace;
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
        {
            throw new FileException(path, "this is a folder", "Name a file");
        }

        temporaryPath = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".arrayvoice-{Guid.NewGuid():N}.part");
        try
        {
            // Unbuffered, so that disposing after a full disk has nothing left to flush.
            stream = new FileStream(temporaryPath, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotWrite(path, error);
        }
    }

    public Stream Stream => stream;

    public static void WriteAllBytes(string path, ReadOnlySpan<byte> bytes, bool replace = true)
    {
        using PendingFile file = new(path, replace);
        file.Write(bytes);
        file.Commit();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotWrite(path, error);
        }
    }

    public void Commit()
    {
        try
        {
            stream.Flush(flushToDisk: true);
            stream.Dispose();
            File.Move(temporaryPath, path, replace);
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotWrite(path, error);
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        try
        {
            File.Delete(temporaryPath);
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            // The drive has gone; the error that says so is already on its way to the user.
        }
    }
}
