using System.Numerics;
using System.Text;
using ArrayVoice.Files;

namespace ArrayVoice.Editor;

/// <summary>Positions from the clipboard or a file. Folders are browsed in a menu, since X11 has no file dialog.</summary>
internal sealed class GeometryImport(Stage stage, EditorSession session, ArrayEdits array)
{
    private const float BrowserWidth = 380;
    private const int MostEntries = 2000;

    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".xml"];
    private static readonly (string Name, LengthUnit? Unit)[] Units =
        [("As stated", null), ("m", LengthUnit.Metres), ("cm", LengthUnit.Centimetres), ("mm", LengthUnit.Millimetres)];

    private (string Name, LengthUnit? Unit) unit = Units[0];

    public string UnitName => unit.Name;

    public IEnumerable<MenuItem> UnitItems() =>
        Units.Select(each => new MenuItem(each.Name, () => unit = each) { IsChosen = each == unit });

    /// <summary>A table, or a file as a file manager copies it.</summary>
    public void Paste(string text)
    {
        string path = AsPath(text);
        Report(string.IsNullOrWhiteSpace(text) ? "The clipboard holds no text. Copy rows of x, y and z first."
            : Path.IsPathFullyQualified(path) && !path.Contains('\n', StringComparison.Ordinal) ? Load(path)
            : Import("The clipboard", () => GeometryFile.Parse(Encoding.UTF8.GetBytes(text), "The clipboard", unit.Unit)));
    }

    public void Browse(Widget button) =>
        Browse(button, Directory.Exists(session.GeometryFolder) ? session.GeometryFolder : Home);

    private static string Home => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } home ? home : "/";

    private static string AsPath(string text)
    {
        text = text.Trim().Trim('"');
        return text.StartsWith("file://", StringComparison.Ordinal) && Uri.TryCreate(text, UriKind.Absolute, out Uri? uri) ? uri.LocalPath
            : text.StartsWith("~/", StringComparison.Ordinal) ? Path.Join(Home, text[2..])
            : text;
    }

    private void Browse(Widget button, string folder)
    {
        List<MenuItem> items = [new("Type or paste a path…", () => TypePath(button, folder))];
        DirectoryInfo directory = new(folder);
        IEnumerable<string> above = directory.Parent is { } parent
            ? [parent.FullName]
            : OperatingSystem.IsWindows() ? Directory.GetLogicalDrives() : [];
        items.AddRange(above.Select(path => new MenuItem($"↑  {path}", () => Browse(button, path))));
        try
        {
            items.AddRange(directory.EnumerateFileSystemInfos("*", new EnumerationOptions())
                .Where(entry => entry is DirectoryInfo || Extensions.Contains(entry.Extension, StringComparer.OrdinalIgnoreCase))
                .Take(MostEntries)
                .OrderBy(entry => entry is DirectoryInfo).ThenBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)
                .Select(entry => entry is DirectoryInfo
                    ? new MenuItem(entry.Name, () => Browse(button, entry.FullName)) { Note = "folder" }
                    : new MenuItem(entry.Name, () => Report(Load(entry.FullName)))));
        }
        catch (Exception error) when (FileException.IsSystemError(error))
        {
            Report($"{folder}: this folder cannot be read. Choose another.");
        }

        Menu.Open(button, items.Select(item => item with { Help = folder }), BrowserWidth);
    }

    private void TypePath(Widget button, string folder)
    {
        SKRect box = button.Bounds with { Left = button.Bounds.Right - BrowserWidth };
        stage.Open(new TextEntry(button, box, "", text => Open(Path.Combine(folder, AsPath(text))))
        {
            Help = "A file or a folder, then Enter.",
        });

        string? Open(string path)
        {
            if (!Directory.Exists(path))
            {
                return Load(path);
            }

            Browse(button, Path.TrimEndingDirectorySeparator(path));
            return null;
        }
    }

    private string? Load(string path)
    {
        session.GeometryFolder = Path.GetDirectoryName(path);
        return Import(Path.GetFileName(path), () => GeometryFile.Read(path, unit.Unit))
            ?.Replace(path, Path.GetFileName(path), StringComparison.Ordinal);
    }

    /// <summary>Null, or why nothing was changed.</summary>
    private string? Import(string source, Func<Vector3[]> read)
    {
        try
        {
            Vector3[] positions = read();
            array.Import(positions);
            stage.Message = ($"{source} gave {positions.Length} positions.", IsError: false);
            return null;
        }
        catch (Exception error) when (error is FileException or ArgumentException)
        {
            // The reader's remedies name the command's flag.
            return error.Message.Replace("Leave out --geometry-unit", "Set Unit to As stated", StringComparison.Ordinal)
                .Replace("--geometry-unit", "the Unit menu", StringComparison.Ordinal);
        }
    }

    private void Report(string? error) => stage.Message = error is null ? stage.Message : (error, IsError: true);
}
