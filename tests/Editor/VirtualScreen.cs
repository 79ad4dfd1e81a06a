using System.Diagnostics;
using System.Runtime.InteropServices;

namespace ArrayVoice.Tests.Editor;

/// <summary>An X server of the tests' own, which this process and its children then use. It starts when first needed.</summary>
public sealed partial class VirtualScreen : IDisposable
{
    private Process? server;

    public void Start()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs X11");
        if (server is null)
        {
            string[] arguments = ["-displayfd", "1", "-screen", "0", "2200x1400x24", "-nolisten", "tcp", "-noreset"];
            server = Process.Start(new ProcessStartInfo(Repository.Tool("Xvfb"), arguments) { RedirectStandardOutput = true })!;
            string display = $":{server.StandardOutput.ReadLine() ?? throw new InvalidOperationException("Xvfb did not start.")}";

            // The runtime keeps a copy of the environment, which children get; libxcb reads the real one.
            Environment.SetEnvironmentVariable("DISPLAY", display);
            Assert.Equal(0, SetVariable("DISPLAY", display, overwrite: 1));
        }
    }

    // Asked to end, the server removes its socket.
    public void Dispose()
    {
        if (server is not null)
        {
            Command.Run("sh", "-c", $"kill {server.Id}");
            server.WaitForExit();
            server.Dispose();
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}

/// <summary>There is one pointer and one heap, so these tests run alone.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class OnScreen : ICollectionFixture<VirtualScreen>;
