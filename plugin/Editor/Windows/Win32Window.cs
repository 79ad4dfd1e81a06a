using ArrayVoice.Desktop;

namespace ArrayVoice.Editor;

/// <summary>A child of the host's HWND, driven by the host's message loop.</summary>
internal sealed unsafe class Win32Window(EditorSession session, EditorSize size, Action<EditorSize> askHostToResize)
    : EditorWindow(session, size, askHostToResize)
{
    private const int WheelNotch = 120, ShiftKey = 0x10, ControlKey = 0x11, AltKey = 0x12;

    private NativeWindow? window;
    private nint earlierFocus;
    private int wheelRemainder;

    private nint Handle => window?.Handle ?? 0;

    private Stage Stage => Screen.Stage;

    // Windows reports AltGr as Control and Alt.
    private static Modifiers HeldKeys =>
        (Win32.GetKeyState(ShiftKey) < 0 ? Modifiers.Shift : 0)
            | (Win32.GetKeyState(ControlKey) < 0 && Win32.GetKeyState(AltKey) >= 0 ? Modifiers.Control : 0);

    private protected override void Create(nint parent, EditorSize size)
    {
        window = new NativeWindow(parent, Win32.ChildStyle | Win32.VisibleStyle, PluginIdentity.Name, OnMessage);
        Resize(size);
        Win32.SetTimer(Handle, 1, FrameMilliseconds, 0);
    }

    private protected override void Destroy()
    {
        HoldKeyboard(false);
        window?.Dispose();
    }

    private protected override void ResizeWindow(int width, int height)
    {
        window?.ResizeInside(width, height);
        Present(Screen.Stage.Draw(Screen.Surface));
    }

    // A null handle would invalidate every window on the desktop.
    private protected override void Present(ReadOnlySpan<SKRectI> regions)
    {
        foreach (SKRectI region in Handle == 0 ? [] : regions)
        {
            Win32Rect rect = new(region.Left, region.Top, region.Right, region.Bottom);
            Win32.InvalidateRect(Handle, &rect, erase: 0);
        }
    }

    private protected override void HoldKeyboard(bool held)
    {
        if (held)
        {
            earlierFocus = Win32.SetFocus(Handle);
        }
        else if (Handle != 0 && Win32.GetFocus() == Handle)
        {
            Win32.SetFocus(earlierFocus);
        }
    }

    private protected override void RequestPaste()
    {
        const uint UnicodeText = 13;
        string text = "";
        if (Win32.OpenClipboard(Handle) != 0)
        {
            if (Win32.GetClipboardData(UnicodeText) is not 0 and nint memory)
            {
                text = new string(Win32.GlobalLock(memory));
                Win32.GlobalUnlock(memory);
            }

            Win32.CloseClipboard();
        }

        Stage.Paste(text);
    }

    private static Key? SpecialKey(nint virtualKey) => virtualKey switch
    {
        0x08 => Key.Backspace,
        0x09 => Key.Tab,
        0x0D => Key.Enter,
        0x1B => Key.Escape,
        0x23 => Key.End,
        0x24 => Key.Home,
        0x25 => Key.Left,
        0x26 => Key.Up,
        0x27 => Key.Right,
        0x28 => Key.Down,
        0x2E => Key.Delete,
        _ => null,
    };

    private nint? OnMessage(WindowMessage message, nint wParam, nint lParam)
    {
        const nint WantAllKeys = 4;
        switch (message)
        {
            case WindowMessage.EraseBackground:
                return 1;
            case WindowMessage.GetDialogCode:
                return WantAllKeys;
            case WindowMessage.Timer:
                Tick();
                return 0;
            case WindowMessage.Paint when !IsClosed:
                Paint();
                return 0;
            case WindowMessage.KeyDown or WindowMessage.Character or WindowMessage.CaptureChanged or WindowMessage.MouseLeave:
            case >= WindowMessage.MouseMove and <= WindowMessage.Wheel:
                Guard((message, wParam, lParam),
                    static (self, input) => ((Win32Window)self).OnInput(input.message, input.wParam, input.lParam));
                return 0;
            default:
                return null;
        }
    }

    private void OnInput(WindowMessage message, nint wParam, nint lParam)
    {
        const uint TrackLeaving = 2;
        int* point = stackalloc int[] { (short)lParam, (short)(lParam >> 16) };
        if (message == WindowMessage.Wheel)
        {
            Win32.ScreenToClient(Handle, point);
        }

        Pointer pointer = new(ToPoints(point[0], point[1]), HeldKeys, IsSecondary: message == WindowMessage.RightDown);
        switch (message)
        {
            case WindowMessage.MouseMove:
                MouseTracking tracking = new(sizeof(MouseTracking), TrackLeaving, Handle, 0);
                Win32.TrackMouseEvent(&tracking);
                Stage.Move(pointer);
                break;
            case WindowMessage.MouseLeave:
                Stage.Leave();
                break;
            case WindowMessage.LeftDown or WindowMessage.RightDown:
                Win32.SetCapture(Handle);
                Stage.Press(pointer, Win32.GetMessageTime() / 1000.0);
                break;
            case WindowMessage.LeftUp or WindowMessage.RightUp:
                Stage.Release();
                Win32.ReleaseCapture();
                break;
            case WindowMessage.CaptureChanged:
                Stage.Release();
                break;
            case WindowMessage.Wheel:
                // Touchpads send fractions of a notch.
                Stage.Wheel(pointer, Math.DivRem(wheelRemainder + (short)(wParam >> 16), WheelNotch, out wheelRemainder));
                break;
            case WindowMessage.KeyDown when SpecialKey(wParam) is Key key:
                Stage.Type(new KeyStroke(key, Modifiers: HeldKeys));
                break;
            case WindowMessage.KeyDown when (HeldKeys & Modifiers.Control) != 0 && wParam is >= 'A' and <= 'Z':
            case WindowMessage.Character when !char.IsControl((char)wParam):
                Stage.Type(new KeyStroke(Key.Character, (char)wParam, HeldKeys));
                break;
        }
    }

    // The device context is clipped to what was invalidated.
    private void Paint()
    {
        const int PaintStructWords = 9;
        long* paint = stackalloc long[PaintStructWords];
        Surface surface = Screen.Surface;
        BitmapHeader header = new(surface.Width, surface.Height);
        nint context = Win32.BeginPaint(Handle, paint);
        Win32.SetDIBitsToDevice(context, 0, 0, surface.Width, surface.Height, 0, 0, 0, surface.Height, surface.Pixels, &header, 0);
        Win32.EndPaint(Handle, paint);
    }
}
