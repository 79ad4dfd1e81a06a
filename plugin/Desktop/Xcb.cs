using System.Runtime.InteropServices;

namespace ArrayVoice.Desktop;

/// <summary>libxcb's core protocol. Unlike Xlib it has no process-wide state, and an error ends nobody's process.</summary>
internal static unsafe partial class Xcb
{
    public const byte ZPixmap = 2;
    public const uint AtomAtom = 4, StringAtom = 31, WindowNameAtom = 39;

    private const string Library = "libxcb.so.1";

    [LibraryImport(Library)]
    public static partial nint xcb_connect(byte* display, int* screen);

    [LibraryImport(Library)]
    public static partial int xcb_connection_has_error(nint connection);

    [LibraryImport(Library)]
    public static partial void xcb_disconnect(nint connection);

    [LibraryImport(Library)]
    public static partial int xcb_get_file_descriptor(nint connection);

    [LibraryImport(Library)]
    public static partial byte* xcb_get_setup(nint connection);

    [LibraryImport(Library)]
    public static partial XcbIterator xcb_setup_roots_iterator(byte* setup);

    [LibraryImport(Library)]
    public static partial void xcb_screen_next(XcbIterator* screens);

    [LibraryImport(Library)]
    public static partial uint xcb_generate_id(nint connection);

    [LibraryImport(Library)]
    public static partial void xcb_flush(nint connection);

    [LibraryImport(Library)]
    public static partial XcbEvent* xcb_poll_for_event(nint connection);

    [LibraryImport(Library)]
    public static partial byte* xcb_wait_for_reply(nint connection, uint request, void** error);

    [LibraryImport(Library)]
    public static partial void xcb_create_colormap(nint connection, byte allocate, uint colormap, uint window, uint visual);

    [LibraryImport(Library)]
    public static partial void xcb_create_window(
        nint connection, byte depth, uint window, uint parent, short x, short y, ushort width, ushort height, ushort border, ushort kind,
        uint visual, uint valueMask, uint* values);

    [LibraryImport(Library)]
    public static partial void xcb_configure_window(nint connection, uint window, ushort valueMask, uint* values);

    [LibraryImport(Library)]
    public static partial void xcb_change_window_attributes(nint connection, uint window, uint valueMask, uint* values);

    [LibraryImport(Library)]
    public static partial void xcb_map_window(nint connection, uint window);

    [LibraryImport(Library)]
    public static partial void xcb_destroy_window(nint connection, uint window);

    [LibraryImport(Library)]
    public static partial void xcb_create_gc(nint connection, uint context, uint drawable, uint valueMask, uint* values);

    [LibraryImport(Library)]
    public static partial void xcb_put_image(
        nint connection, byte format, uint drawable, uint context, ushort width, ushort height, short x, short y, byte leftPad, byte depth,
        uint length, void* data);

    [LibraryImport(Library)]
    public static partial uint xcb_get_image(
        nint connection, byte format, uint drawable, short x, short y, ushort width, ushort height, uint planes);

    [LibraryImport(Library)]
    public static partial uint xcb_intern_atom(nint connection, byte onlyIfExists, ushort length, byte* name);

    [LibraryImport(Library)]
    public static partial void xcb_change_property(
        nint connection, byte mode, uint window, uint property, uint type, byte bits, uint count, void* data);

    [LibraryImport(Library)]
    public static partial uint xcb_get_property(
        nint connection, byte delete, uint window, uint property, uint type, uint offset, uint words);

    [LibraryImport(Library)]
    public static partial void xcb_convert_selection(
        nint connection, uint requestor, uint selection, uint target, uint property, uint time);

    [LibraryImport(Library)]
    public static partial uint xcb_get_input_focus(nint connection);

    [LibraryImport(Library)]
    public static partial void xcb_set_input_focus(nint connection, byte revertTo, uint window, uint time);

    [LibraryImport(Library)]
    public static partial uint xcb_get_keyboard_mapping(nint connection, byte firstKeycode, byte count);
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct XcbIterator
{
    public byte* Data;
    public int Remaining;
    public int Index;
}

internal enum XcbEventType
{
    KeyPress = 2,
    ButtonPress = 4,
    ButtonRelease = 5,
    Motion = 6,
    Leave = 8,
    Expose = 12,
    Configure = 22,
    Selection = 31,
    ClientMessage = 33,
}

[Flags]
internal enum XcbEvents : uint
{
    None = 0,
    KeyPress = 1,
    Buttons = 4 | 8,
    Leave = 32,
    Motion = 64,
    Expose = 1 << 15,
    Structure = 1 << 17,
}

/// <summary>The fields that are used, of every kind of event.</summary>
[StructLayout(LayoutKind.Explicit, Size = 32)]
internal readonly struct XcbEvent
{
    [FieldOffset(0)] private readonly byte type;

    /// <summary>The button or the key.</summary>
    [FieldOffset(1)] public readonly byte Detail;
    [FieldOffset(4)] public readonly uint Milliseconds;
    [FieldOffset(24)] public readonly short X;
    [FieldOffset(26)] public readonly short Y;
    [FieldOffset(28)] public readonly ushort State;
    [FieldOffset(12)] public readonly uint FirstMessageWord;
    [FieldOffset(20)] public readonly ushort ConfiguredWidth;
    [FieldOffset(22)] public readonly ushort ConfiguredHeight;

    // The top bit marks what another client sent.
    public XcbEventType Type => (XcbEventType)(type & 0x7F);
}
