using ArrayVoice.Lab;

namespace ArrayVoice.Bench;

/// <summary>Hours of one looped take through one instance: memory must stay flat, and the end must score as the start does.</summary>
internal static class Soak
{
    private const int Rows = 6, EarlyLoop = 20;

    public static void Run(Workloads workloads, double hours)
    {
        Workload workload = workloads.For(8, 48_000);
        int loops = Math.Max((int)(3600 * hours / workload.Seconds), EarlyLoop + Rows);
        int latency = VoiceProcessor.LatencySamples(workload.Rate);
        using VoiceProcessor processor = workload.Start(workload.Settings(FilterMode.Adaptive));

        // Scoring allocates, so it waits until the end; the buffers are written now, so that they count from the start.
        float[][] outputs = [.. Enumerable.Range(0, Rows + 1).Select(_ => (float[])[.. workloads.Target])];
        (int Loops, long Resident, long Allocated)[] marks = new (int, long, long)[outputs.Length];
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long allocated = 0;
        for (int row = 0, loop = 0; row <= Rows; row++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (; loop < Math.Max(EarlyLoop + row, loops * row / Rows); loop++)
            {
                workload.Play(processor, outputs[row], 0, workload.Length);
            }

            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
            marks[row] = (loop, Environment.WorkingSet, allocated);
        }

        Table.Begin(
            "Soak: Adaptive, 8 microphones, 48 kHz", "Minutes of audio", "Resident megabytes", "Bytes allocated", "STOI", "SI-SDR");
        for (int row = 0; row <= Rows; row++)
        {
            Scores scores = Score.All(workloads.Target[..^latency], outputs[row][latency..], workload.Rate);
            Table.Row(
                $"{marks[row].Loops * workload.Seconds / 60:0}", $"{marks[row].Resident / 1e6:0.0}", $"{marks[row].Allocated}",
                $"{scores.Stoi:0.000}", $"{scores.SiSdrDb:0.0} dB");
        }
    }
}
