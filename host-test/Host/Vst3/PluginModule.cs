using System.Runtime.InteropServices;

namespace ArrayVoice.Host.Vst3;

/// <summary>A loaded VST3 binary and its factory.</summary>
internal sealed unsafe class PluginModule : IDisposable
{
    private static readonly (string Enter, string Exit) EntryPoints =
        OperatingSystem.IsWindows() ? ("InitDll", "ExitDll")
        : OperatingSystem.IsMacOS() ? ("bundleEntry", "bundleExit")
        : ("ModuleEntry", "ModuleExit");

    private nint library;

    /// <summary>Takes over a reference to a factory that is already in this process.</summary>
    public PluginModule(string name, IPluginFactory* factory)
    {
        Name = name;
        Factory = factory;
    }

    public string Name { get; }

    public IPluginFactory* Factory { get; private set; }

    /// <summary>How many frequency bins the loaded binary works on at once; null for plugins other than ArrayVoice.</summary>
    public int? SimdLanes => library != 0 && NativeLibrary.TryGetExport(library, "ArrayVoiceSimdLanes", out nint lanes)
        ? ((delegate* unmanaged<int>)lanes)()
        : null;

    public static PluginModule Load(string bundle)
    {
        nint library = Open(bundle, BinaryIn(bundle));
        if (!NativeLibrary.TryGetExport(library, "GetPluginFactory", out nint getFactory))
        {
            NativeLibrary.Free(library);
            throw new HostException(bundle, "this library is not a VST3 plugin", "Name a .vst3 bundle");
        }

        // Linux passes the library's handle. macOS would pass a CFBundleRef, which a plugin that reads its resources needs.
        bool entered = !NativeLibrary.TryGetExport(library, EntryPoints.Enter, out nint enter)
            || ((delegate* unmanaged<nint, byte>)enter)(OperatingSystem.IsLinux() ? library : 0) != 0;
        IPluginFactory* factory = entered ? ((delegate* unmanaged<IPluginFactory*>)getFactory)() : null;
        return factory != null
            ? new PluginModule(bundle, factory) { library = library }
            : throw new HostException(bundle, "the plugin refused to start", "Reinstall it");
    }

    /// <summary>The ID of the first class that processes audio.</summary>
    public Uid AudioClass()
    {
        for (int index = 0; index < Factory->Vtbl->CountClasses(Factory); index++)
        {
            ClassInfo info = default;
            if (Factory->Vtbl->GetClassInfo(Factory, index, &info) == Result.Ok
                && NativeText.Read(info.Category, 32) == ClassInfo.AudioModule)
            {
                return info.Id;
            }
        }

        throw new HostException(Name, "the bundle holds no audio plugin", "Name another bundle");
    }

    /// <summary>A new object of a class, or null.</summary>
    public T* Create<T>(Uid classId)
        where T : unmanaged, INativeInterface
    {
        Uid iid = T.Iid;
        void* created = null;
        return Factory->Vtbl->CreateInstance(Factory, &classId, &iid, &created) == Result.Ok ? (T*)created : null;
    }

    public void Dispose()
    {
        FUnknown.Release(Factory);
        Factory = null;
        if (library != 0)
        {
            if (NativeLibrary.TryGetExport(library, EntryPoints.Exit, out nint exit))
            {
                ((delegate* unmanaged<byte>)exit)();
            }

            NativeLibrary.Free(library);
            library = 0;
        }
    }

    private static nint Open(string bundle, string binary)
    {
        try
        {
            return NativeLibrary.Load(binary);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            string reason = error.Message.Trim().Split('\n')[^1].TrimEnd('.');
            throw new HostException(bundle, $"the plugin does not load ({reason})", "Use a build for this system");
        }
    }

    private static string BinaryIn(string bundle)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(bundle, Environment.CurrentDirectory));
        if (File.Exists(path))
        {
            return path;
        }

        if (!Directory.Exists(path))
        {
            throw new HostException(bundle, "there is no such bundle", "Check the name and the folder");
        }

        bool arm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;
        string name = Path.GetFileNameWithoutExtension(path);
        string inside = OperatingSystem.IsMacOS() ? $"Contents/MacOS/{name}"
            : OperatingSystem.IsWindows() ? $"Contents/{(arm ? "arm64" : "x86_64")}-win/{name}.vst3"
            : $"Contents/{(arm ? "aarch64" : "x86_64")}-linux/{name}.so";
        string binary = Path.GetFullPath(inside, path);
        return File.Exists(binary)
            ? binary
            : throw new HostException(bundle, $"it holds no {inside}", "Name a VST3 bundle for this system");
    }
}
