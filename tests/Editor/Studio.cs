using System.Diagnostics;
using ArrayVoice.Host.Editor;
using ArrayVoice.Host.Vst3;
using ArrayVoice.Vst3.Interop;

namespace ArrayVoice.Tests.Editor;

/// <summary>The built bundle in this process, its editor in a real window, and xdotool's hand on the pointer.</summary>
internal sealed class Studio : IDisposable
{
    private const int BlockSamples = 400;

    private readonly PluginModule module;
    private readonly List<(uint Id, double Value)> edits = [];

    public Studio(string? bundle = null)
    {
        module = PluginModule.Load(bundle ?? Repository.Built("ArrayVoice.vst3"));
        Plugin = new PluginInstance(module);
        Plugin.Host.EditBegan += id => Notes.Add($"begin {(ParameterId)id}");
        Plugin.Host.EditEnded += id => Notes.Add($"end {(ParameterId)id}");
        Plugin.Host.Edited += (id, value) =>
        {
            Notes.Add($"{(ParameterId)id}={Plugin.Parameters.Format(id, value)}");
            edits.Add((id, value));
        };
    }

    public PluginInstance Plugin { get; }

    public EditorFrame? Frame { get; private set; }

    /// <summary>What has reached the host, worded as <see cref="Desk.Notes"/>.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Before the plugin is started.</summary>
    public Studio With(Settings settings)
    {
        Assert.True(Plugin.TryLoadState(StateFormat.Write(settings)));
        return this;
    }

    public Settings Saved() => StateFormat.Read(Plugin.SaveState());

    public Studio Open(float scale = 1)
    {
        Frame = EditorFrame.Open(Plugin, scale);
        return this;
    }

    public void Close()
    {
        Frame?.Dispose();
        Frame = null;
    }

    /// <summary>From a reset, with the edits made so far. The plugin stays active, so that only the host can change its sound.</summary>
    public float[] Play(float[][] input)
    {
        Plugin.Stop();
        Assert.True(Plugin.TryArrange(input.Length, 1));
        Plugin.Start(Talk.RateHz, BlockSamples);
        using AudioBlock block = new(Plugin.Widths(BusDirection.Input), [1], BlockSamples, Talk.RateHz);
        edits.ForEach(edit => block.Changes.Add(edit.Id, 0, edit.Value));
        edits.Clear();
        List<float> output = [];
        for (int start = 0; start + BlockSamples <= input[0].Length; start += BlockSamples)
        {
            for (int channel = 0; channel < input.Length; channel++)
            {
                input[channel].AsSpan(start, BlockSamples).CopyTo(block.Input(channel));
            }

            Plugin.Process(block, BlockSamples);
            output.AddRange(block.Output(0));
        }

        return [.. output];
    }

    /// <summary>Runs the host's loop until something has happened.</summary>
    public void Until(Func<bool> condition)
    {
        Stopwatch waiting = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waiting.Elapsed < TimeSpan.FromSeconds(30), $"Waited in vain. The host has seen: {string.Join(", ", Notes)}");
            Frame!.Run(TimeSpan.FromMilliseconds(5));
        }
    }

    public SKColor Pixel(SKPoint at)
    {
        Picture picture = Frame!.Window.Capture()!;
        return new SKColor(BitConverter.ToUInt32(picture.Pixels.Span[(4 * ((int)at.Y * picture.Width + (int)at.X))..])).WithAlpha(255);
    }

    /// <summary>An xdotool script, in which a point stands for a move to it.</summary>
    public void Do(params object[] steps)
    {
        IEnumerable<string> words = steps.SelectMany(step => step is SKPoint at
            ? ["mousemove", "--window", $"{Frame!.Window.Handle}", $"{MathF.Round(at.X)}", $"{MathF.Round(at.Y)}"]
            : $"{step}".Split(' '));
        Command.Run(Repository.Tool("xdotool"), words).Succeeded();
        Frame!.Run(TimeSpan.FromMilliseconds(3 * EditorWindow.FrameMilliseconds));
    }

    public void Drag(SKPoint from, SKPoint to) =>
        Do(from, "mousedown 1", new SKPoint((from.X + to.X) / 2, (from.Y + to.Y) / 2), to, "mouseup 1");

    public void Dispose()
    {
        Close();
        Plugin.Dispose();
        module.Dispose();
    }
}
