using System.Text;
using ArrayVoice.Desktop;

namespace ArrayVoice.Host.Editor;

internal sealed class X11HostWindow : HostWindow
{
    private const string Protocols = "WM_PROTOCOLS", DeleteWindow = "WM_DELETE_WINDOW", Utf8Name = "_NET_WM_NAME", Utf8Text = "UTF8_STRING";

    private readonly X11Connection connection;

    public X11HostWindow(string title, int width, int height)
    {
        connection = new X11Connection(0, width, height, XcbEvents.Structure, Protocols, DeleteWindow, Utf8Name, Utf8Text);
        connection.SetProperty<byte>(Xcb.WindowNameAtom, Xcb.StringAtom, Encoding.Latin1.GetBytes(title));
        connection.SetProperty<byte>(connection.Atoms[Utf8Name], connection.Atoms[Utf8Text], Encoding.UTF8.GetBytes(title));
        connection.SetProperty<uint>(connection.Atoms[Protocols], Xcb.AtomAtom, [connection.Atoms[DeleteWindow]]);
        connection.Show();
        Resize(width, height);
    }

    public override nint Handle => (nint)connection.Window;

    // The round trip lets the plugin, on its own connection, rely on the window and its size.
    public override void Resize(int width, int height)
    {
        Size = (width, height);
        connection.Resize(width, height);
        connection.Await(Xcb.xcb_get_input_focus(connection.Handle));
    }

    public override void HandleEvents()
    {
        while (connection.TryReadEvent(out XcbEvent next))
        {
            Size = next.Type == XcbEventType.Configure ? (next.ConfiguredWidth, next.ConfiguredHeight) : Size;
            IsClosing |= next.Type == XcbEventType.ClientMessage && next.FirstMessageWord == connection.Atoms[DeleteWindow];
        }

        IsClosing |= !connection.IsOpen;
    }

    public override Picture? Capture()
    {
        X11Reply reply = connection.Await(
            Xcb.xcb_get_image(
                connection.Handle, Xcb.ZPixmap, connection.Window, 0, 0, (ushort)Size.Width, (ushort)Size.Height, uint.MaxValue));
        return reply.List.Length == 4 * Size.Width * Size.Height ? new Picture(Size.Width, Size.Height, reply.List) : null;
    }

    public override void Dispose() => connection.Dispose();
}
