using System.Runtime.InteropServices;
using System.Text;

namespace ArrayVoice.Cli;

/// <summary>Lets the work finish when standard error is closed, full or gone.</summary>
internal static class StandardStreams
{
    private const int Output = 1, Error = 2, GetFlags = 1, CloseOnExec = 1;

    public static bool HasOutput { get; } = IsInherited(Output);

    public static void Secure()
    {
        if (OperatingSystem.IsWindows())
        {
            RedirectAsUtf8();
        }

        Console.SetError(IsInherited(Error) ? new Forgiving(Console.Error) : TextWriter.Null);
        if (!HasOutput)
        {
            Console.SetOut(TextWriter.Null);
        }
    }

    // JSON must be UTF-8, and the console's code page lacks most letters of file names.
    private static void RedirectAsUtf8()
    {
        if (Console.IsOutputRedirected)
        {
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        }

        if (Console.IsErrorRedirected)
        {
            Console.SetError(new StreamWriter(Console.OpenStandardError()) { AutoFlush = true });
        }
    }

    // The number of a closed stream goes to the next file that is opened, which the runtime marks as it marks all its own.
    private static bool IsInherited(int descriptor) =>
        OperatingSystem.IsWindows() || (FileControl(descriptor, GetFlags) & CloseOnExec) == 0;

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int FileControl(int descriptor, int command);

    private sealed class Forgiving(TextWriter inner) : TextWriter
    {
        public override Encoding Encoding => inner.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(string? value)
        {
            try
            {
                inner.Write(value);
            }
            catch (Exception error) when (FileException.IsWriteError(error))
            {
                // There is nowhere left to say so.
            }
        }
    }
}
