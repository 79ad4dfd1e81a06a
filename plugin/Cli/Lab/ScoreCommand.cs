using System.CommandLine;
using System.Text.Json.Nodes;
using ArrayVoice.Lab;

namespace ArrayVoice.Cli;

/// <summary><c>arrayvoice score</c>: how close files come to the clean speech.</summary>
internal sealed class ScoreCommand
{
    private readonly Argument<string> cleanPath = new("clean") { Description = "The clean speech, such as a scene's early.wav." };
    private readonly Option<string> pesqPython = LabFlags.Pesq();
    private readonly Option<bool> json = Terminal.JsonFlag();

    private readonly Argument<string[]> testPaths = new("test")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Files of the same rate and length, in sync with it. Of a multichannel file, the first channel is scored.",
    };

    public static Command Create()
    {
        ScoreCommand score = new();
        Command command = new("score", "Measure files against the clean speech: STOI, SI-SDR, segmental SIR and cepstral distance.")
        {
            score.cleanPath, score.testPaths, score.pesqPython, score.json,
        };
        command.SetAction(score.Run);
        return command.WithExamples("score scene/early.wav scene/mix.wav voice.wav", "score scene/early.wav voice.wav --json");
    }

    private static Scores Compare(Recording clean, Recording test, PesqScorer? pesq)
    {
        if (test.SampleRate != clean.SampleRate)
        {
            throw new FileException(
                test.Name, $"its rate is {test.SampleRate} Hz, but that of {clean.Name} is {clean.SampleRate} Hz", "Resample one of them");
        }

        if (test.Samples.Length != clean.Samples.Length)
        {
            throw new FileException(
                test.Name,
                $"it has {test.Samples.Length} samples, but {clean.Name} has {clean.Samples.Length}",
                "Trim them to the same start and length");
        }

        try
        {
            Scores scores = Score.All(clean.Samples, test.Samples, clean.SampleRate);
            return scores with { Pesq = pesq?.Measure(clean.Samples, test.Samples, clean.SampleRate) };
        }
        catch (LabException error)
        {
            throw new LabException($"{test.Name} against {clean.Name}: {error.Message}");
        }
    }

    private void Run(ParseResult line)
    {
        Recording clean = Recording.Read(line.GetRequiredValue(cleanPath));
        using PesqScorer? pesq = line.GetValue(pesqPython) is string python ? new PesqScorer(python) : null;
        List<string> warnings = [.. clean.Remarks()];
        List<(string Name, Scores Scores)> rows = [];
        foreach (Recording test in line.GetRequiredValue(testPaths).Select(path => Recording.Read(path)))
        {
            rows.Add((test.Name, Compare(clean, test, pesq)));
            warnings.AddRange(test.Remarks());
        }

        warnings.Distinct().ToList().ForEach(Terminal.Warn);
        Measure[] measures = [.. Measure.All.Where(measure => measure.Of(rows[0].Scores).HasValue)];
        if (line.GetValue(json))
        {
            JsonObject ToJson((string Name, Scores Scores) row) =>
                new([new("file", row.Name), .. measures.Select(m => KeyValuePair.Create(m.Key, Json.Rounded(m.Of(row.Scores), 4)))]);
            Terminal.Print(rows is [var only] ? ToJson(only) : Json.List(rows, ToJson));
        }
        else
        {
            Terminal.PrintTable(
            [
                ["File", .. measures.Select(measure => measure.Heading)],
                .. rows.Select(row => (string[])[row.Name, .. measures.Select(measure => measure.Format(measure.Of(row.Scores)!.Value))]),
            ]);
        }
    }
}
