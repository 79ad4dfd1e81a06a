namespace ArrayVoice.Host.Vst3;

internal sealed record PluginParameter(uint Id, string Title, string Units, int StepCount, double Default, ParameterTraits Traits);

/// <summary>A plugin's parameters, by title and as text. Values are normalised.</summary>
internal sealed unsafe class PluginParameters
{
    private readonly IEditController* controller;

    public PluginParameters(IEditController* controller)
    {
        this.controller = controller;
        All = [.. Enumerable.Range(0, controller->Vtbl->GetParameterCount(controller)).Select(Describe)];
    }

    public IReadOnlyList<PluginParameter> All { get; }

    /// <summary>The parameter and value that a title and a text name. <paramref name="source"/> is what an error blames.</summary>
    public (uint Id, double Value) Resolve(string title, string text, string source)
    {
        PluginParameter parameter = All.FirstOrDefault(each => each.Title.Equals(title.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new HostException(source, $"the plugin has no parameter \"{title}\"", "List its parameters with --list");
        return (parameter.Id, Parse(parameter.Id, text.Trim())
            ?? throw new HostException(source, $"\"{text}\" is not a value of {parameter.Title}", $"Give {Range(parameter)}"));
    }

    public double? Parse(uint id, string text)
    {
        char* buffer = stackalloc char[NativeText.Capacity];
        NativeText.Write(text, buffer);
        double value = 0;
        return controller->Vtbl->GetParamValueByString(controller, id, buffer, &value) == Result.Ok ? value : null;
    }

    public string Format(uint id, double value)
    {
        char* buffer = stackalloc char[NativeText.Capacity];
        return controller->Vtbl->GetParamStringByValue(controller, id, value, buffer) == Result.Ok ? NativeText.Read(buffer) : "";
    }

    /// <summary>A parameter's values in words.</summary>
    public string Range(PluginParameter parameter) => parameter.Traits.HasFlag(ParameterTraits.IsList) && parameter.StepCount > 0
        ? string.Join(", ", Enumerable.Range(0, parameter.StepCount + 1)
            .Select(step => Format(parameter.Id, (double)step / parameter.StepCount)))
        : $"{Format(parameter.Id, 0)} to {Format(parameter.Id, 1)}";

    public double Get(uint id) => controller->Vtbl->GetParamNormalized(controller, id);

    /// <summary>Tells the controller only. The processor hears of a change through a block's parameter changes.</summary>
    public void Show(uint id, double value) => controller->Vtbl->SetParamNormalized(controller, id, value);

    private PluginParameter Describe(int index)
    {
        ParameterInfo info = default;
        controller->Vtbl->GetParameterInfo(controller, index, &info);
        return new PluginParameter(
            info.Id, NativeText.Read(info.Title), NativeText.Read(info.Units), info.StepCount, info.DefaultNormalizedValue, info.Traits);
    }
}
