using System.Text.RegularExpressions;
using Microsoft.Win32.SafeHandles;

namespace ArrayVoice.Cli;

/// <summary>
/// Fingerprints of what a render was made from and how. They go into a WAV's INFO list as the name of the software, and among any other
/// file's comments, where a later batch finds them.
/// </summary>
internal sealed partial record RenderStamp(string Settings, string Source)
{
    private const int SampledBytes = 1 << 16;

    public string Text => $"{PluginIdentity.Name} {PluginIdentity.Version} (settings {Settings}, source {Source})";

    /// <summary>The fingerprints that this and earlier releases give the same request.</summary>
    public IReadOnlyList<string> EquivalentSettings { get; private init; } = [];

    /// <summary>False for a render that has been cut short since.</summary>
    public bool IsWhole { get; private init; } = true;

    public static RenderStamp Of(RenderJob job, Settings fitted)
    {
        byte[] loudness =
            job.Loudness is (var lufs, double peak) ? [.. BitConverter.GetBytes(lufs ?? 0), .. BitConverter.GetBytes(peak)] : [];
        byte[] delivery = [(byte)job.Format, job.TwoPass ? (byte)1 : (byte)0, .. loudness, .. job.Splits ? "split"u8 : []];
        string[] hashes = [.. StateFormat.WriteAsEachRelease(fitted).Select(state => Hash(state, delivery))];
        return new(hashes[0], SourceOf(job.Inputs)) { EquivalentSettings = hashes };
    }

    public static string SourceOf(IEnumerable<string> inputs) => Hash([.. inputs.Select(Sample)]);

    /// <summary>Null for a file that is not a render of ours.</summary>
    public static RenderStamp? Read(string path)
    {
        try
        {
            // Opening a named pipe, whose size is zero, would wait for a writer.
            if (FilePaths.Size(path) == 0)
            {
                return null;
            }

            using WavReader? wav = WavReader.TryOpen(InputFile.Open(path), path, fromPipe: false);
            string? software = wav is null ? MediaFile.Probe(path)?.Software : new WavMetadata(wav.Chunks, wav.Format).Software;
            return Pattern().Match(software ?? "") is { Success: true } match
                ? new RenderStamp(match.Groups[1].Value, match.Groups[2].Value) { IsWhole = wav is not { Warnings.Count: > 0 } }
                : null;
        }
        catch (FileException)
        {
            return null;
        }
    }

    // The size and three stretches: unlike a date, they survive a copy of the card, and unlike the whole file they cost nothing.
    private static byte[] Sample(string path)
    {
        if (path == AudioInput.StandardStream || FilePaths.Size(path) is not (> 0 and long length))
        {
            return [];
        }

        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        byte[] bytes = [.. new byte[3 * SampledBytes], .. BitConverter.GetBytes(length)];
        for (int stretch = 0; stretch < 3; stretch++)
        {
            RandomAccess.Read(file, bytes.AsSpan(stretch * SampledBytes, SampledBytes), Math.Max(0, length - SampledBytes) * stretch / 2);
        }

        return bytes;
    }

    // FNV-1a. The framework's hashes would make the command need OpenSSL.
    private static string Hash(params byte[][] parts)
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (byte[] part in parts)
        {
            foreach (byte next in part)
            {
                hash = (hash ^ next) * 0x100000001B3;
            }
        }

        return $"{hash:x16}";
    }

    [GeneratedRegex(@"\(settings ([0-9a-f]{16}), source ([0-9a-f]{16})\)$")]
    private static partial Regex Pattern();
}
