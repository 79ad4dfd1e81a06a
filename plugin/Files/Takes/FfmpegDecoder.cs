using System.ComponentModel;
using System.Diagnostics;

namespace ArrayVoice.Files;

/// <summary>A running ffmpeg that turns a file's first audio stream into float WAV.</summary>
internal sealed class FfmpegDecoder : IDisposable
{
    // What ends the file's name or "[flac @ 0x55d0]" at the start of a complaint.
    private static readonly string[] Prefixes = [": ", "] "];

    private readonly Process process;
    private readonly string path;
    private volatile string? complaint;

    public FfmpegDecoder(string path)
    {
        this.path = path;
        string program = FindOnPath() ?? throw new FileException(
            path, "this is not a WAV file with PCM or float samples",
            "Convert it to WAV, or install ffmpeg, which reads FLAC, AIFF, CAF and the rest");

        // "file:" keeps a name from being read as an option or an address, and the whitelist keeps a playlist off the network.
        string[] arguments =
        [
            "-nostdin", "-v", "error", "-protocol_whitelist", "file", "-i", "file:" + Path.GetFullPath(path),
            "-map", "0:a:0", "-c:a", "pcm_f32le", "-write_bext", "1", "-f", "wav", "pipe:1",
        ];
        process = new Process { StartInfo = new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true } };
        process.ErrorDataReceived += (_, line) =>
            complaint ??= string.IsNullOrWhiteSpace(line.Data) ? null : line.Data.Split(Prefixes, default)[^1].TrimEnd('.');
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            throw new FileException(
                path, $"this is not a WAV file, and {program} does not start", "Convert it to WAV, or install ffmpeg again", error);
        }

        process.BeginErrorReadLine();
    }

    public WavReader OpenOutput()
    {
        try
        {
            return WavReader.Open(process.StandardOutput.BaseStream, path);
        }
        catch (FileException error)
        {
            // Its output is closed by now, so it ends.
            process.WaitForExit();
            throw complaint is null
                ? error
                : new FileException(
                    path, $"this is not a WAV file, nor audio that ffmpeg reads ({complaint})", "Check that it is the right file", error);
        }
    }

    /// <summary>Call at the end of the output. Returns a warning if ffmpeg passed over damage, and throws if it gave up.</summary>
    public string? Finish()
    {
        process.WaitForExit();
        return process.ExitCode != 0
            ? throw new FileException(
                path, $"ffmpeg stopped part of the way ({complaint ?? $"exit code {process.ExitCode}"})", "Copy the file again")
            : complaint is null ? null : $"{path}: ffmpeg met damage ({complaint}); using what it decoded.";
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }

    // Process.Start would also look in the working folder, which may be someone else's card.
    private static string? FindOnPath() => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Where(Path.IsPathFullyQualified)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "ffmpeg.exe" : "ffmpeg"))
        .FirstOrDefault(File.Exists);
}
