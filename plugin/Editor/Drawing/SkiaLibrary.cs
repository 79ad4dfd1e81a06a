using System.Runtime.InteropServices;
using ArrayVoice.Desktop;

namespace ArrayVoice.Editor;

/// <summary>
/// The bundle's own copy of Skia. It has a name of its own and is opened by its full path, with its symbols kept local,
/// so that neither we nor a host that also uses SkiaSharp can be given the other's.
/// </summary>
public static class SkiaLibrary
{
    private static readonly Lock Gate = new();
    private static nint handle;

    /// <summary>Loads nothing: hosts ask for a view while they scan.</summary>
    public static bool IsPresent => File.Exists(FullPath);

    private static string FullPath =>
        Path.Join(Path.GetDirectoryName(ThisModule.Path), OperatingSystem.IsWindows() ? "libArrayVoiceSkia.dll" : "libArrayVoiceSkia.so");

    /// <summary>Comes before the first use of Skia. The library then stays, as the plugin's own does.</summary>
    /// <exception cref="DllNotFoundException">It is missing or damaged.</exception>
    /// <exception cref="BadImageFormatException">It is for another CPU.</exception>
    public static void Load()
    {
        lock (Gate)
        {
            if (handle == 0)
            {
                handle = NativeLibrary.Load(FullPath);
                NativeLibrary.SetDllImportResolver(typeof(SKCanvas).Assembly, (name, _, _) => name == "libSkiaSharp" ? handle : 0);
            }
        }
    }
}
