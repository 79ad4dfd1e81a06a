using System.Runtime.InteropServices;

namespace ArrayVoice.Host.Vst3;

/// <summary>The parameter changes of one block. Queues are reused, so a steady stream of changes does not allocate.</summary>
internal sealed unsafe class ParameterChanges : NativeObject
{
    private static readonly IParameterChanges.Methods* ChangesTable = Table(new IParameterChanges.Methods
    {
        Unknown = UnknownMethods,
        GetParameterCount = &GetParameterCount,
        GetParameterData = &GetParameterData,
        AddParameterData = &AddParameterData,
    });

    private readonly List<ParameterQueue> queues = [];
    private int used;

    public ParameterChanges() => Expose<IParameterChanges>(ChangesTable);

    /// <summary>Adds a point after the parameter's others.</summary>
    public void Add(uint id, int sampleOffset, double value) => queues[IndexOf(id)].Add(sampleOffset, value);

    public void Clear() => used = 0;

    protected override void OnLastRelease() => queues.ForEach(queue => queue.Release());

    [UnmanagedCallersOnly]
    private static int GetParameterCount(void* self) => From<ParameterChanges>(self).used;

    [UnmanagedCallersOnly]
    private static IParamValueQueue* GetParameterData(void* self, int index)
    {
        ParameterChanges changes = From<ParameterChanges>(self);
        return index >= 0 && index < changes.used ? changes.queues[index].As<IParamValueQueue>() : null;
    }

    [UnmanagedCallersOnly]
    private static IParamValueQueue* AddParameterData(void* self, uint* id, int* index)
    {
        ParameterChanges changes = From<ParameterChanges>(self);
        *index = changes.IndexOf(*id);
        return changes.queues[*index].As<IParamValueQueue>();
    }

    private int IndexOf(uint id)
    {
        for (int index = 0; index < used; index++)
        {
            if (queues[index].Id == id)
            {
                return index;
            }
        }

        if (used == queues.Count)
        {
            queues.Add(new ParameterQueue());
        }

        queues[used].Restart(id);
        return used++;
    }
}
