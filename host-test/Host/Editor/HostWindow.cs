using ArrayVoice.Desktop;

namespace ArrayVoice.Host.Editor;

/// <summary>Blue, green, red and one unused byte for each pixel, top row first.</summary>
internal sealed record Picture(int Width, int Height, ReadOnlyMemory<byte> Pixels);

/// <summary>A top-level window for a plugin's view to sit in.</summary>
internal abstract class HostWindow : IDisposable
{
    public abstract nint Handle { get; }

    /// <summary>Of its inside, in pixels.</summary>
    public (int Width, int Height) Size { get; protected set; }

    /// <summary>Whether the user has asked to close it.</summary>
    public bool IsClosing { get; protected set; }

    public static HostWindow Open(string title, int width, int height)
    {
        try
        {
            return OperatingSystem.IsWindows() ? new Win32HostWindow(title, width, height) : new X11HostWindow(title, width, height);
        }
        catch (Exception failure) when (failure is DesktopException or DllNotFoundException)
        {
            string cause = failure is DesktopException ? failure.Message : "this system has no libxcb";
            throw new HostException("The editor's window", cause, "Run on a Linux or Windows desktop, or under xvfb-run");
        }
    }

    public abstract void Resize(int width, int height);

    /// <summary>Never waits.</summary>
    public abstract void HandleEvents();

    /// <summary>What is on the screen, the view included; null if the window is partly off it.</summary>
    public abstract Picture? Capture();

    public abstract void Dispose();
}
