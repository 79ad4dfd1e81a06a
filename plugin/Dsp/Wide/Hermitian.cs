using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>Hermitian matrices as packed lower triangles, row by row. A Cholesky factor holds reciprocals on its diagonal.</summary>
internal static unsafe class Hermitian
{
    /// <summary>The elements of a packed lower triangle; also where row <paramref name="size"/> starts.</summary>
    public static int Triangle(int size) => size * (size + 1) / 2;

    public static WideComplex Element(WideComplex* matrix, int row, int column) =>
        column <= row ? matrix[Triangle(row) + column] : matrix[Triangle(column) + row].Conjugate;

    /// <summary>A ← keep·A + weight·xxᴴ</summary>
    public static void Accumulate(WideComplex* matrix, WideFloat keep, WideFloat weight, WideComplex* x, nint size)
    {
        if (Has512)
        {
            Accumulate<JoinedParts>(matrix, keep, weight, x, size);
        }
        else
        {
            Accumulate<SplitParts>(matrix, keep, weight, x, size);
        }
    }

    public static WideFloat Trace(WideComplex* matrix, nint size)
    {
        WideFloat sum = WideFloat.Zero;
        for (nint i = 0; i < size; matrix += i + 2, i++)
        {
            sum += matrix->Re;
        }

        return sum;
    }

    /// <summary>y = A·x</summary>
    public static void Multiply(WideComplex* matrix, WideComplex* x, WideComplex* y, nint size)
    {
        for (nint i = 0; i < size; i++, matrix++)
        {
            WideComplex own = x[i], sum = default;
            for (nint j = 0; j < i; j++, matrix++)
            {
                sum += *matrix * x[j];
                y[j] = y[j].PlusConjugate(own, *matrix);
            }

            y[i] = sum.Plus(own, matrix->Re);
        }
    }

    /// <summary>A + loading·I = LLᴴ, in place. The loading also bounds each pivot from below, against rounding.</summary>
    public static void Factorise(WideComplex* matrix, WideFloat loading, nint size)
    {
        // Column by column, since the elements of a column do not wait for each other.
        WideComplex* own = matrix;
        for (nint j = 0; j < size; j++, own += j)
        {
            WideFloat pivot = own[j].Re;
            for (nint k = 0; k < j; k++)
            {
                pivot -= own[k].Power;
            }

            WideFloat inverse = own[j].Re = WideFloat.One / Vector.SquareRoot(Max(pivot, WideFloat.Zero) + loading);
            WideComplex* row = own + j + 1;
            for (nint i = j + 1; i < size; i++, row += i)
            {
                WideComplex rest = row[j];
                for (nint k = 0; k < j; k++)
                {
                    rest -= row[k].TimesConjugate(own[k]);
                }

                row[j] = rest * inverse;
            }
        }
    }

    /// <summary>y = L⁻¹x, in place if wanted.</summary>
    /// <remarks>Each row waits for the value before it, which therefore stays in a register.</remarks>
    public static void SolveLower(WideComplex* factor, WideComplex* x, WideComplex* y, nint size)
    {
        WideComplex last = y[0] = x[0] * factor++->Re;
        for (nint i = 1; i < size; i++, factor += 2)
        {
            WideComplex rest = x[i];
            for (WideComplex* known = y, end = y + i - 1; known < end; known++, factor++)
            {
                rest -= *factor * *known;
            }

            y[i] = last = (rest - *factor * last) * factor[1].Re;
        }
    }

    /// <summary>x ← L⁻ᴴx</summary>
    public static void SolveUpper(WideComplex* factor, WideComplex* x, nint size)
    {
        WideComplex* row = factor + size * (size - 1) / 2;
        WideComplex next = x[size - 1];
        for (nint i = size - 1; i > 0; row -= i, i--)
        {
            WideComplex solved = x[i] = next * row[i].Re;
            next = x[i - 1].MinusConjugate(solved, row[i - 1]);
            for (nint k = i - 2; k >= 0; k--)
            {
                x[k] = x[k].MinusConjugate(solved, row[k]);
            }
        }

        x[0] = next * factor->Re;
    }

    // z·y* = z·Re y + (Im z, −Re z)·Im y
    private static void Accumulate<T>(WideComplex* matrix, WideFloat keep, WideFloat weight, WideComplex* x, nint size)
        where T : unmanaged, IParts<T>
    {
        T kept = T.Of(keep, keep);
        for (nint i = 0; i < size; i++)
        {
            WideComplex z = x[i] * weight;
            T straight = T.Of(z.Re, z.Im), crossed = T.Of(z.Im, -z.Re);
            for (WideComplex* y = x, end = x + i; y <= end; y++, matrix++)
            {
                T.Load(matrix).Times(kept).Plus(straight, T.Twice(&y->Re)).Plus(crossed, T.Twice(&y->Im)).Store(matrix);
            }
        }
    }
}
