using System.Runtime.CompilerServices;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// Weighted recursive least squares from one regressor to several outputs, in Bierman's U-D form: the inverse
/// covariance UDUᴴ stays positive in single precision. The memory belongs to the caller.
/// </summary>
/// <param name="size">The regressor's length.</param>
/// <param name="filter">One row for each output.</param>
/// <param name="stride">From one row to the next: at least the size.</param>
/// <param name="upper">U without its unit diagonal, column by column.</param>
/// <param name="diagonal">D.</param>
internal readonly unsafe struct LinearPredictor(nint size, WideComplex* filter, nint stride, WideComplex* upper, WideFloat* diagonal)
{
    /// <summary>How far on lies the U that is learned next. It is fetched meanwhile, since all of them do not fit a core's cache.</summary>
    public nint NextUpper { get; init; }

    /// <summary>prediction[m] = filter[m]ᴴ·regressor</summary>
    public void Predict(WideComplex* regressor, WideComplex* prediction, int outputs)
    {
        if (Has512)
        {
            Predict<JoinedParts>(regressor, prediction, outputs);
        }
        else
        {
            Predict<SplitParts>(regressor, prediction, outputs);
        }
    }

    /// <summary>Learns from one frame's errors. D then grows by <paramref name="forgetting"/>, up to its prior.</summary>
    /// <param name="gain">Scratch of <c>size</c> elements.</param>
    public void Learn(
        WideComplex* regressor, WideComplex* errors, int outputs, WideFloat variance, WideFloat forgetting, float* prior, WideComplex* gain)
    {
        if (Has512)
        {
            Project<JoinedParts>(regressor, gain);
            Correct<JoinedParts>(errors, outputs, gain, Update<JoinedParts>(gain, variance, forgetting, prior));
        }
        else
        {
            Project<SplitParts>(regressor, gain);
            Correct<SplitParts>(errors, outputs, gain, Update<SplitParts>(gain, variance, forgetting, prior));
        }
    }

    // firstᴴr and secondᴴr. The two rows share each load of r, and their four sums hide the FMA's latency.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Dot<T>(WideComplex* first, WideComplex* second, WideComplex* r, nint count, out WideComplex a, out WideComplex b)
        where T : unmanaged, IParts<T>
    {
        T firstByRe = default, firstByIm = default, secondByRe = default, secondByIm = default;
        for (WideComplex* end = r + count; r < end; r++, first++, second++)
        {
            T re = T.Twice(&r->Re), im = T.Twice(&r->Im), one = T.Load(first), other = T.Load(second);
            firstByRe = firstByRe.Plus(one, re);
            firstByIm = firstByIm.Plus(one, im);
            secondByRe = secondByRe.Plus(other, re);
            secondByIm = secondByIm.Plus(other, im);
        }

        a = Join(firstByRe.Value, firstByIm.Value);
        b = Join(secondByRe.Value, secondByIm.Value);
    }

    // Σ a*·r from Σ a·Re(r) and Σ a·Im(r).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WideComplex Join(WideComplex byRe, WideComplex byIm) => new(byRe.Re + byIm.Im, byIm.Re - byRe.Im);

    // An element of U takes its share of the gain, and the gain, which is returned, its share of what the element was.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Exchange<T>(WideComplex* element, T gain, Factor<T> toElement, Factor<T> toGain)
        where T : unmanaged, IParts<T>
    {
        T old = T.Load(element);
        toElement.AddTo(old, gain).Store(element);
        return toGain.AddTo(gain, old);
    }

    private void Predict<T>(WideComplex* regressor, WideComplex* prediction, int outputs)
        where T : unmanaged, IParts<T>
    {
        for (nint m = 0; m < outputs; m += 2)
        {
            nint next = Math.Min(m + 1, outputs - 1);
            Dot<T>(filter + m * stride, filter + next * stride, regressor, size, out WideComplex first, out WideComplex second);
            (prediction[m].Re, prediction[m].Im, prediction[next].Re, prediction[next].Im) = (first.Re, first.Im, second.Re, second.Im);
        }
    }

    // f = Uᴴr, two columns at a time.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Project<T>(WideComplex* r, WideComplex* f)
        where T : unmanaged, IParts<T>
    {
        nint j = size % 2;
        f[0] = r[0];
        for (WideComplex* column = upper; j < size; column += 2 * j + 1, j += 2)
        {
            Dot<T>(column, column + j, r, j, out WideComplex first, out WideComplex second);
            f[j] = first + r[j];
            f[j + 1] = (second + r[j + 1]).PlusConjugate(r[j], column[2 * j]);
        }
    }

    // Renews U and D, and turns f into the gain. Returns 1 / the error's variance, by which the gain is still to be scaled.
    // Two columns share each load and store of the gain.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private WideFloat Update<T>(WideComplex* gain, WideFloat variance, WideFloat forgetting, float* prior)
        where T : unmanaged, IParts<T>
    {
        WideComplex* pulls = stackalloc WideComplex[(int)size];
        WideFloat inverse = UpdateDiagonal(gain, pulls, variance, forgetting, prior);
        WideComplex* u = upper;
        for (nint j = size % 2, next = NextUpper; j < size; j += 2, u += j - 1)
        {
            Factor<T> toGain = new(gain[j].Re, gain[j].Im), toColumn = new(pulls[j].Re, pulls[j].Im);
            Factor<T> secondToGain = new(gain[j + 1].Re, gain[j + 1].Im), toSecond = new(pulls[j + 1].Re, pulls[j + 1].Im);
            WideComplex* g = gain;
            for (WideComplex* end = gain + j; g < end; g++, u++)
            {
                Prefetch(u + next);
                Prefetch(u + j + next);
                Exchange(u + j, Exchange(u, T.Load(g), toColumn, toGain), toSecond, secondToGain).Store(g);
            }

            Exchange(u + j, T.Load(g), toSecond, secondToGain).Store(g);
        }

        return inverse;
    }

    // Also turns f into Df, and gives what each column of U takes of the gain.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WideFloat UpdateDiagonal(WideComplex* gain, WideComplex* pulls, WideFloat variance, WideFloat forgetting, float* prior)
    {
        WideFloat inverse = WideFloat.One / variance;
        for (nint j = 0; j < size; j++)
        {
            WideComplex f = gain[j];
            WideFloat d = diagonal[j], before = variance;
            (gain[j].Re, gain[j].Im, pulls[j].Re, pulls[j].Im) = (f.Re * d, f.Im * d, -f.Re * inverse, f.Im * inverse);
            variance = MultiplyAdd(d, f.Power, variance);
            inverse = WideFloat.One / variance;
            diagonal[j] = Min(d * (before * inverse) * forgetting, Of(prior[j]));
        }

        return inverse;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Correct<T>(WideComplex* errors, int outputs, WideComplex* gain, WideFloat scale)
        where T : unmanaged, IParts<T>
    {
        for (int m = 0; m < outputs; m++)
        {
            Factor<T> error = new(errors[m].Re * scale, -errors[m].Im * scale);
            for (WideComplex* g = gain, end = gain + size, weight = filter + m * stride; g < end; g++, weight++)
            {
                error.AddTo(T.Load(weight), T.Load(g)).Store(weight);
            }
        }
    }
}
