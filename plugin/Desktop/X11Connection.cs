using System.Runtime.InteropServices;

namespace ArrayVoice.Desktop;

/// <summary>A connection of our own to the X server, with one window. Closing it frees all that it made.</summary>
internal sealed unsafe class X11Connection : IDisposable
{
    public const byte Depth = 24;

    // Every reply's list starts after its fixed part.
    private const int ReplyBytes = 32;
    private const uint EventMask = 1 << 11;

    /// <param name="parent">Zero for a top-level window. The window is not yet mapped, nor anything sent.</param>
    /// <param name="width">In pixels.</param>
    /// <param name="height">In pixels.</param>
    /// <param name="events">Those that it gets.</param>
    /// <param name="atoms">Asked for before the window exists, because asking sends what is queued.</param>
    public X11Connection(uint parent, int width, int height, XcbEvents events, params string[] atoms)
    {
        const ushort InputOutput = 1;
        const uint BorderPixel = 1 << 3, BitGravity = 1 << 4, Colormap = 1 << 13, NorthWest = 1;

        int screenNumber = 0;
        Handle = Xcb.xcb_connect(null, &screenNumber);
        (uint root, uint visual) = IsOpen ? FindVisual(screenNumber) : default;
        if (visual == 0)
        {
            string cause = IsOpen ? "the X server has no 24-bit colour" : "no X server answers at DISPLAY";
            Xcb.xcb_disconnect(Handle);
            throw new DesktopException(cause);
        }

        Atoms = atoms.ToDictionary(name => name, Intern);

        // With a visual, a colormap and a border of its own, the window fits a parent of any depth.
        uint colormap = Xcb.xcb_generate_id(Handle);
        Xcb.xcb_create_colormap(Handle, 0, colormap, root, visual);
        uint* values = stackalloc uint[] { 0, NorthWest, (uint)events, colormap };
        Window = Xcb.xcb_generate_id(Handle);
        Xcb.xcb_create_window(
            Handle, Depth, Window, parent != 0 ? parent : root, 0, 0, (ushort)width, (ushort)height, 0, InputOutput, visual,
            BorderPixel | BitGravity | EventMask | Colormap, values);
    }

    public nint Handle { get; private set; }

    public uint Window { get; }

    public IReadOnlyDictionary<string, uint> Atoms { get; }

    public bool IsOpen => Handle != 0 && Xcb.xcb_connection_has_error(Handle) == 0;

    public void Show()
    {
        Xcb.xcb_map_window(Handle, Window);
        Flush();
    }

    public void Select(XcbEvents events) => Xcb.xcb_change_window_attributes(Handle, Window, EventMask, (uint*)&events);

    public void Resize(int width, int height)
    {
        const ushort WidthAndHeight = 4 | 8;
        uint* size = stackalloc uint[] { (uint)width, (uint)height };
        Xcb.xcb_configure_window(Handle, Window, WidthAndHeight, size);
        Flush();
    }

    public void SetProperty<T>(uint property, uint type, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        fixed (T* data = items)
        {
            Xcb.xcb_change_property(Handle, 0, Window, property, type, (byte)(8 * sizeof(T)), (uint)items.Length, data);
        }
    }

    /// <summary>Never waits. Errors come as events of no known type.</summary>
    public bool TryReadEvent(out XcbEvent next)
    {
        XcbEvent* received = Handle == 0 ? null : Xcb.xcb_poll_for_event(Handle);
        next = received == null ? default : *received;
        NativeMemory.Free(received);
        return received != null;
    }

    /// <summary>Waits for a request's answer; after an error, every field of it is zero.</summary>
    public X11Reply Await(uint request)
    {
        void* error = null;
        byte* reply = Xcb.xcb_wait_for_reply(Handle, request, &error);
        byte[] bytes = reply == null ? new byte[ReplyBytes] : new Span<byte>(reply, ReplyBytes + 4 * ((int*)reply)[1]).ToArray();
        NativeMemory.Free(reply);
        NativeMemory.Free(error);
        return new X11Reply(bytes.AsMemory(0, ReplyBytes), bytes.AsMemory(ReplyBytes));
    }

    public void Flush() => Xcb.xcb_flush(Handle);

    public void Dispose()
    {
        if (Handle != 0)
        {
            // The round trip makes sure that the window has gone before its parent does.
            Xcb.xcb_destroy_window(Handle, Window);
            Await(Xcb.xcb_get_input_focus(Handle));
            Xcb.xcb_disconnect(Handle);
            Handle = 0;
        }
    }

    private uint Intern(string name)
    {
        fixed (byte* text = System.Text.Encoding.ASCII.GetBytes(name))
        {
            return Await(Xcb.xcb_intern_atom(Handle, 0, (ushort)name.Length, text)).Word(0);
        }
    }

    // A screen is followed by its depths, and each depth by its visuals.
    private (uint Root, uint Visual) FindVisual(int screenNumber)
    {
        const int ScreenBytes = 40, DepthBytes = 8, VisualBytes = 24, TrueColour = 4, RedMask = 0xFF0000;

        XcbIterator screens = Xcb.xcb_setup_roots_iterator(Xcb.xcb_get_setup(Handle));
        for (int i = 0; i < screenNumber; i++)
        {
            Xcb.xcb_screen_next(&screens);
        }

        byte* next = screens.Data + ScreenBytes;
        for (int depths = screens.Data[ScreenBytes - 1]; depths > 0; depths--)
        {
            (byte depth, int visuals) = (next[0], *(ushort*)(next + 2));
            for (next += DepthBytes; visuals > 0; visuals--, next += VisualBytes)
            {
                if (depth == Depth && next[4] == TrueColour && *(uint*)(next + 8) == RedMask)
                {
                    return (*(uint*)screens.Data, *(uint*)next);
                }
            }
        }

        return default;
    }
}

internal readonly record struct X11Reply(ReadOnlyMemory<byte> Header, ReadOnlyMemory<byte> List)
{
    /// <summary>A 32-bit field of those that follow the reply's length.</summary>
    public uint Word(int index) => MemoryMarshal.Cast<byte, uint>(Header.Span)[2 + index];
}
