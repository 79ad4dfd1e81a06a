using System.ComponentModel;
using ArrayVoice.Files;
using ArrayVoice.Reference;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace ArrayVoice.Bench;

/// <summary>The mean cost of each mode, and its ratio to the baselines.</summary>
internal static class Throughput
{
    private const int FileLoops = 10;

    private static readonly int[] Counts = [2, 5, 8, 16];

    public static void Modes(Workloads workloads)
    {
        Table.Begin("Share of one core", ["Mode", "Rate", .. Counts.Select(count => $"{count} microphones")]);
        foreach (FilterMode mode in Enum.GetValues<FilterMode>())
        {
            foreach (int rate in (int[])[16_000, 48_000, 96_000])
            {
                string name = ParameterTable.Get(ParameterId.Mode).Format((int)mode);
                Table.Row([name, $"{rate / 1000} kHz", .. Counts.Select(count => Table.Percent(workloads.For(count, rate).Load(mode)))]);
            }
        }
    }

    public static void AgainstReference(Workloads workloads)
    {
        Table.Begin(
            "Instantaneous against the MathNet reference, 16 kHz",
            "Microphones", "Reference", "Its `Evd` alone", "ArrayVoice", "Times as fast");
        foreach (int count in (int[])[5, 8, 16])
        {
            Workload workload = workloads.For(count, 16_000);
            Settings settings = workload.Settings(FilterMode.Instantaneous);
            PaperSettings same = new(ReferenceArray.Omnis(workload.Positions), Workloads.Talker.Toward)
            {
                TauSeconds = settings[ParameterId.Tau],
                Loading = settings[ParameterId.Loading],
                SpeedOfSoundMetresPerSecond = settings[ParameterId.SpeedOfSound],
            };
            double baseline = Clock.BestSeconds(() => PaperReference.Render(same, workload.Channels)) / workload.Seconds;
            double load = workload.Load(FilterMode.Instantaneous), ratio = baseline / load;
            Table.Row($"{count}", Table.Percent(baseline), Table.Percent(EvdLoad(count)), Table.Percent(load), $"{ratio:0.0}");
        }
    }

    public static void AgainstRnnoise(Workloads workloads, FileInfo? model, string dist)
    {
        int[] counts = [1, 2, 4, 8, 16];
        string command = Path.Combine(dist, "arrayvoice");
        LoopedFile[] files =
            File.Exists(command) ? [.. counts.Select(count => new LoopedFile(workloads.For(count, 48_000).Channels, 48_000))] : [];
        double[]? loads;
        try
        {
            loads = LoadsBesideRnnoise(
                workloads, model, [.. files.Select(file => new[] { command, "render", file.Input, "-o", file.Output, "--force" })]);
        }
        finally
        {
            Array.ForEach(files, file => file.Dispose());
        }

        if (loads is not [double baseline, .. double[] renders])
        {
            Table.Note("RNNoise was not measured: it needs ffmpeg on the PATH, and a model file given with --rnnoise.");
            return;
        }

        Table.Begin(
            "Adaptive against RNNoise on one channel, 48 kHz",
            "Microphones", "RNNoise", "The processor", "Times the cost", "`arrayvoice render`", "Times the cost");
        string[] Cost(double load) => [Table.Percent(load), $"{load / baseline:0.00}"];
        foreach ((int row, int count) in counts.Index())
        {
            string[] whole = renders.Length > 0 ? Cost(renders[row]) : ["not built", ""];
            Table.Row([$"{count}", Table.Percent(baseline), .. Cost(workloads.For(count, 48_000).Load(FilterMode.Adaptive)), .. whole]);
        }
    }

    public static void CloseAgainstRnnoise(Workloads workloads, FileInfo? model)
    {
        double? baseline = LoadsBesideRnnoise(workloads, model)?[0];
        Table.Begin(
            "Close microphones against RNNoise on one channel, 48 kHz",
            "Microphones", "Voice", "Times the cost", "Stems", "Times the cost");
        foreach (int count in (int[])[2, 4, 8, 16])
        {
            Workload workload = workloads.AtTable(count);
            string[] Cost(double load) => [Table.Percent(load), baseline is null ? "needs --rnnoise" : $"{load / baseline:0.00}"];
            Settings stems = Settings.Default.With(ParameterId.Outputs, 1);
            Table.Row([$"{count}", .. Cost(workload.Load(Settings.Default)), .. Cost(workload.Load(stems))]);
        }
    }

