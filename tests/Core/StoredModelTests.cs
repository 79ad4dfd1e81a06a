using System.Reflection;
using ArrayVoice.Dsp;
using ArrayVoice.Files;
using ArrayVoice.Lab;
using ArrayVoice.Processor;

namespace ArrayVoice.Tests.Core;

/// <summary>Projects hold models in <see cref="RoomModel"/>'s layout. If a test fails, migrate; do not replace the fixture.</summary>
public class StoredModelTests
{
    private const int RateHz = 16_000;

    private static readonly string Fixture = Path.Combine(Repository.Root, "tests", "Plugin", "Fixtures", "held-model-v1.vstpreset");

    /// <summary>With ARRAYVOICE_ADD_FIXTURE=1 it first learns the fixture, if there is none.</summary>
    [Fact]
    public void AModelSavedByVersion1IsInUseAndBeatsAColdStart()
    {
        Take room = Room();
        if (Environment.GetEnvironmentVariable("ARRAYVOICE_ADD_FIXTURE") == "1" && !File.Exists(Fixture))
        {
            room.Render(Settings.Default.With(ParameterId.Learning, "Hold"), out RenderSummary summary);
            PresetFile.Write(Fixture, summary.Saved);
        }

        Settings held = PresetFile.Read(Fixture);
        Take opening = room.First(1);
        ProcessorStatus status = Playback.Statuses(opening, held)[^1];
        Assert.Equal((true, Notices.None), (status.IsHeld, status.Notices));

        double SiSdrDb(Settings settings) => Score.SiSdrDb(opening.Target, opening.Render(settings), RateHz);
        double coldDb = Quality.Noted("cold", SiSdrDb(held.With(ParameterId.Learning, "Learn").WithModel(null)));
        Assert.InRange(Quality.Noted("held", SiSdrDb(held)), coldDb + 2, 100);
    }

    // The levels are stored as they lie in memory, and recover too quickly for a score to show two of them swapped.
    [Fact]
    public void TheStoredLevelsKeepTheirOrder()
    {
        static IEnumerable<string> Rows(Type type) => type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .OrderBy(field => field.MetadataToken)
            .SelectMany(field => field.FieldType == typeof(WideFloat)
                ? [field.Name]
                : Rows(field.FieldType).Select(row => $"{field.Name}.{row}"));

        Assert.Equal(
            [
                "BeamFloor.Power", "BeamFloor.usualProbability",
                "MicrophoneFloor.Power", "MicrophoneFloor.usualProbability",
                "LongTermLog2", "TalkerLog2", "Beam", "Blocked", "Microphones", "WhitenedLog2",
            ],
            Rows(typeof(BinLevels)));
    }

    // The fixture was learned from exactly this, so it does not come from the simulator, which may change:
    // a talker with two late echoes, a noise from another side, and hiss.
    private static Take Room()
    {
        float[] talker = Take.Syllables(8, RateHz), noise = Signals.Noise(talker.Length, seed: 1, peak: 0.15f);
        static float At(float[] signal, int n) => n < 0 ? 0 : signal[n];
        float[] Microphone(int m) =>
        [
            .. Signals.Noise(talker.Length, seed: 2 + m, peak: 0.002f).Select((hiss, n) => hiss + At(talker, n - m)
                + 0.4f * At(talker, n - 900 - 5 * m) + 0.2f * At(talker, n - 1400 + 3 * m) + At(noise, n - 3 + 3 * m)),
        ];

        return new Take([Microphone(0), Microphone(1)], RateHz) { Target = talker };
    }
}
