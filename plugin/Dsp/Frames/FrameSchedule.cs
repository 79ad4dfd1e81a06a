using System.Diagnostics;

namespace ArrayVoice.Dsp;

/// <summary>
/// Spreads a frame's work over the hop that follows it, so that no host block carries all of it. The steps run in one
/// order however the hop is cut into blocks, so the samples do not depend on the block size.
/// </summary>
internal sealed class FrameSchedule
{
    private const int MostTasks = 80;

    private readonly (FrameTask Task, int Steps, int CostPerStep)[] plan = new (FrameTask, int, int)[MostTasks];
    private int planned;
    private int task;
    private int step;
    private long totalCost;
    private long spentCost;

    /// <summary>When set, collects each stage's stopwatch ticks. For benchmarks only: it allocates.</summary>
    public Dictionary<string, long>? StageTicks { get; set; }

    public void Clear() => totalCost = spentCost = planned = task = step = 0;

    /// <summary>Appends a task. The cost is a rough count of vector operations; it only balances the blocks.</summary>
    public void Add(FrameTask next, int steps, int costPerStep)
    {
        if (steps > 0)
        {
            plan[planned++] = (next, steps, costPerStep);
            totalCost += (long)steps * costPerStep;
        }
    }

    /// <summary>Appends a task whose steps are <see cref="GroupRun"/>s.</summary>
    public void AddRuns(FrameTask next, int groups, int costPerGroup) => Add(next, GroupRun.Steps(groups), GroupRun.Length * costPerGroup);

    /// <summary>Runs the share of the work that is due after <paramref name="elapsedSamples"/> of the hop.</summary>
    public void RunUntil(int elapsedSamples, int hopSamples)
    {
        long dueCost = elapsedSamples == hopSamples ? long.MaxValue : totalCost * elapsedSamples / hopSamples;
        while (task < planned && spentCost < dueCost)
        {
            (FrameTask current, int steps, int costPerStep) = plan[task];
            long start = StageTicks is null ? 0 : Stopwatch.GetTimestamp();
            for (; step < steps && spentCost < dueCost; step++, spentCost += costPerStep)
            {
                current.RunStep(step);
            }

            if (StageTicks is not null)
            {
                StageTicks[current.Name] = StageTicks.GetValueOrDefault(current.Name) + Stopwatch.GetTimestamp() - start;
            }

            if (step == steps)
            {
                (task, step) = (task + 1, 0);
            }
        }
    }
}
