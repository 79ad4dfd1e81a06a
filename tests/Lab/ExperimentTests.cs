using ArrayVoice.Files;

namespace ArrayVoice.Tests.Lab;

public sealed class ExperimentTests
{
    private static readonly Lazy<SweepResults> SmallRun = new(() => Small().Run());

    private static PaperExperiment Small() => new(SpeechPool.Read(Repository.Shared("sources"), null, 80))
    {
        Sections = 1,
        Seconds = 8,
        TausSeconds = [0.02, 0.1, 2],
    };

    [Fact]
    public void ThePapersOrderingsHoldInEveryMeasure()
    {
        SweepResults results = SmallRun.Value;
        Assert.Equal(6, results.Scenarios);
        Assert.Equal([Measure.Stoi, Measure.SegmentalSir, Measure.CepstralDistance], results.PaperMeasures);
        foreach (Measure measure in results.PaperMeasures)
        {
            foreach (Claim claim in Claim.All.Except([Claim.InstantaneousGainsTwice]))
            {
                Verdict verdict = claim.Judge(results, measure);
                Assert.True(verdict.Holds, $"{claim.Text}, in {measure.Title}: {verdict.Evidence}");
            }

            Assert.True(measure.Gain(Median(measure, Contender.Instantaneous), Median(measure, Contender.Smooth)) > 0, measure.Title);
        }

        Assert.True(Claim.InstantaneousGainsTwice.Judge(results, Measure.Stoi).Holds);
    }

    [Fact]
    public void AdaptiveBeatsThePapersBestInEveryMeasure() => Assert.All(SmallRun.Value.Measures, measure =>
        Assert.True(measure.Gain(Median(measure, Contender.Adaptive), Median(measure, Contender.Instantaneous)) > 0, measure.Title));

    [Fact]
    public void EveryClaimCanFail()
    {
        static double Stoi(Contender contender, double? tau) => contender switch
        {
            Contender.Microphone => 0.9,
            Contender.Smooth => 0.4 + 0.1 * tau!.Value,
            Contender.Instantaneous => 0.7 - 0.1 * tau!.Value,
            _ => 0.5,
        };

        SweepResults upsideDown = new(
        [
            .. from contender in Enum.GetValues<Contender>()
               from tau in contender.HasTau() ? (double?[])[0.1, 3] : [null]
               select new Trial(default, contender, tau, new Scores(Stoi(contender, tau), 0, 0, 0)),
        ]);
        Assert.All(Claim.All, claim => Assert.False(claim.Judge(upsideDown, Measure.Stoi).Holds, claim.Text));
    }

    [Fact]
    public void QuartilesAreTakenOverTheScenarios()
    {
        SweepResults results = new(
            [.. Enumerable.Range(1, 5).Select(n => new Trial(new(0, false, n), Contender.Smooth, 1, new Scores(n * n, 0, 0, 0)))]);
        Assert.Equal(new Quartiles(4, 9, 16), results.Spread(Measure.Stoi, Contender.Smooth, 1));
        Assert.Equal("Smooth,1,0.9841,,,,4,9,16,0,0,0,0,0,0,0,0,0", SweepCsv.Summary(results).Split('\n')[1]);
    }

    [Fact]
    public void ARerunRedoesOnlyWhatWasNotKeptAndRefusesOtherScenes()
    {
        using ScratchFolder scratch = new();
        string table = SweepCsv.Trials(SmallRun.Value);
        File.WriteAllText(scratch["trials.csv"], table);
        PaperExperiment rerun = Small() with
        {
            Kept = [.. SweepCsv.ReadTrials(scratch["trials.csv"]).Where(trial => trial.Contender != Contender.Mvdr)],
            Threads = 1,
        };
        List<double> shares = [];
        Assert.Equal(table, SweepCsv.Trials(rerun.Run(shares.Add, TestContext.Current.CancellationToken)));
        Assert.Equal(Enumerable.Repeat(1.0 / 6, 6), shares);
        Exception refusal = Assert.Throws<LabException>(() => (rerun with { Seed = 2 }).Run(null, TestContext.Current.CancellationToken));
        Assert.Contains("other scenes", refusal.Message);
    }

    [Fact]
    public void SpeechIsSortedByPitchUnlessItsFolderSaysOtherwise()
    {
        using ScratchFolder scratch = new();
        Directory.CreateDirectory(scratch["Female"]);
        WriteVoice(scratch["low.wav"], 110, seconds: 6);
        WriteVoice(scratch["high.WAV"], 220, seconds: 7);
        WriteVoice(scratch["Female/alto.wav"], 140, seconds: 2);
        WriteVoice(scratch["babble.wav"], 110, seconds: 3);
        SpeechPool pool = SpeechPool.Read(scratch.Root, null, 80);
        Assert.Equal([6 * 16000, 9 * 16000, 3 * 16000], [pool.Male.Length, pool.Female.Length, pool.Babble.Length]);

        File.Delete(scratch["babble.wav"]);
        Assert.Equal(15 * 16000, SpeechPool.Read(scratch.Root, null, 80).Babble.Length);

        File.Delete(scratch["low.wav"]);
        Exception refusal = Assert.Throws<FileException>(() => SpeechPool.Read(scratch.Root, null, 80));
        Assert.Contains("0 s of male and 9 s of female", refusal.Message);
    }

    private static double Median(Measure measure, Contender contender) => SmallRun.Value.Spread(measure, contender, 2).Median;

    private static void WriteVoice(string path, double pitchHz, int seconds) =>
        WavFile.Write(path, [[.. Enumerable.Range(0, 48000 * seconds).Select(i => (float)(i * pitchHz / 48000 % 1 - 0.5))]], 48000);
}
