using System.Runtime.InteropServices;

namespace ArrayVoice.Desktop;

/// <summary>The native library that this code was compiled into. In a plugin, the runtime's own paths are the host's.</summary>
internal static unsafe class ThisModule
{
    private const uint FromAddressWithoutReference = 4 | 2;
    private const int LongestWindowsPath = 32768;

    public static nint WindowsHandle
    {
        get
        {
            nint module = 0;
            Win32.GetModuleHandleExW(FromAddressWithoutReference, Address, &module);
            return module;
        }
    }

    /// <summary>Empty if the system does not know it.</summary>
    public static string Path => OperatingSystem.IsWindows() ? WindowsPath() : UnixPath();

    private static void* Address => (delegate* unmanaged<void>)&Landmark;

    [UnmanagedCallersOnly]
    private static void Landmark()
    {
    }

    private static string WindowsPath()
    {
        fixed (char* buffer = new char[LongestWindowsPath])
        {
            return new string(buffer, 0, Win32.GetModuleFileNameW(WindowsHandle, buffer, LongestWindowsPath));
        }
    }

    // dladdr moved from libdl to libc in glibc 2.34, so it is looked up in whatever is loaded. Dl_info starts with the path.
    private static string UnixPath()
    {
        nint* info = stackalloc nint[4];
        bool found = NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint dladdr)
            && ((delegate* unmanaged<void*, nint*, int>)dladdr)(Address, info) != 0;
        return found ? Marshal.PtrToStringUTF8(info[0]) ?? "" : "";
    }
}
