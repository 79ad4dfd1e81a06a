using System.Numerics;

namespace ArrayVoice.Processor;

/// <summary>What describes an array but is no parameter: custom positions, the channel map and a capsule radius.</summary>
public sealed class ArraySetup : IEquatable<ArraySetup>
{
    public const int MaximumChannels = 1024;
    public const float MaximumCoordinateMetres = 1000;
    public const float DefaultCapsuleRadiusMetres = 0.014f;

    /// <exception cref="ArgumentException">Something is out of range; the message says what, in the user's terms.</exception>
    public ArraySetup(
        IEnumerable<Vector3>? positions = null, IEnumerable<int>? channelMap = null, float capsuleRadiusMetres = DefaultCapsuleRadiusMetres)
    {
        Vector3[] points = [.. positions ?? []];
        int[] channels = [.. channelMap ?? []];
        Require(points.Length is 0 or (>= 2 and <= FrameLayout.MaximumMicrophones), "an array needs 2 to 16 positions");
        Require(points.All(point => point.Length() <= MaximumCoordinateMetres), "a position must lie within 1000 m of the origin");
        Require(channels.Length <= FrameLayout.MaximumMicrophones, "a channel map takes at most 16 channels");
        Require(channels.All(channel => channel is >= 0 and < MaximumChannels), "channels are numbered from 1 to 1024");
        Require(channels.Distinct().Count() == channels.Length, "a channel map names each channel once");
        Require(capsuleRadiusMetres is > 0 and <= 1, "a capsule radius lies between 0 and 1 m");
        (Positions, ChannelMap, CapsuleRadiusMetres) = (points, channels, capsuleRadiusMetres);
    }

    public static ArraySetup None { get; } = new();

    /// <summary>The Custom array's microphones in metres, in the order after the map; empty if there are none.</summary>
    public IReadOnlyList<Vector3> Positions { get; }

    /// <summary>The input channel, from 0, of each microphone; empty takes the channels in order.</summary>
    public IReadOnlyList<int> ChannelMap { get; }

    public float CapsuleRadiusMetres { get; }

    public ArraySetup WithPositions(IEnumerable<Vector3> positions) => new(positions, ChannelMap, CapsuleRadiusMetres);

    public ArraySetup WithChannelMap(IEnumerable<int> channelMap) => new(Positions, channelMap, CapsuleRadiusMetres);

    /// <summary>The number of microphones, where the format, the positions or the map decide it.</summary>
    public int? FixedCount(ArrayKind kind) => kind switch
    {
        ArrayKind.FuMa or ArrayKind.AFormat => 4,
        ArrayKind.Custom when Positions.Count > 0 => Positions.Count,
        _ => ChannelMap.Count > 0 ? ChannelMap.Count : null,
    };

    /// <summary>The input channel of a microphone, or −1 if the map ends before it.</summary>
    public int ChannelOf(int microphone) =>
        ChannelMap.Count == 0 ? microphone : microphone < ChannelMap.Count ? ChannelMap[microphone] : -1;

    public bool Equals(ArraySetup? other) => other is not null && Positions.SequenceEqual(other.Positions)
        && ChannelMap.SequenceEqual(other.ChannelMap) && CapsuleRadiusMetres == other.CapsuleRadiusMetres;

    public override bool Equals(object? obj) => Equals(obj as ArraySetup);

    public override int GetHashCode() => HashCode.Combine(Positions.Count, ChannelMap.Count, CapsuleRadiusMetres);

    private static void Require(bool condition, string rule)
    {
        if (!condition)
        {
            throw new ArgumentException(rule);
        }
    }
}
