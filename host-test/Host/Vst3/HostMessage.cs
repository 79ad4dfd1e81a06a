using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ArrayVoice.Host.Vst3;

/// <summary>A message with its attributes. A plugin whose component and controller are separate asks the host for these.</summary>
internal sealed unsafe class HostMessage : NativeObject
{
    private static readonly IMessage.Methods* MessageTable = Table(new IMessage.Methods
    {
        Unknown = UnknownMethods,
        GetMessageId = &GetMessageId,
        SetMessageId = &SetMessageId,
        GetAttributes = &GetAttributes,
    });

    private static readonly IAttributeList.Methods* AttributeTable = Table(new IAttributeList.Methods
    {
        Unknown = UnknownMethods,
        SetInt = &SetInt,
        GetInt = &GetInt,
        SetFloat = &SetFloat,
        GetFloat = &GetFloat,
        SetString = &SetString,
        GetString = &GetString,
        SetBinary = &SetBinary,
        GetBinary = &GetBinary,
    });

    private readonly Dictionary<string, byte[]> attributes = [];
    private byte[] id = Pinned([]);

    public HostMessage()
    {
        Expose<IMessage>(MessageTable);
        Expose<IAttributeList>(AttributeTable);
    }

    // The plugin keeps pointers to these bytes. The extra zero ends a string.
    private static byte[] Pinned(ReadOnlySpan<byte> bytes)
    {
        byte[] copy = GC.AllocateArray<byte>(bytes.Length + 1, pinned: true);
        bytes.CopyTo(copy);
        return copy;
    }

    private static byte* Address(byte[] pinned) => (byte*)Unsafe.AsPointer(ref pinned[0]);

    private static string Key(byte* name) => Marshal.PtrToStringUTF8((nint)name) ?? "";

    private static int Store(void* self, byte* name, void* value, int size)
    {
        From<HostMessage>(self).attributes[Key(name)] = Pinned(new ReadOnlySpan<byte>(value, size));
        return Result.Ok;
    }

    private static int Fetch(void* self, byte* name, void* target, int capacity)
    {
        if (!From<HostMessage>(self).attributes.TryGetValue(Key(name), out byte[]? stored))
        {
            return Result.False;
        }

        stored.AsSpan(0, Math.Min(stored.Length - 1, capacity)).CopyTo(new Span<byte>(target, capacity));
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static byte* GetMessageId(void* self) => Address(From<HostMessage>(self).id);

    [UnmanagedCallersOnly]
    private static void SetMessageId(void* self, byte* id) =>
        From<HostMessage>(self).id = Pinned(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(id));

    [UnmanagedCallersOnly]
    private static IAttributeList* GetAttributes(void* self) => From<HostMessage>(self).As<IAttributeList>();

    [UnmanagedCallersOnly]
    private static int SetInt(void* self, byte* name, long value) => Store(self, name, &value, sizeof(long));

    [UnmanagedCallersOnly]
    private static int GetInt(void* self, byte* name, long* value) => Fetch(self, name, value, sizeof(long));

    [UnmanagedCallersOnly]
    private static int SetFloat(void* self, byte* name, double value) => Store(self, name, &value, sizeof(double));

    [UnmanagedCallersOnly]
    private static int GetFloat(void* self, byte* name, double* value) => Fetch(self, name, value, sizeof(double));

    [UnmanagedCallersOnly]
    private static int SetString(void* self, byte* name, char* text) =>
        Store(self, name, text, sizeof(char) * (MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text).Length + 1));

    [UnmanagedCallersOnly]
    private static int GetString(void* self, byte* name, char* text, uint sizeInBytes) => Fetch(self, name, text, (int)sizeInBytes);

    [UnmanagedCallersOnly]
    private static int SetBinary(void* self, byte* name, void* data, uint size) => Store(self, name, data, (int)size);

    [UnmanagedCallersOnly]
    private static int GetBinary(void* self, byte* name, void** data, uint* size)
    {
        if (!From<HostMessage>(self).attributes.TryGetValue(Key(name), out byte[]? stored))
        {
            return Result.False;
        }

        *data = Address(stored);
        *size = (uint)stored.Length - 1;
        return Result.Ok;
    }
}
