using System.Runtime.CompilerServices;

namespace ArrayVoice.Dsp;

/// <summary>A small DFT, the step of one pass of <see cref="Fft"/>.</summary>
internal interface IButterfly
{
    static abstract int Radix { get; }

    static abstract void Apply(Legs legs);
}

/// <summary>Where a butterfly reads and writes. The steps from leg to leg and to the imaginary parts are in bytes.</summary>
internal readonly unsafe struct Legs(byte* from, nint inStep, byte* to, nint outStep, nint imaginary, float* twiddles)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideComplex Read(int leg)
    {
        byte* real = from + leg * inStep;
        return new(*(WideFloat*)real, *(WideFloat*)(real + imaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteFirst(WideComplex value) => Store(to, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int leg, WideComplex value) =>
        Store(to + leg * outStep, value * new WideComplex(Wide.Of(twiddles[2 * leg - 2]), Wide.Of(twiddles[2 * leg - 1])));

    /// <summary>Writes even − j·odd to one leg and even + j·odd to its mirror.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WritePair(int leg, int mirror, WideComplex even, WideComplex odd)
    {
        Write(leg, new(even.Re + odd.Im, even.Im - odd.Re));
        Write(mirror, new(even.Re - odd.Im, even.Im + odd.Re));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(byte* real, WideComplex value) => (*(WideFloat*)real, *(WideFloat*)(real + imaginary)) = (value.Re, value.Im);
}

internal readonly struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(Legs legs)
    {
        WideComplex a = legs.Read(0), b = legs.Read(1);
        legs.WriteFirst(a + b);
        legs.Write(1, a - b);
    }
}

internal readonly struct Radix3 : IButterfly
{
    private const float Sin120 = 0.8660254038f;

    public static int Radix => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(Legs legs)
    {
        WideComplex a = legs.Read(0), b = legs.Read(1), c = legs.Read(2), sum = b + c;
        legs.WriteFirst(a + sum);
        legs.WritePair(1, 2, a.Minus(sum, Wide.Of(0.5f)), (b - c) * Wide.Of(Sin120));
    }
}

internal readonly struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(Legs legs)
    {
        WideComplex a = legs.Read(0), b = legs.Read(1), c = legs.Read(2), d = legs.Read(3), even = a + c, odd = b + d;
        legs.WriteFirst(even + odd);
        legs.Write(2, even - odd);
        legs.WritePair(1, 3, a - c, b - d);
    }
}

internal readonly struct Radix5 : IButterfly
{
    private const float Cos72 = 0.3090169944f, Cos144 = -0.8090169944f, Sin72 = 0.9510565163f, Sin144 = 0.5877852523f;

    public static int Radix => 5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(Legs legs)
    {
        WideComplex a = legs.Read(0), b = legs.Read(1), c = legs.Read(2), d = legs.Read(3), e = legs.Read(4);
        WideComplex outer = b + e, inner = c + d, outerOdd = b - e, innerOdd = c - d;
        WideFloat cos72 = Wide.Of(Cos72), cos144 = Wide.Of(Cos144), sin72 = Wide.Of(Sin72), sin144 = Wide.Of(Sin144);
        legs.WriteFirst(a + outer + inner);
        legs.WritePair(1, 4, a.Plus(outer, cos72).Plus(inner, cos144), (outerOdd * sin72).Plus(innerOdd, sin144));
        legs.WritePair(2, 3, a.Plus(outer, cos144).Plus(inner, cos72), (outerOdd * sin144).Minus(innerOdd, sin72));
    }
}
