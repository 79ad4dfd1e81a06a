namespace ArrayVoice.Processor;

/// <summary>How hosts and preset files know the plugin. Projects store the class ID, so it never changes.</summary>
public static class PluginIdentity
{
    public const string Name = "ArrayVoice";
    public const string Vendor = "ArrayVoice";

    /// <summary>As a .vstpreset and moduleinfo.json spell it: four 32-bit words in hexadecimal.</summary>
    public const string ClassId = "7C1E5A924B6D4F08A3D95E27C60B81F4";

    public static string Version { get; } = typeof(PluginIdentity).Assembly.GetName().Version?.ToString(3) ?? "0.0.0";
}
