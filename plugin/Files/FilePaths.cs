namespace ArrayVoice.Files;

/// <summary>Sees through the symbolic links in a path.</summary>
public static class FilePaths
{
    private const int MaxLinks = 40;

    public static StringComparer Comparer { get; } = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The absolute path with every symbolic link in it followed.</summary>
    public static string Real(string path) => Real(path, MaxLinks);

    /// <summary>The size in bytes of what a path leads to; 0 for a pipe, a device, or nothing.</summary>
    public static long Size(string path) => new FileInfo(Real(path)) is { Exists: true } file ? file.Length : 0;

    private static string Real(string path, int linksLeft)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not string parent)
        {
            return full;
        }

        string folder = Real(parent, linksLeft), here = Path.Combine(folder, Path.GetFileName(full));
        return linksLeft > 0 && Path.Exists(here) && new FileInfo(here).LinkTarget is string target
            ? Real(Path.Combine(folder, target), linksLeft - 1)
            : here;
    }
}
