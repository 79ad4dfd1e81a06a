namespace ArrayVoice.Tests.Editor;

public sealed class ChannelTests
{
    private static readonly float[][] ThreePeople = Table.Of(3, turnSeconds: 2, turns: 3);

    [Fact]
    public void TheStripsSayWhoIsSpeakingAndWhatAutoChose()
    {
        using Desk desk = new();
        Assert.Equal(("Auto will tell from the sound", 0), (((Note)desk["Rig in use"]).Shown, desk.Words.Length));
        desk.Play([.. ThreePeople.Select(channel => channel[..(4 * Talk.RateHz)])]);
        Assert.Equal(["", "Speaking", ""], desk.Words);
        Assert.StartsWith("Auto chose Close", ((Note)desk["Rig in use"]).Shown);

        using Desk array = new Desk().Play(Talk.At(new(ArrayKind.Line, 3, 0.05f), 20, 2));
        array.Frame(laterSeconds: 2);
        Assert.Equal(["Reference", "", ""], array.Words);
        Assert.StartsWith("Auto chose Array", ((Note)array["Rig in use"]).Shown);
    }

    [Fact]
    public void StemsAreNotSaidToBeOneBeforeAutoHasChosen()
    {
        using Desk desk = new(Settings.Default.With(ParameterId.Outputs, 1));
        Assert.Equal("One each, under Close", ((Note)desk["Outputs in use"]).Shown);
        using Desk array = new(Settings.Default.With(ParameterId.Outputs, 1).With(Rig.Array));
        Assert.Equal("One, on the reference's", ((Note)array["Outputs in use"]).Shown);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ADeadMicrophoneIsRedAndExplainedEvenAtTheEndOfTheTrack(int dead)
    {
        List<float[]> take = [.. ThreePeople];
        take.Insert(dead, new float[take[0].Length]);
        using Desk desk = new Desk(Settings.Default.With(ChannelLabels.None.WithName(dead, "Guest"))).Play([.. take]);
        Assert.Equal([dead], desk.Words.Index().Where(words => words.Item == "Dead").Select(words => words.Index));
        Assert.Equal("3 of 4 close microphones in use", desk.StatusBar.Status.Headline);
        Assert.EndsWith($"microphone {dead + 1} (Guest) is dead", desk.StatusBar.Status.Detail);
        Assert.Contains("Check its cable", desk[$"Microphone {dead + 1}"].Help);

        using SKBitmap picture = desk.Picture();
        SKRect name = desk[$"Microphone {dead + 1}, name"].Bounds;
        Assert.Equal(Theme.Fault, picture.GetPixel((int)name.Left - 6, (int)name.MidY));
    }

    [Fact]
    public void ACloseMicrophoneWithOnlyItsHissIsPointedOutUntilItCarriesSound()
    {
        using Desk desk = new(Settings.Default.With(Rig.Close));
        desk.Play([.. ThreePeople, Signals.Noise(ThreePeople[0].Length, 3, peak: 0.001f)]);
        Assert.Equal([3], desk.Words.Index().Where(words => words.Item == "No sound").Select(words => words.Index));
        Assert.Contains("Check its cable", desk["Microphone 4"].Help);

        // Its guest still says nothing, but it now hears the others.
        desk.PlayOn(Table.Of(4, turnSeconds: 2, turns: 3));
        Assert.DoesNotContain("No sound", desk.Words);
    }

    [Fact]
    public void ADelayIsShown()
    {
        float[][] pair = Talk.At(new(ArrayKind.Line, 2, 0.08f), 0, 3);
        using Desk desk = new Desk().Play([pair[0], [.. new float[320], .. pair[1][..^320]]]);
        Assert.Equal("20 ms late", desk.Words[1]);
    }

    [Fact]
    public void EveryFaultHasWordsThatFitTheNarrowestStrip()
    {
        using Desk many = new(Settings.Default.With(ParameterId.Microphones, "16"), EditorSize.Default.WithPixels(0, 0));
        using Desk few = new(Settings.Default.With(ParameterId.Microphones, "4"), EditorSize.Default.WithPixels(0, 0));
        Assert.All(Enum.GetValues<MicrophoneFault>()[1..].Select(FaultWords.Of).Append(FaultWords.Unheard), words =>
        {
            TextStyle bold = TextStyle.Caption with { IsBold = true };
            Assert.InRange(many.Stage.Typesetter.Width(words.Name, bold), 1, many["Microphone 1"].Bounds.Width);
            Assert.InRange(few.Stage.Typesetter.Width(words.Advice, TextStyle.Caption), 1, few["Microphone 1, level"].Bounds.Width);
        });
    }

    [Fact]
    public void NamesAndMutesAreSetBeforePlaybackAndStayWithTheirChannel()
    {
        using Desk desk = new(Settings.Default.With(ArraySetup.None.WithChannelMap([2, 0])));
        desk.Click("Microphone 1, name");
        desk.Type(" Boom ", Key.Tab);
        desk.Type("Lavalier");
        desk.Click("Microphone 2, mute");
        ChannelLabels saved = desk.Processor.Save().Labels;
        Assert.Equal(ChannelLabels.None.WithName(2, "Boom").WithName(0, "Lavalier").WithMute(0, true), saved);
        Assert.Equal(["dirty", "dirty", "dirty"], desk.Notes);
        Assert.Equal("Muted", desk.Words[1]);

        desk.Click("Microphone 1, name");
        desk.Type(new string('x', 300));
        Assert.Equal("A channel's name has at most 256 characters.", desk.Help);
    }

    [Fact]
    public void AMuteSilencesItsTalker()
    {
        using Desk desk = new Desk(Settings.Default.With(Rig.Close)).Play(ThreePeople);
        Range turn = (int)(2.8 * Talk.RateHz)..(int)(4.4 * Talk.RateHz);
        double openDb = Signals.LevelDb(desk.Listen(ThreePeople)[turn]);
        desk.Click("Microphone 2, mute");
        Assert.True(Signals.LevelDb(desk.Listen(ThreePeople)[turn]) < openDb - 25);
        Assert.Equal(Tone.Working, desk.StatusBar.Status.Tone);
    }

    [Fact]
    public void AKnownTrackHasItsStripsBeforeItPlaysAndAnyCanBeTheReference()
    {
        using Desk desk = new() { TrackChannels = 3 };
        desk.Frame();
        desk.Click("Microphone 3, reference");
        Assert.Equal(["begin Reference", "Reference=3", "end Reference"], desk.Notes);
        Assert.Equal(["", "", "Reference"], desk.Words);
    }
}
