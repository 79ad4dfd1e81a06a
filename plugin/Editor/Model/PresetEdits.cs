namespace ArrayVoice.Editor;

/// <summary>The factory presets as the editor applies them: they set the sound, and leave the user's array alone.</summary>
internal static class PresetEdits
{
    private static readonly ParameterId[] Sound =
        [ParameterId.Mode, ParameterId.Tau, ParameterId.Reduction, ParameterId.Dereverb, ParameterId.Loading, ParameterId.Mix];

    private static readonly ParameterId[] SoundAndArray =
    [
        .. Sound, ParameterId.Array, ParameterId.Spacing, ParameterId.Steering, ParameterId.Azimuth, ParameterId.Elevation,
        ParameterId.SpeedOfSound,
    ];

    /// <summary>Devices have their own menu.</summary>
    public static Preset[] Offered { get; } = [.. Presets.All.Where(preset => Devices.Find(preset.Name) is null)];

    /// <summary>Runs with every automated frame, so it allocates nothing.</summary>
    public static Preset? Matching(Settings settings)
    {
        foreach (Preset preset in Offered)
        {
            bool matches = true;
            foreach (ParameterId id in Covered(preset))
            {
                matches &= preset.Settings[id] == settings[id];
            }

            if (matches)
            {
                return preset;
            }
        }

        return null;
    }

    public static void Apply(this Edits edits, Preset preset) => Array.ForEach(Covered(preset), id => edits.Set(id, preset.Settings[id]));

    // The paper's preset is not itself without its array.
    private static ParameterId[] Covered(Preset preset) => preset.Settings.HasPositions ? SoundAndArray : Sound;
}
