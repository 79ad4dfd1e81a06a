using System.Runtime.InteropServices;

namespace ArrayVoice.Dsp;

/// <summary>
/// Rounds to nearest and flushes denormals to zero until disposed, then restores the caller's mode. Fading signals
/// then cost no more than loud ones, and the samples do not depend on the mode that a host happens to run in.
/// </summary>
public unsafe ref struct FloatingPointMode
{
    private const uint SseFlushedAndMasked = 0x9FC0;
    private const uint ArmFlushToZero = 1 << 24;
    private const uint WindowsFields = 0x0308031F;
    private const uint WindowsFlushedAndMasked = 0x0108001F;

    private static readonly bool IsArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    // glibc's femode_t and Apple's fenv_t keep MXCSR in word 1. On Arm, FPCR is word 0 (glibc) or word 2 (Apple).
    private static readonly int ControlWord = !IsArm ? 1 : OperatingSystem.IsMacOS() ? 2 : 0;

    // Looked up once, here: a lazily bound import would search the libraries on the audio thread.
    private static readonly nint Get = Find("_controlfp", "fegetenv", "fegetmode");
    private static readonly nint Set = Find("_controlfp", "fesetenv", "fesetmode");

    private fixed uint saved[8];

    public static FloatingPointMode Enter()
    {
        FloatingPointMode mode = default;
        if (Get == 0 || Set == 0)
        {
            return mode;
        }

        if (OperatingSystem.IsWindows())
        {
            mode.saved[0] = ControlWindows(0, 0);
            ControlWindows(WindowsFlushedAndMasked, WindowsFields);
            return mode;
        }

        Call(Get, mode.saved);
        FloatingPointMode flushed = mode;
        flushed.saved[ControlWord] = IsArm ? ArmFlushToZero : SseFlushedAndMasked;
        Call(Set, flushed.saved);
        return mode;
    }

    public readonly void Dispose()
    {
        if (Get == 0 || Set == 0)
        {
            return;
        }

        FloatingPointMode mode = this;
        if (OperatingSystem.IsWindows())
        {
            ControlWindows(mode.saved[0], WindowsFields);
        }
        else
        {
            Call(Set, mode.saved);
        }
    }

    private static void Call(nint function, uint* words) => ((delegate* unmanaged[Cdecl, SuppressGCTransition]<uint*, int>)function)(words);

    private static uint ControlWindows(uint value, uint mask) =>
        ((delegate* unmanaged[Cdecl, SuppressGCTransition]<uint, uint, uint>)Set)(value, mask);

    private static nint Find(string onWindows, string onMacOS, string onLinux)
    {
        (string library, string name) = OperatingSystem.IsWindows() ? ("ucrtbase.dll", onWindows)
            : OperatingSystem.IsMacOS() ? ("/usr/lib/libSystem.B.dylib", onMacOS)
            : ("libm.so.6", onLinux);
        return NativeLibrary.TryLoad(library, out nint handle) && NativeLibrary.TryGetExport(handle, name, out nint address) ? address : 0;
    }
}
