using System.Runtime.InteropServices;

namespace ArrayVoice.Host.Vst3;

/// <summary>One parameter's points in a block.</summary>
internal sealed unsafe class ParameterQueue : NativeObject
{
    private static readonly IParamValueQueue.Methods* QueueTable = Table(new IParamValueQueue.Methods
    {
        Unknown = UnknownMethods,
        GetParameterId = &GetParameterId,
        GetPointCount = &GetPointCount,
        GetPoint = &GetPoint,
        AddPoint = &AddPoint,
    });

    private readonly List<(int Offset, double Value)> points = [];

    public ParameterQueue() => Expose<IParamValueQueue>(QueueTable);

    public uint Id { get; private set; }

    public void Restart(uint id)
    {
        Id = id;
        points.Clear();
    }

    /// <summary>Returns the point's index. As in Steinberg's hosts, a second point at one offset replaces the first.</summary>
    public int Add(int sampleOffset, double value)
    {
        if (points.Count > 0 && points[^1].Offset == sampleOffset)
        {
            points.RemoveAt(points.Count - 1);
        }

        points.Add((sampleOffset, value));
        return points.Count - 1;
    }

    [UnmanagedCallersOnly]
    private static uint GetParameterId(void* self) => From<ParameterQueue>(self).Id;

    [UnmanagedCallersOnly]
    private static int GetPointCount(void* self) => From<ParameterQueue>(self).points.Count;

    [UnmanagedCallersOnly]
    private static int GetPoint(void* self, int index, int* sampleOffset, double* value)
    {
        ParameterQueue queue = From<ParameterQueue>(self);
        if (index < 0 || index >= queue.points.Count)
        {
            return Result.False;
        }

        (*sampleOffset, *value) = queue.points[index];
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int AddPoint(void* self, int sampleOffset, double value, int* index)
    {
        *index = From<ParameterQueue>(self).Add(sampleOffset, value);
        return Result.Ok;
    }
}
