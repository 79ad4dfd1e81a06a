using System.Runtime.InteropServices;

namespace ArrayVoice.Desktop;

/// <summary>The Win32 functions that are used. Those whose result nobody needs are declared void.</summary>
internal static unsafe partial class Win32
{
    public const uint ChildStyle = 0x4000_0000, VisibleStyle = 0x1000_0000;
    public const uint ClipChildrenStyle = 0x0200_0000, OverlappedWindowStyle = 0x00CF_0000;

    private const string User = "user32.dll", Gdi = "gdi32.dll", Kernel = "kernel32.dll";

    [LibraryImport(User)]
    public static partial ushort RegisterClassExW(WindowClass* windowClass);

    [LibraryImport(User)]
    public static partial nint CreateWindowExW(
        uint extendedStyle, char* className, char* title, uint style, int x, int y, int width, int height, nint parent, nint menu,
        nint module, nint parameter);

    [LibraryImport(User)]
    public static partial void DestroyWindow(nint window);

    [LibraryImport(User)]
    public static partial nint DefWindowProcW(nint window, WindowMessage message, nint wParam, nint lParam);

    [LibraryImport(User)]
    public static partial void SetWindowLongPtrW(nint window, int index, nint value);

    [LibraryImport(User)]
    public static partial nint GetWindowLongPtrW(nint window, int index);

    [LibraryImport(User)]
    public static partial void SetWindowPos(nint window, nint after, int x, int y, int width, int height, uint flags);

    [LibraryImport(User)]
    public static partial void AdjustWindowRect(Win32Rect* rect, uint style, int hasMenu);

    [LibraryImport(User)]
    public static partial void ScreenToClient(nint window, int* point);

    [LibraryImport(User)]
    public static partial nint LoadCursorW(nint module, nint name);

    [LibraryImport(User)]
    public static partial void SetTimer(nint window, nint id, uint milliseconds, nint callback);

    [LibraryImport(User)]
    public static partial void InvalidateRect(nint window, Win32Rect* rect, int erase);

    [LibraryImport(User)]
    public static partial nint BeginPaint(nint window, void* paint);

    [LibraryImport(User)]
    public static partial void EndPaint(nint window, void* paint);

    [LibraryImport(User)]
    public static partial nint GetDC(nint window);

    [LibraryImport(User)]
    public static partial void ReleaseDC(nint window, nint context);

    [LibraryImport(User)]
    public static partial void SetCapture(nint window);

    [LibraryImport(User)]
    public static partial void ReleaseCapture();

    [LibraryImport(User)]
    public static partial void TrackMouseEvent(MouseTracking* tracking);

    [LibraryImport(User)]
    public static partial nint SetFocus(nint window);

    [LibraryImport(User)]
    public static partial nint GetFocus();

    [LibraryImport(User)]
    public static partial short GetKeyState(int key);

    [LibraryImport(User)]
    public static partial int GetMessageTime();

    [LibraryImport(User)]
    public static partial int PeekMessageW(void* message, nint window, uint first, uint last, uint remove);

    [LibraryImport(User)]
    public static partial void TranslateMessage(void* message);

    [LibraryImport(User)]
    public static partial void DispatchMessageW(void* message);

    [LibraryImport(User)]
    public static partial int OpenClipboard(nint window);

    [LibraryImport(User)]
    public static partial nint GetClipboardData(uint format);

    [LibraryImport(User)]
    public static partial void CloseClipboard();

    [LibraryImport(Gdi)]
    public static partial void SetDIBitsToDevice(
        nint context, int x, int y, int width, int height, int sourceX, int sourceY, int firstRow, int rows, nint pixels,
        BitmapHeader* header, uint usage);

    [LibraryImport(Gdi)]
    public static partial nint CreateCompatibleDC(nint context);

    [LibraryImport(Gdi)]
    public static partial nint CreateDIBSection(nint context, BitmapHeader* header, uint usage, byte** pixels, nint section, uint offset);

    [LibraryImport(Gdi)]
    public static partial nint SelectObject(nint context, nint gdiObject);

    [LibraryImport(Gdi)]
    public static partial int BitBlt(
        nint target, int x, int y, int width, int height, nint source, int sourceX, int sourceY, uint operation);

    [LibraryImport(Gdi)]
    public static partial void DeleteObject(nint gdiObject);

    [LibraryImport(Gdi)]
    public static partial void DeleteDC(nint context);

    [LibraryImport(Kernel)]
    public static partial void GetModuleHandleExW(uint flags, void* address, nint* module);

    [LibraryImport(Kernel)]
    public static partial int GetModuleFileNameW(nint module, char* path, int capacity);

    [LibraryImport(Kernel)]
    public static partial char* GlobalLock(nint memory);

    [LibraryImport(Kernel)]
    public static partial void GlobalUnlock(nint memory);
}

internal enum WindowMessage : uint
{
    Size = 0x0005,
    Paint = 0x000F,
    Close = 0x0010,
    EraseBackground = 0x0014,
    Destroyed = 0x0082,
    GetDialogCode = 0x0087,
    KeyDown = 0x0100,
    Character = 0x0102,
    Timer = 0x0113,
    MouseMove = 0x0200,
    LeftDown = 0x0201,
    LeftUp = 0x0202,
    RightDown = 0x0204,
    RightUp = 0x0205,
    Wheel = 0x020A,
    CaptureChanged = 0x0215,
    MouseLeave = 0x02A3,
}

internal record struct Win32Rect(int Left, int Top, int Right, int Bottom);

internal record struct MouseTracking(int Size, uint Flags, nint Window, uint HoverMilliseconds);

/// <summary>BITMAPINFOHEADER for 32-bit pixels, top row first.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct BitmapHeader(int width, int height)
{
    private const int Bytes = 40;

    public readonly int Size = Bytes, Width = width, Height = -height;
    public readonly short Planes = 1, BitsPerPixel = 32;
    public readonly int Compression, ImageBytes, XPixelsPerMetre, YPixelsPerMetre, ColoursUsed, ColoursImportant;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct WindowClass
{
    public int Size;
    public uint Style;
    public delegate* unmanaged<nint, WindowMessage, nint, nint, nint> Procedure;
    public int ClassBytes, WindowBytes;
    public nint Module, Icon, Cursor, Background, MenuName;
    public char* Name;
    public nint SmallIcon;
}
