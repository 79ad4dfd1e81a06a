namespace ArrayVoice.Dsp;

/// <summary>What an array hears in theory: the coherence Γ of diffuse sound and the response h to a plane wave.</summary>
internal sealed class ArrayModel
{
    // With no positions, every pair is taken to be this far apart: far better than assuming no coherence.
    private const float UnknownSpacingMetres = 0.03f;

    private readonly Vector3[] positions = new Vector3[FrameLayout.MaximumMicrophones];

    public ArrayGeometry Geometry { get; private set; }

    public float SpeedOfSoundMetresPerSecond { get; private set; }

    /// <summary>Grows with every change, so that what was derived from the model knows when it is stale.</summary>
    public int Version { get; private set; }

    public Vector3 Position(int microphone) => positions[microphone];

    public void Set(in ArrayGeometry geometry, float speedOfSoundMetresPerSecond)
    {
        ArrayGeometry old = Geometry;
        if (geometry.Kind == old.Kind && geometry.Count == old.Count && geometry.SizeMetres == old.SizeMetres
            && ReferenceEquals(geometry.CustomPositions, old.CustomPositions) && speedOfSoundMetresPerSecond == SpeedOfSoundMetresPerSecond)
        {
            return;
        }

        Geometry = geometry;
        SpeedOfSoundMetresPerSecond = speedOfSoundMetresPerSecond;
        Version++;

        // Centred, so that phases stay small wherever the user put the origin.
        Vector3 centre = Vector3.Zero;
        for (int m = 0; m < geometry.Count; m++)
        {
            centre += positions[m] = geometry.Position(m);
        }

        for (int m = 0; m < geometry.Count; m++)
        {
            positions[m] -= centre / geometry.Count;
        }
    }

    /// <summary>Γij, without loading. It is real for every kind of array.</summary>
    public WideFloat Coherence(int i, int j, WideFloat frequenciesHz)
    {
        ArrayKind kind = Geometry.Kind;
        if (Geometry.IsAmbisonic)
        {
            return Wide.Of(i == j ? Ambisonics.DiffusePower(kind, i) : 0);
        }

        if (i == j)
        {
            return Wide.Of(kind == ArrayKind.AFormat ? 1f / 3 : 1);
        }

        float distanceMetres = kind == ArrayKind.Unknown ? UnknownSpacingMetres : Vector3.Distance(positions[i], positions[j]);
        WideFloat x = Wide.Max(Radians(distanceMetres, frequenciesHz), Wide.Of(1e-6f));
        return kind switch
        {
            ArrayKind.Unknown => WideFloat.One / (WideFloat.One + x * x / 6),
            ArrayKind.AFormat => TetrahedralCardioidCoherence(x),
            _ => Vector.Sin(x) / x,
        };
    }

    /// <summary>hm, relative to the sound at the array's centre.</summary>
    public WideComplex Steering(int microphone, Vector3 toward, WideFloat frequenciesHz)
    {
        if (Geometry.IsAmbisonic)
        {
            return new(Wide.Of(Ambisonics.Response(Geometry.Kind, microphone, toward)), WideFloat.Zero);
        }

        float gain = Geometry.Kind == ArrayKind.AFormat ? (1 + Vector3.Dot(ArrayGeometry.CapsuleAxis(microphone), toward)) / 2 : 1;
        (WideFloat sin, WideFloat cos) = Vector.SinCos(Radians(Vector3.Dot(positions[microphone], toward), frequenciesHz));
        return new(cos * gain, sin * gain);
    }

    // ¼·(j0 − j1/(3x) + ⅔·j2) = (j0 + 5·j1/x) / 12, in spherical Bessel functions, for axes 109.5° apart.
    private static WideFloat TetrahedralCardioidCoherence(WideFloat x)
    {
        (WideFloat sin, WideFloat cos) = Vector.SinCos(x);
        WideFloat square = x * x, j0 = sin / x;
        WideFloat series = Wide.Of(1f / 3) - square / 30 + square * square / 840;
        WideFloat j1OverX = Vector.ConditionalSelect(Vector.LessThan(x, Wide.Of(0.5f)), series, (j0 - cos) / square);
        return (j0 + 5 * j1OverX) / 12;
    }

    private WideFloat Radians(float metres, WideFloat frequenciesHz) => frequenciesHz * (MathF.Tau * metres / SpeedOfSoundMetresPerSecond);
}
