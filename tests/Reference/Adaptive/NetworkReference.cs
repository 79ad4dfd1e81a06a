namespace ArrayVoice.Reference;

/// <summary>
/// The mask network as matrix algebra. A signal has a row per channel and a column per bin or band. The shape is
/// written out here a second time, so a change to the product's graph must be made here too.
/// </summary>
public sealed class NetworkReference(double[] weights, int binsPerBand, int lookAheadFrames)
{
    private readonly Queue<Matrix<double>> messages = [];
    private Matrix<double>? past;
    private Matrix<double>? bandPast;

    /// <summary>How many weights the last frame read.</summary>
    public int WeightsUsed { get; private set; }

    /// <summary>One frame's logits: a row for each of the three gains, then one for the mask.</summary>
    /// <param name="features">The beam, the blocked power and the microphones' power come first.</param>
    public Matrix<double> Run(Matrix<double> features)
    {
        WeightsUsed = 0;
        Matrix<double> beam = Top(features, 1), spatial = Top(features, 3);
        Matrix<double> local = Relu(Dense(24, features, Shift(spatial, -1), Shift(spatial, 1), Shift(beam, -2), Shift(beam, 2)));
        past = Remember(past, local, 16);

        Matrix<double> pooled = Pool(past);
        Matrix<double> band = Relu(Dense(40, Shift(pooled, -1), pooled, Shift(pooled, 1), Overall(pooled)));
        bandPast = Remember(bandPast, band, 32);
        Matrix<double> shared = Top(bandPast, 8);
        Matrix<double> context = Dense(24, band, bandPast, Shift(shared, -2), Shift(shared, 2), Overall(shared));

        Matrix<double> edge = Top(past, 4);
        Matrix<double> now = Relu(Dense(24, local, past, Shift(edge, -1), Shift(edge, 1)) + Spread(context));
        Matrix<double> message = Dense(16, now);
        messages.Enqueue(message);
        Matrix<double> earlier = messages.Count > lookAheadFrames ? messages.Dequeue() : message * 0;
        Matrix<double> verdict = Relu(Dense(16, now) + earlier);
        return Top(Dense(4, verdict), 3).Stack(Top(message, 1));
    }

    private static Matrix<double> Top(Matrix<double> x, int rows) => x.SubMatrix(0, rows, 0, x.ColumnCount);

    private static Matrix<double> Relu(Matrix<double> x) => x.PointwiseMaximum(0);

    private static Matrix<double> Shift(Matrix<double> x, int by) =>
        x.MapIndexed((row, k, _) => k + by >= 0 && k + by < x.ColumnCount ? x[row, k + by] : 0, Zeros.Include);

    private static Matrix<double> Overall(Matrix<double> x)
    {
        Vector<double> means = x.RowSums() / x.ColumnCount;
        return x.MapIndexed((row, _, _) => means[row], Zeros.Include);
    }

    private Matrix<double> Pool(Matrix<double> x) => Matrix<double>.Build.Dense(
        x.RowCount, x.ColumnCount / binsPerBand, (row, band) => Enumerable.Range(band * binsPerBand, binsPerBand).Average(k => x[row, k]));

    private Matrix<double> Spread(Matrix<double> x) =>
        Matrix<double>.Build.Dense(x.RowCount, x.ColumnCount * binsPerBand, (row, k) => x[row, k / binsPerBand]);

    // h ← (1 − g)·h + g·c
    private Matrix<double> Remember(Matrix<double>? h, Matrix<double> x, int count)
    {
        Matrix<double> proposal = Dense(2 * count, x);
        Matrix<double> g = Top(proposal, count).Map(Formulas.Sigmoid, Zeros.Include);
        Matrix<double> c = proposal.SubMatrix(count, count, 0, x.ColumnCount);
        return (1 - g).PointwiseMultiply(h ?? c * 0) + g.PointwiseMultiply(c);
    }

    // [W b]·[x; 1], with the next weights column by column.
    private Matrix<double> Dense(int outputs, params Matrix<double>[] inputs)
    {
        Matrix<double> ones = Matrix<double>.Build.Dense(1, inputs[0].ColumnCount, 1);
        Matrix<double> x = inputs.Append(ones).Aggregate((above, below) => above.Stack(below));
        int start = WeightsUsed;
        WeightsUsed += outputs * x.RowCount;
        return Matrix<double>.Build.Dense(outputs, x.RowCount, weights[start..WeightsUsed]) * x;
    }
}
