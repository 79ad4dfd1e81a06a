using System.Numerics;
using ArrayVoice.Dsp;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>One array of each kind: as the simulator records it, and as a user would describe it.</summary>
internal static class TestArrays
{
    private static readonly Vector3[] Scattered =
        [new(0.02f, 0.07f, 0), new(-0.06f, 0, 0.03f), new(0.05f, -0.04f, 0.05f), new(0, -0.02f, -0.06f)];

    public static Capsule[] Capsules(ArrayKind kind) => kind switch
    {
        ArrayKind.Line => Capsule.Line(4, 0.08),
        ArrayKind.Circle => Capsule.Circle(6, 0.05),
        ArrayKind.CircleCentre => [.. Capsule.Omnis([Vector3.Zero]), .. Capsule.Circle(4, 0.05)],
        ArrayKind.AmbiX => Capsule.AmbiX(),
        ArrayKind.FuMa => Capsule.FuMa(),
        ArrayKind.AFormat => Capsule.AFormat(),
        _ => Capsule.Omnis(Scattered),
    };

    public static Settings Describe(Settings settings, ArrayKind kind) =>
        kind == ArrayKind.Custom ? settings.WithPositions(Scattered) : settings.With(kind);
}
