using System.Runtime.InteropServices;

namespace ArrayVoice.Desktop;

/// <summary>A Win32 window whose messages go to a delegate, which returns null for the default and must not throw.</summary>
internal sealed unsafe class NativeWindow : IDisposable
{
    private const int UserData = -21, ArrowCursor = 32512;
    private const uint SizeOnly = 0x0002 | 0x0004 | 0x0010;

    // Two copies of the plugin in one host must not share a class.
    private static readonly string ClassName = Register($"ArrayVoice-{ThisModule.WindowsHandle:X}");

    private readonly Func<WindowMessage, nint, nint, nint?> handle;
    private readonly uint style;

    public NativeWindow(nint parent, uint style, string title, Func<WindowMessage, nint, nint, nint?> handle)
    {
        (this.handle, this.style) = (handle, style);
        fixed (char* className = ClassName, text = title)
        {
            Handle = Win32.CreateWindowExW(0, className, text, style, 0, 0, 1, 1, parent, 0, ThisModule.WindowsHandle, 0);
        }

        if (Handle == 0)
        {
            throw new DesktopException("Windows refused to create a window");
        }

        Win32.SetWindowLongPtrW(Handle, UserData, GCHandle.ToIntPtr(GCHandle.Alloc(this)));
    }

    /// <summary>Zero once it is destroyed, which its parent's end may bring about.</summary>
    public nint Handle { get; private set; }

    public void ResizeInside(int width, int height)
    {
        Win32Rect outside = new(0, 0, width, height);
        Win32.AdjustWindowRect(&outside, style, hasMenu: 0);
        Win32.SetWindowPos(Handle, 0, 0, 0, outside.Right - outside.Left, outside.Bottom - outside.Top, SizeOnly);
    }

    public void Dispose()
    {
        if (Handle != 0)
        {
            Win32.DestroyWindow(Handle);
        }
    }

    private static string Register(string name)
    {
        fixed (char* text = name)
        {
            WindowClass windowClass = new()
            {
                Size = sizeof(WindowClass),
                Procedure = &Procedure,
                Module = ThisModule.WindowsHandle,
                Cursor = Win32.LoadCursorW(0, ArrowCursor),
                Name = text,
            };
            return Win32.RegisterClassExW(&windowClass) != 0 ? name : throw new DesktopException("Windows refused a window class");
        }
    }

    [UnmanagedCallersOnly]
    private static nint Procedure(nint window, WindowMessage message, nint wParam, nint lParam)
    {
        nint? result = null;
        if (Win32.GetWindowLongPtrW(window, UserData) is not 0 and nint userData)
        {
            GCHandle reference = GCHandle.FromIntPtr(userData);
            NativeWindow self = (NativeWindow)reference.Target!;
            if (message == WindowMessage.Destroyed)
            {
                Win32.SetWindowLongPtrW(window, UserData, 0);
                reference.Free();
                self.Handle = 0;
            }

            result = self.handle(message, wParam, lParam);
        }

        return result ?? Win32.DefWindowProcW(window, message, wParam, lParam);
    }
}
