using System.CommandLine;
using System.Text;
using ArrayVoice.Lab;

namespace ArrayVoice.Cli;

/// <summary><c>arrayvoice experiment</c>: runs the paper's experiment, draws its figure and judges its claims.</summary>
internal sealed class ExperimentCommand
{
    private const int NotesPerRun = 10;

    private static readonly Parameter Tau = ParameterTable.Get(ParameterId.Tau);

    private readonly Argument<string> speechFolder = new("speech") { Description = "A folder of dry male and female speech." };

    private readonly Option<string> output = new("--output", "-o")
    {
        HelpName = "file.png",
        Description = "The figure. Its numbers go beside it, in NAME.csv and NAME-trials.csv.",
    };

    private readonly Option<string> babble = LabFlags.Text(
        "--babble", "file", "The noise. By default a file in the folder named *babble*, or else the speech itself, overlaid.");

    private readonly Option<string> redo = LabFlags.Text(
        "--redo", "systems", "Run only these again, such as adaptive or smooth,mvdr, and keep the rest of the earlier results.");

    private readonly NumberFlag taus = new(
        "--taus", $"Two or more; by default {string.Join(',', PaperExperiment.DefaultTausSeconds)}.", Tau.Minimum, Tau.Maximum, "s");

    private readonly NumberFlag sections = new(
        "--sections", "Scenarios for each of the three angles and two voices.", 1, 100, "", PaperExperiment.DefaultSections)
    { IsWhole = true };

    private readonly NumberFlag seconds = new("--duration", "The length of a scenario.", 2, 30, "s", PaperExperiment.DefaultSeconds);
    private readonly NumberFlag jobs = new("--jobs", "Scenarios at once; by default, one for each core.", 1, 256, "") { IsWhole = true };
    private readonly NumberFlag seed = LabFlags.Seed();
    private readonly Option<string> pesqPython = LabFlags.Pesq();
    private readonly Option<bool> force = LabFlags.Force();

    private IEnumerable<Option> Options => [output, pesqPython, babble, taus, sections, seconds, seed, jobs, redo, force];

    public static Command Create()
    {
        ExperimentCommand experiment = new();
        Command command = new("experiment", "Run the paper's experiment in a simulated room, and draw its figure.");
        command.Add(experiment.speechFolder);
        command.SetAction(experiment.Run);
        return command.With(experiment.Options).WithExamples(
            "experiment speech -o figure.png --pesq pesq-env/bin/python",
            "experiment speech -o quick.png --sections 1 --taus 0.02,0.1,2");
    }

    private static Contender ParseContender(string name) => Contenders.Find(name.Trim()) ?? throw new UsageException(
        $"--redo cannot be \"{name}\". It takes {string.Join(", ", Enum.GetValues<Contender>().Select(Contenders.Title))}.");

    private static SweepResults RunShowingProgress(PaperExperiment experiment) => ProgressDisplay.Show("Experiment", display =>
    {
        Lock gate = new();
        (double done, int notes) = (0, 0);
        return experiment.Run(share =>
        {
            lock (gate)
            {
                display.Report(done += share);
                if ((int)(done * NotesPerRun) > notes && display.Remaining.Length > 0)
                {
                    notes = (int)(done * NotesPerRun);
                    display.Note($"{100 * done:0} %{display.Remaining}");
                }
            }
        });
    });

    private static void PrintClaims(SweepResults results)
    {
        Console.WriteLine("The paper's claims, judged by the medians. Signed numbers are gains over MVDR.");
        foreach (Claim claim in Claim.All)
        {
            Console.WriteLine($"\n{claim.Text}");
            Terminal.PrintTable(
                from measure in results.PaperMeasures
                let verdict = claim.Judge(results, measure)
                select (string[])["", measure.Heading, verdict.Holds ? "holds" : "FAILS", verdict.Evidence]);
        }
    }

    private void Run(ParseResult line)
    {
        string picturePath = line.ReadOutput(output, "FIGURE.png");
        if (!picturePath.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new UsageException($"{picturePath}: the figure is a PNG picture. Name it .png.");
        }

        string stem = picturePath[..^".png".Length], summaryPath = $"{stem}.csv", trialsPath = $"{stem}-trials.csv";
        Contender[]? redone = line.GetValue(redo)?.Split(',').Select(ParseContender).ToArray();
        PaperExperiment experiment = ReadExperiment(line) with
        {
            Kept = redone is null ? [] : [.. SweepCsv.ReadTrials(trialsPath).Where(trial => !redone.Contains(trial.Contender))],
        };
        OutputGuard.CheckFree([picturePath, summaryPath, trialsPath], line.GetValue(force) || redone is not null);

        // Whatever would keep the results from being saved shows before the long run.
        using SweepFigure figure = new();
        using PendingFile picture = new(picturePath), summary = new(summaryPath), trials = new(trialsPath);
        SweepResults results = RunShowingProgress(experiment);
        picture.Write(figure.Draw(results));
        summary.Write(Encoding.UTF8.GetBytes(SweepCsv.Summary(results)));
        trials.Write(Encoding.UTF8.GetBytes(SweepCsv.Trials(results)));
        Array.ForEach([trials, summary, picture], file => file.Commit());

        PrintClaims(results);
        SpeechPool speech = experiment.Speech;
        Terminal.Note($"{picturePath}: {results.Scenarios} scenarios in a simulated room, from "
            + $"{speech.Male.Length / Score.SampleRate} s of male and {speech.Female.Length / Score.SampleRate} s of female speech, "
            + $"with babble from {speech.BabblePath ?? "that speech"}."
            + (experiment.PesqPython is null ? " For PESQ, add --pesq." : ""));
    }

    private PaperExperiment ReadExperiment(ParseResult line)
    {
        double[] tausSeconds = [.. (taus.GivenList(line) ?? PaperExperiment.DefaultTausSeconds).Select(Tau.Round).Distinct().Order()];
        if (tausSeconds.Length < 2)
        {
            throw new UsageException("--taus needs two or more different values. Put commas between them.");
        }

        double wantedSeconds = sections.Read(line) * seconds.Read(line);
        return new PaperExperiment(SpeechPool.Read(line.GetRequiredValue(speechFolder), line.GetValue(babble), wantedSeconds))
        {
            Sections = (int)sections.Read(line),
            Seconds = seconds.Read(line),
            TausSeconds = tausSeconds,
            Seed = (int)seed.Read(line),
            PesqPython = line.GetValue(pesqPython),
            Threads = (int?)jobs.Given(line) ?? Environment.ProcessorCount,
        };
    }
}
