namespace ArrayVoice.Tests.Plugin;

internal static class Threads
{
    /// <summary>Runs <paramref name="work"/> on a thread of its own, and repeats <paramref name="meanwhile"/> until it is done.</summary>
    public static void Together(Action work, Action meanwhile)
    {
        Task task = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            do
            {
                meanwhile();
            }
            while (!task.IsCompleted);
        }
        finally
        {
            task.GetAwaiter().GetResult();
        }
    }
}
