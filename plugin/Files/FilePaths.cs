namespace ArrayVoice.Files;

/// <summary>Tells whether two paths lead to one file.</summary>
public static class FilePaths
{
    private const int MaxLinks = 40;

    public static StringComparer Comparer { get; } = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The absolute path with every symbolic link in it followed.</summary>
    public static string Real(string path) => Real(path, MaxLinks);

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
