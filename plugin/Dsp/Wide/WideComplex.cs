using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>One complex number per SIMD lane.</summary>
internal struct WideComplex(WideFloat re, WideFloat im)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public WideFloat Re = re;
    public WideFloat Im = im;

    /// <summary>|z|²</summary>
    public readonly WideFloat Power
    {
        [MethodImpl(Inline)]
        get => MultiplyAdd(Re, Re, Im * Im);
    }

    public readonly WideComplex Conjugate
    {
        [MethodImpl(Inline)]
        get => new(Re, -Im);
    }

    [MethodImpl(Inline)]
    public static WideComplex operator +(WideComplex a, WideComplex b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static WideComplex operator -(WideComplex a, WideComplex b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static WideComplex operator *(WideComplex a, WideFloat scale) => new(a.Re * scale, a.Im * scale);

    [MethodImpl(Inline)]
    public static WideComplex operator *(WideComplex a, WideComplex b) =>
        new(MultiplySubtract(a.Im, b.Im, a.Re * b.Re), MultiplyAdd(a.Im, b.Re, a.Re * b.Im));

    /// <summary>aᴴb</summary>
    [MethodImpl(Inline)]
    public static unsafe WideComplex Dot(WideComplex* a, WideComplex* b, nint count)
    {
        WideComplex sum = default;
        for (nint i = 0; i < count; i++)
        {
            sum += b[i].TimesConjugate(a[i]);
        }

        return sum;
    }

    /// <summary>aᴴa</summary>
    [MethodImpl(Inline)]
    public static unsafe WideFloat Energy(WideComplex* a, nint count)
    {
        WideFloat sum = WideFloat.Zero;
        for (nint i = 0; i < count; i++)
        {
            sum += a[i].Power;
        }

        return sum;
    }

    /// <summary>The squared cosine between two vectors.</summary>
    public static unsafe WideFloat Likeness(WideComplex* a, WideComplex* b, nint count)
    {
        // The roots come first: a product of two faint energies would underflow.
        WideFloat lengths = Vector.SquareRoot(Energy(a, count)) * Vector.SquareRoot(Energy(b, count));
        return Min((Dot(a, b, count) * (WideFloat.One / (lengths + Of(Tiny)))).Power, WideFloat.One);
    }

    public static unsafe void Scale(WideComplex* vector, WideFloat factor, nint count)
    {
        for (nint i = 0; i < count; i++)
        {
            vector[i] *= factor;
        }
    }

    /// <summary>Returns the reciprocal of the length.</summary>
    public static unsafe WideFloat Normalise(WideComplex* source, WideComplex* target, nint count)
    {
        WideFloat scale = WideFloat.One / Vector.SquareRoot(Energy(source, count) + Of(Tiny));
        for (nint i = 0; i < count; i++)
        {
            target[i] = source[i] * scale;
        }

        return scale;
    }

    /// <summary>this·b*</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex TimesConjugate(WideComplex b) =>
        new(MultiplyAdd(Im, b.Im, Re * b.Re), MultiplySubtract(Re, b.Im, Im * b.Re));

    /// <summary>this + a·scale</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex Plus(WideComplex a, WideFloat scale) => new(MultiplyAdd(a.Re, scale, Re), MultiplyAdd(a.Im, scale, Im));

    /// <summary>this − a·scale</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex Minus(WideComplex a, WideFloat scale) =>
        new(MultiplySubtract(a.Re, scale, Re), MultiplySubtract(a.Im, scale, Im));

    /// <summary>this + a·b</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex Plus(WideComplex a, WideComplex b) =>
        new(MultiplySubtract(a.Im, b.Im, MultiplyAdd(a.Re, b.Re, Re)), MultiplyAdd(a.Im, b.Re, MultiplyAdd(a.Re, b.Im, Im)));

    /// <summary>this − a·b</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex Minus(WideComplex a, WideComplex b) =>
        new(MultiplyAdd(a.Im, b.Im, MultiplySubtract(a.Re, b.Re, Re)), MultiplySubtract(a.Im, b.Re, MultiplySubtract(a.Re, b.Im, Im)));

    /// <summary>this + a·b*</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex PlusConjugate(WideComplex a, WideComplex b) =>
        new(MultiplyAdd(a.Im, b.Im, MultiplyAdd(a.Re, b.Re, Re)), MultiplySubtract(a.Re, b.Im, MultiplyAdd(a.Im, b.Re, Im)));

    /// <summary>this − a·b*</summary>
    [MethodImpl(Inline)]
    public readonly WideComplex MinusConjugate(WideComplex a, WideComplex b) =>
        new(MultiplySubtract(a.Im, b.Im, MultiplySubtract(a.Re, b.Re, Re)), MultiplyAdd(a.Re, b.Im, MultiplySubtract(a.Im, b.Re, Im)));
}
