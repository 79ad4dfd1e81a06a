using System.Diagnostics;
using System.Runtime.InteropServices;
using ArrayVoice.Host.Vst3;

namespace ArrayVoice.Host.Editor;

/// <summary>A plugin's editor in a window of its own: the IPlugFrame and, for Linux, the IRunLoop.</summary>
internal sealed unsafe partial class EditorFrame : NativeObject, IDisposable
{
    private static readonly IPlugFrame.Methods* FrameTable = Table(new IPlugFrame.Methods
    {
        Unknown = UnknownMethods,
        ResizeView = &ResizeView,
    });

    private static readonly IRunLoop.Methods* LoopTable = Table(new IRunLoop.Methods
    {
        Unknown = UnknownMethods,
        RegisterEventHandler = &RegisterEventHandler,
        UnregisterEventHandler = &UnregisterEventHandler,
        RegisterTimer = &RegisterTimer,
        UnregisterTimer = &UnregisterTimer,
    });

    private readonly List<(nint Handler, int FileDescriptor)> watches = [];
    private readonly List<(nint Handler, TimeSpan Interval, Stopwatch SinceCall)> timers = [];
    private (int Width, int Height) viewSize;
    private bool isAttached;

    private EditorFrame(IPlugView* view)
    {
        View = view;
        Expose<IPlugFrame>(FrameTable);
        Expose<IRunLoop>(LoopTable);
    }

    public IPlugView* View { get; }

    public HostWindow Window { get; private set; } = null!;

    /// <summary>The timers and file descriptors that the plugin has registered.</summary>
    public int Registrations => watches.Count + timers.Count;

    public static EditorFrame Open(PluginInstance plugin, float scale = 1)
    {
        fixed (byte* name = ViewNames.Editor)
        {
            IPlugView* view = plugin.Controller->Vtbl->CreateView(plugin.Controller, name);
            EditorFrame frame = view != null ? new(view) : throw NoEditor(plugin);
            try
            {
                return frame.Attach(plugin.Name, scale) ? frame : throw NoEditor(plugin);
            }
            catch
            {
                frame.Dispose();
                throw;
            }
        }
    }

    /// <summary>Serves the window and the plugin: once, and then for as long as is asked.</summary>
    public void Run(TimeSpan duration)
    {
        long start = Stopwatch.GetTimestamp();
        Serve();
        while (Stopwatch.GetElapsedTime(start) < duration && !Window.IsClosing)
        {
            Thread.Sleep(2);
            Serve();
        }
    }

    public void Dispose()
    {
        if (isAttached)
        {
            View->Vtbl->Removed(View);
        }

        View->Vtbl->SetFrame(View, null);
        FUnknown.Release(View);
        Window?.Dispose();
        Release();
    }

    private static HostException NoEditor(PluginInstance plugin) =>
        new(plugin.Name, "the plugin opens no editor here", "Check that the bundle is complete, or use --set");

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(PollRequest* requests, nuint count, int milliseconds);

    [UnmanagedCallersOnly]
    private static int ResizeView(void* self, IPlugView* view, ViewRect* rect)
    {
        From<EditorFrame>(self).Resize(*rect);
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int RegisterEventHandler(void* self, IEventHandler* handler, int fileDescriptor)
    {
        From<EditorFrame>(self).watches.Add(((nint)handler, fileDescriptor));
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int UnregisterEventHandler(void* self, IEventHandler* handler)
    {
        nint leaving = (nint)handler;
        return Result.Of(From<EditorFrame>(self).watches.RemoveAll(watch => watch.Handler == leaving) > 0);
    }

    [UnmanagedCallersOnly]
    private static int RegisterTimer(void* self, ITimerHandler* handler, ulong milliseconds)
    {
        From<EditorFrame>(self).timers.Add(
            ((nint)handler, TimeSpan.FromMilliseconds(Math.Min(milliseconds, int.MaxValue)), Stopwatch.StartNew()));
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int UnregisterTimer(void* self, ITimerHandler* handler)
    {
        nint leaving = (nint)handler;
        return Result.Of(From<EditorFrame>(self).timers.RemoveAll(timer => timer.Handler == leaving) > 0);
    }

    private bool Attach(string title, float scale)
    {
        View->Vtbl->SetFrame(View, As<IPlugFrame>());
        IPlugViewContentScaleSupport* scaling = FUnknown.Query<IPlugViewContentScaleSupport>(View);
        if (scaling != null)
        {
            scaling->Vtbl->SetContentScaleFactor(scaling, scale);
            FUnknown.Release(scaling);
        }

        ViewRect rect = default;
        View->Vtbl->GetSize(View, &rect);
        viewSize = (Math.Max(rect.Right - rect.Left, 1), Math.Max(rect.Bottom - rect.Top, 1));
        Window = HostWindow.Open(title, viewSize.Width, viewSize.Height);
        fixed (byte* platform = OperatingSystem.IsWindows() ? ViewNames.Win32Window : ViewNames.X11Window)
        {
            return isAttached = View->Vtbl->Attached(View, (void*)Window.Handle, platform) == Result.Ok;
        }
    }

    private void Resize(ViewRect rect)
    {
        // As in Steinberg's hosts, a view that reports the size already is taken to have it.
        ViewRect current = default;
        View->Vtbl->GetSize(View, &current);
        (int Width, int Height) wanted = (rect.Right - rect.Left, rect.Bottom - rect.Top);
        if (wanted != (current.Right - current.Left, current.Bottom - current.Top))
        {
            viewSize = wanted;
            Window?.Resize(wanted.Width, wanted.Height);
            View->Vtbl->OnSize(View, &rect);
        }
    }

    // By index: a handler may register or unregister others.
    private void Serve()
    {
        const short Readable = 1;
        Window.HandleEvents();
        FollowWindow();
        for (int i = 0; i < watches.Count; i++)
        {
            IEventHandler* handler = (IEventHandler*)watches[i].Handler;
            PollRequest request = new(watches[i].FileDescriptor, Readable, 0);
            if (Poll(&request, 1, 0) > 0)
            {
                handler->Vtbl->OnFileDescriptorIsSet(handler, request.FileDescriptor);
            }
        }

        for (int i = 0; i < timers.Count; i++)
        {
            ITimerHandler* handler = (ITimerHandler*)timers[i].Handler;
            if (timers[i].SinceCall.Elapsed >= timers[i].Interval)
            {
                timers[i].SinceCall.Restart();
                handler->Vtbl->OnTimer(handler);
            }
        }
    }

    // The window is not forced to the size that the view settles on: a tiling window manager would force it back.
    private void FollowWindow()
    {
        if (Window.Size != viewSize && View->Vtbl->CanResize(View) == Result.Ok)
        {
            viewSize = Window.Size;
            ViewRect rect = new() { Right = viewSize.Width, Bottom = viewSize.Height };
            View->Vtbl->CheckSizeConstraint(View, &rect);
            View->Vtbl->OnSize(View, &rect);
        }
    }

    private record struct PollRequest(int FileDescriptor, short Wanted, short Found);
}
