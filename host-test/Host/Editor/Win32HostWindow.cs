using ArrayVoice.Desktop;

namespace ArrayVoice.Host.Editor;

internal sealed unsafe class Win32HostWindow : HostWindow
{
    private readonly NativeWindow window;

    public Win32HostWindow(string title, int width, int height)
    {
        window = new NativeWindow(0, Win32.OverlappedWindowStyle | Win32.ClipChildrenStyle | Win32.VisibleStyle, title, OnMessage);
        Resize(width, height);
    }

    public override nint Handle => window.Handle;

    public override void Resize(int width, int height)
    {
        Size = (width, height);
        window.ResizeInside(width, height);
    }

    public override void HandleEvents()
    {
        const int MessageWords = 6;
        long* message = stackalloc long[MessageWords];
        while (Win32.PeekMessageW(message, 0, 0, 0, remove: 1) != 0)
        {
            Win32.TranslateMessage(message);
            Win32.DispatchMessageW(message);
        }
    }

    public override Picture? Capture()
    {
        const uint SourceCopy = 0x00CC0020;
        BitmapHeader header = new(Size.Width, Size.Height);
        byte* pixels = null;
        nint source = Win32.GetDC(Handle), target = Win32.CreateCompatibleDC(source);
        nint bitmap = Win32.CreateDIBSection(source, &header, 0, &pixels, 0, 0);
        Win32.SelectObject(target, bitmap);
        bool isCopied = pixels != null && Win32.BitBlt(target, 0, 0, Size.Width, Size.Height, source, 0, 0, SourceCopy) != 0;
        Picture? picture = isCopied ? new(Size.Width, Size.Height, new Span<byte>(pixels, 4 * Size.Width * Size.Height).ToArray()) : null;
        Win32.DeleteDC(target);
        Win32.DeleteObject(bitmap);
        Win32.ReleaseDC(Handle, source);
        return picture;
    }

    public override void Dispose() => window.Dispose();

    private nint? OnMessage(WindowMessage message, nint wParam, nint lParam)
    {
        const nint Minimised = 1;
        IsClosing |= message == WindowMessage.Close;
        Size = message == WindowMessage.Size && wParam != Minimised ? ((ushort)lParam, (ushort)(lParam >> 16)) : Size;
        return message == WindowMessage.Close ? 0 : null;
    }
}