    public static void Rates(Workloads workloads)
    {
        Table.Begin("Adaptive at high rates, 8 microphones", "Rate", "Times the cost at 48 kHz");
        double baseline = workloads.For(8, 48_000).Load(FilterMode.Adaptive);
        foreach (int rate in (int[])[96_000, 192_000])
        {
            Table.Row($"{rate / 1000} kHz", $"{workloads.For(8, rate).Load(FilterMode.Adaptive) / baseline:0.00}");
        }
    }

    public static void Binaries(Workloads workloads, string dist)
    {
        string command = Path.Combine(dist, "arrayvoice"), host = Path.Combine(dist, "arrayvoice-host");
        string bundle = Path.Combine(dist, "ArrayVoice.vst3");
        if (!((string[])[command, host, bundle]).All(Path.Exists))
        {
            Table.Note("The command and the bundle were not measured: run installer/build.sh first.");
            return;
        }

        Workload workload = workloads.For(8, 48_000);
        using LoopedFile file = new(workload.Channels, workload.Rate);
        string Load(params string[] line) => Table.Percent(Clock.BestSeconds(line)[0] / (FileLoops * workload.Seconds));
        Table.Begin("The built programs: Adaptive, 8 microphones, 48 kHz, with start-up and files", "Front end", "Share of one core");
        Table.Row("The processor alone", Table.Percent(workload.Load(FilterMode.Adaptive)));
        Table.Row("`arrayvoice render`", Load(command, "render", file.Input, "-o", file.Output, "--force", "--radius", "0.06"));
        Table.Row("The bundle in `arrayvoice-host`",
            Load(host, bundle, file.Input, "-o", file.Output, "--set", "Array=Circle", "--set", "Radius=0.06"));
    }

    // What no reference on MathNet could do without: one decomposition for each bin of each frame, 16 000 a second.
    private static double EvdLoad(int count)
    {
        Matrix<Complex>[] covariances =
            [.. Enumerable.Range(0, 256).Select(seed => Matrix<Complex>.Build.RandomPositiveDefinite(count, seed))];
        return 16_000.0 / covariances.Length * Clock.BestSeconds(
            () => Array.ForEach(covariances, matrix => matrix.Evd(Symmetricity.Hermitian)));
    }

    // RNNoise's load, and then those of commands on files as long. Starting ffmpeg and reading the file are measured alone, and taken off.
    private static double[]? LoadsBesideRnnoise(Workloads workloads, FileInfo? model, params string[][] commands)
    {
        if (model is null)
        {
            return null;
        }

        Workload workload = workloads.For(2, 48_000);
        using LoopedFile file = new(workload.Channels[..1], workload.Rate);

        // A copy with a plain name needs no escaping in a filter graph.
        string copy = model.CopyTo(file.Input + ".rnnn").FullName;
        string[] Filter(string filter) => ["ffmpeg", "-nostdin", "-v", "error", "-i", file.Input, "-af", filter, "-f", "null", "-"];
        try
        {
            double[] seconds = Clock.BestSeconds([Filter("anull"), Filter($"arnndn=m={copy}"), .. commands]);
            seconds[1] -= seconds[0];
            return [.. seconds[1..].Select(best => best / (FileLoops * workload.Seconds))];
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    private sealed class LoopedFile : IDisposable
    {
        private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("arrayvoice-bench-");

        public LoopedFile(float[][] channels, int rate) =>
            WavFile.Write(Input,
                [.. channels.Select(channel => (float[])[.. Enumerable.Repeat(channel, FileLoops).SelectMany(loop => loop)])], rate);

        public string Input => Path.Combine(folder.FullName, "in.wav");

        public string Output => Path.Combine(folder.FullName, "out.wav");

        public void Dispose() => folder.Delete(recursive: true);
    }
}
