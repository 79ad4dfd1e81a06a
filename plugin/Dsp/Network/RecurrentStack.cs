using static ArrayVoice.Dsp.FastMath;
using static ArrayVoice.Dsp.Wide;

namespace ArrayVoice.Dsp;

/// <summary>
/// A whole spectrum in and out: x = tanh(entry·input), then x ← x + LSTM(x) for each layer (Hochreiter and Schmidhuber, 1997),
/// and output = exit·x.
/// </summary>
internal sealed unsafe class RecurrentStack(RecurrentStack.Weights weights, Arena arena)
{
    private readonly int width = weights.Entry.Outputs;

    // For each layer: its input, its last output, and its cells.
    private readonly float* states = arena.Allocate<float>((3 * weights.Layers.Length + 1) * weights.Entry.Outputs);
    private readonly float* gates = arena.Allocate<float>(4 * weights.Entry.Outputs);

    public float* Input { get; } = arena.Allocate<float>(weights.Entry.Inputs);

    public float* Output { get; } = arena.Allocate<float>(weights.Exit.Outputs);

    public int Steps => weights.Layers.Length + 2;

    /// <summary>So many with the same weights.</summary>
    public static RecurrentStack[] Many(Weights weights, int count, Arena arena) =>
        [.. Enumerable.Range(0, count).Select(_ => new RecurrentStack(weights, arena))];

    public void Restart() => Arena.Clear(states, 3 * weights.Layers.Length * width);

    public void Run()
    {
        for (int step = 0; step < Steps; step++)
        {
            Run(step);
        }
    }

    public void Run(int step)
    {
        if (step == 0)
        {
            weights.Entry.Multiply(Input, states);
            Squash(states, width);
        }
        else if (step <= weights.Layers.Length)
        {
            Remember(weights.Layers[step - 1], states + 3 * (step - 1) * width);
        }
        else
        {
            weights.Exit.Multiply(states + 3 * weights.Layers.Length * width, Output);
        }
    }

    /// <summary>Takes the first outputs through tanh, in place.</summary>
    public void SquashOutput(int count) => Squash(Output, count);

    /// <summary>Takes the first outputs through the sigmoid, in place, and reads them as a struct of floats.</summary>
    public T ReadChances<T>()
        where T : unmanaged
    {
        for (WideFloat* x = (WideFloat*)Output; x < (T*)Output + 1; x++)
        {
            *x = Sigmoid(*x);
        }

        return *(T*)Output;
    }

    private static void Squash(float* values, int count)
    {
        for (WideFloat* x = (WideFloat*)values; x < values + count; x++)
        {
            *x = Tanh(*x);
        }
    }

    // The gates lie in PyTorch's order: input, forget, candidate, output.
    private void Remember(ByteMatrix layer, float* state)
    {
        layer.Multiply(state, gates);
        nint row = width / Lanes;
        for (WideFloat* x = (WideFloat*)state, gate = (WideFloat*)gates; x < state + width; x++, gate++)
        {
            WideFloat cell = x[2 * row] = MultiplyAdd(Sigmoid(gate[row]), x[2 * row], Sigmoid(gate[0]) * Tanh(gate[2 * row]));
            x[3 * row] = x[0] + (x[row] = Sigmoid(gate[3 * row]) * Tanh(cell));
        }
    }

    internal sealed class Weights(ModelFile file, string name, int inputs, int width, int layers, int outputs)
    {
        public ByteMatrix Entry { get; } = new(file, $"{name}.entry", inputs, width);

        public ByteMatrix[] Layers { get; } =
            [.. Enumerable.Range(0, layers).Select(layer => new ByteMatrix(file, $"{name}.layer{layer}", 2 * width, 4 * width))];

        public ByteMatrix Exit { get; } = new(file, $"{name}.exit", width, outputs);
    }
}
