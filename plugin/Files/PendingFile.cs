using System.Text;

namespace ArrayVoice.Files;

/// <summary>
/// A file that is written under a temporary name beside its final one and renamed when whole. Until <see cref="Commit"/>, nothing
/// changes under the final name; disposing without it leaves nothing behind.
/// </summary>
public sealed class PendingFile : IDisposable
{
    private const int MaxNameBytes = 200;

    private static readonly HashSet<PendingFile> Unfinished = [];
    private static bool abandoned;

    private readonly string path, temporaryPath;
    private readonly bool replace;
    private readonly FileStream stream;

    public PendingFile(string path, bool replace = true)
    {
        this.path = path;
        this.replace = replace;
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0 || IsDevice(path))
        {
            throw new FileException(path, IsDevice(path) ? "this is a device" : "this is a folder", "Name a file");
        }

        // A fixed name lets the next attempt clear up after a kill.
        string name = Path.GetFileName(path), stem = Encoding.UTF8.GetByteCount(name) <= MaxNameBytes ? name : $"{Guid.NewGuid():N}";
        temporaryPath = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".{stem}.arrayvoice-part");
        try
        {
            lock (Unfinished)
            {
                stream = abandoned ? throw new OperationCanceledException() : CreateTemporary();
                Unfinished.Add(this);
            }
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotWrite(path, error);
        }
    }

    public Stream Stream => stream;

    /// <summary>Whether a name such as /dev/null stands for something that a renamed file must not replace.</summary>
    public static bool IsDevice(string path) =>
        path.Length > 0 && Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd";

    public static void WriteAllBytes(string path, ReadOnlySpan<byte> bytes, bool replace = true)
    {
        using PendingFile file = new(path, replace);
        file.Write(bytes);
        file.Commit();
    }

    /// <summary>For a process that is about to end: removes every unfinished file, and lets no other be started or finished.</summary>
    public static void AbandonAll()
    {
        lock (Unfinished)
        {
            abandoned = true;
            Unfinished.ToList().ForEach(file => file.Discard());
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (Exception error) when (FileException.IsWriteError(error))
        {
            throw FileException.CannotWrite(path, error);
        }
    }

    public void Commit()
    {
        try
        {
            stream.Flush(flushToDisk: true);
            lock (Unfinished)
            {
                if (abandoned)
                {
                    throw new OperationCanceledException();
                }

                stream.Dispose();
                File.Move(temporaryPath, path, replace);
                Unfinished.Remove(this);
            }
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            throw FileException.CannotWrite(path, error);
        }
    }

    public void Dispose()
    {
        lock (Unfinished)
        {
            stream.Dispose();
            Discard();
        }
    }

    private FileStream CreateTemporary()
    {
        if (File.Exists(temporaryPath))
        {
            // A writer holds its file locked, so this fails unless the file was left behind.
            File.Open(temporaryPath, FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
            File.Delete(temporaryPath);
        }

        // Unbuffered, so that disposing after a full disk has nothing left to flush.
        return new FileStream(temporaryPath, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
    }

    private void Discard()
    {
        try
        {
            if (Unfinished.Remove(this))
            {
                File.Delete(temporaryPath);
            }
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            // The drive has gone; the error that says so is already on its way to the user.
        }
    }
}
