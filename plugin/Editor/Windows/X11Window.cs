using System.Runtime.InteropServices;
using System.Text;
using ArrayVoice.Desktop;

namespace ArrayVoice.Editor;

/// <summary>A child of the host's X11 window. It has no thread: the host's run loop drives it.</summary>
public sealed unsafe class X11Window : EditorWindow
{
    private const string EmbedInfo = "_XEMBED_INFO", Clipboard = "CLIPBOARD", Utf8Text = "UTF8_STRING", Pasted = "ARRAYVOICE_PASTED";
    private const byte LeftButton = 1, RightButton = 3, WheelUp = 4, WheelDown = 5, RevertToParent = 2;
    private const XcbEvents Events = XcbEvents.Buttons | XcbEvents.Leave | XcbEvents.Motion | XcbEvents.Expose;

    // Under the 256 KiB that every server takes in one request.
    private const int StripPixels = 60_000;

    private X11Connection connection = null!;
    private X11Keyboard? keyboard;
    private uint* strip;
    private uint graphics, earlierFocus;
    private bool isExposed;

    internal X11Window(EditorSession session, EditorSize size, Action<EditorSize> askHostToResize)
        : base(session, size, askHostToResize)
    {
    }

    /// <summary>When this can be read, the run loop calls <see cref="HandleEvents"/>.</summary>
    public int FileDescriptor => Xcb.xcb_get_file_descriptor(connection.Handle);

    private Stage Stage => Screen.Stage;

    public void HandleEvents() => Guard(this, static (window, self) => self.ReadEvents());

    private protected override void Create(nint parent, EditorSize size)
    {
        connection = new X11Connection((uint)parent, size.WidthPixels, size.HeightPixels, Events, EmbedInfo, Clipboard, Utf8Text, Pasted);
        strip = (uint*)NativeMemory.Alloc(StripPixels, sizeof(uint));
        graphics = Xcb.xcb_generate_id(connection.Handle);
        Xcb.xcb_create_gc(connection.Handle, graphics, connection.Window, 0, null);

        // Steinberg's editorhost exits unless this is there when the window appears, with the "mapped" flag clear.
        connection.SetProperty<uint>(connection.Atoms[EmbedInfo], connection.Atoms[EmbedInfo], [0, 0]);
        connection.Show();
    }

    private protected override void Destroy()
    {
        if (connection is not null)
        {
            HoldKeyboard(false);
            connection.Dispose();
        }

        NativeMemory.Free(strip);
    }

    private protected override void ResizeWindow(int width, int height) => connection.Resize(width, height);

    private protected override void ReadEvents()
    {
        while (connection.TryReadEvent(out XcbEvent next))
        {
            Handle(next);
        }
    }

    private protected override void Present(ReadOnlySpan<SKRectI> regions)
    {
        foreach (SKRectI region in isExposed ? [SKRectI.Create(Screen.Surface.Width, Screen.Surface.Height)] : regions)
        {
            for (int top = region.Top, rows; top < region.Bottom && region.Width > 0; top += rows)
            {
                rows = Math.Min(StripPixels / region.Width, region.Bottom - top);
                Send(SKRectI.Create(region.Left, top, region.Width, rows));
            }
        }

        isExposed = false;
        connection.Flush();
    }

    // X gives keys to the window under the pointer if that asks for them, so asking all the time would take the host's.
    private protected override void HoldKeyboard(bool held)
    {
        connection.Select(held ? Events | XcbEvents.KeyPress : Events);
        if (held)
        {
            keyboard = new X11Keyboard(connection);
            earlierFocus = Focus();
            Xcb.xcb_set_input_focus(connection.Handle, RevertToParent, connection.Window, 0);
        }
        else if (earlierFocus != 0 && Focus() == connection.Window)
        {
            Xcb.xcb_set_input_focus(connection.Handle, RevertToParent, earlierFocus, 0);
        }
    }

    private protected override void RequestPaste()
    {
        Xcb.xcb_convert_selection(
            connection.Handle, connection.Window, connection.Atoms[Clipboard], connection.Atoms[Utf8Text], connection.Atoms[Pasted], 0);
        connection.Flush();
    }

    private uint Focus() => connection.Await(Xcb.xcb_get_input_focus(connection.Handle)).Word(0);

    private void Send(SKRectI area)
    {
        Surface surface = Screen.Surface;
        for (int row = 0; row < area.Height; row++)
        {
            uint* source = (uint*)surface.Pixels + (area.Top + row) * surface.Width + area.Left;
            NativeMemory.Copy(source, strip + row * area.Width, (nuint)area.Width * sizeof(uint));
        }

        Xcb.xcb_put_image(
            connection.Handle, Xcb.ZPixmap, connection.Window, graphics, (ushort)area.Width, (ushort)area.Height,
            (short)area.Left, (short)area.Top, 0, X11Connection.Depth, (uint)(area.Width * area.Height * sizeof(uint)), strip);
    }

    private void Handle(XcbEvent next)
    {
        Pointer pointer = new(ToPoints(next.X, next.Y), X11Keyboard.ModifiersOf(next.State), IsSecondary: next.Detail == RightButton);
        switch (next.Type)
        {
            case XcbEventType.Expose:
                isExposed = true;
                break;
            case XcbEventType.Motion:
                Stage.Move(pointer);
                break;
            case XcbEventType.Leave:
                Stage.Leave();
                break;
            case XcbEventType.ButtonPress when next.Detail is LeftButton or RightButton:
                Stage.Press(pointer, next.Milliseconds / 1000.0);
                break;
            case XcbEventType.ButtonPress when next.Detail is WheelUp or WheelDown:
                Stage.Wheel(pointer, next.Detail == WheelUp ? 1 : -1);
                break;
            case XcbEventType.ButtonRelease when next.Detail is LeftButton or RightButton:
                Stage.Release();
                break;
            case XcbEventType.KeyPress when keyboard?.Translate(next.Detail, next.State) is KeyStroke stroke:
                Stage.Type(stroke);
                break;
            case XcbEventType.Selection:
                Stage.Paste(TakePastedText());
                break;
        }
    }

    // Empty if nobody owns the clipboard, or if it holds no text or more than fits in one piece.
    private string TakePastedText()
    {
        const uint MostWords = 1 << 18;
        X11Reply reply = connection.Await(
            Xcb.xcb_get_property(
                connection.Handle, 1, connection.Window, connection.Atoms[Pasted], connection.Atoms[Utf8Text], 0, MostWords));
        return Encoding.UTF8.GetString(reply.List.Span).TrimEnd('\0');
    }
}
