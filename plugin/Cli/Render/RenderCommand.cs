using System.CommandLine;

namespace ArrayVoice.Cli;

/// <summary><c>arrayvoice render</c>: reads the command line, and hands one take or a batch on.</summary>
internal sealed class RenderCommand
{
    private static readonly string[] WavExtensions = [".WAV", ".BWF", ".RF64", ".BW64"];

    private readonly SettingsFlags settings = new();
    private readonly Option<bool> json = Terminal.JsonFlag();

    private readonly Argument<string[]> inputs = new("input")
    {
        Arity = ArgumentArity.ZeroOrMore,
        Description = "A multichannel file, the mono files of one take, a folder of takes, or - for standard input.",
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        HelpName = "path",
        Description = "The mono WAV file to write, a folder for a batch, or - for standard output.",
    };

    private readonly Option<string> format = new("--format")
    {
        HelpName = "float|24|16",
        Description = "The output's samples; 16-bit is dithered. [default float]",
    };

    private readonly Option<string> savePreset = new("--save-preset")
    {
        HelpName = "file",
        Description = "Write the settings as a .vstpreset; with --learning hold, the model learned from the take too.",
    };

    private readonly Option<string> report = new("--report")
    {
        HelpName = "file.png",
        Description = "Draw the spectrograms before and after, what was removed, and the talker's direction. In a batch, a folder.",
    };

    private readonly Option<string> jobs = new("--jobs", "-j")
    {
        HelpName = "number",
        Description = "How many takes of a batch to render at once. [default: the number of cores]",
    };

    private readonly Option<bool> twoPass = new("--two-pass") { Description = "Learn from the whole take before rendering it." };
    private readonly Option<bool> force = new("--force") { Description = "Replace outputs that exist. Inputs are never overwritten." };

    public static Command Create()
    {
        RenderCommand render = new();
        Command command = new("render", "Clean a take, or a folder of takes, into mono WAV that stays in sync.") { render.inputs };
        Option[] own =
            [render.output, render.format, render.twoPass, render.force, render.jobs, render.report, render.savePreset, render.json];
        foreach (Option option in own.Concat(render.settings.Options))
        {
            command.Add(option);
        }

        command.SetAction(render.Run);
        return command.WithExamples(
            "render take.wav -o voice.wav",
            "render T001_Tr1.WAV T001_Tr2.WAV T001_Tr3.WAV -o T001.wav --two-pass",
            "render card -o clean --format 24",
            "render meeting.wav -o voice.wav --device respeaker-usb --report voice.png",
            "render take.wav -o voice.wav --channels 3-6 --spacing 0.08 --azimuth -20",
            "ffmpeg -i camera.mov -c:a pcm_f32le -f wav - | arrayvoice render - -o - | ffmpeg -i - voice.flac");
    }

    private static SampleFormat ParseFormat(string? text) => text?.ToUpperInvariant().Replace("-", "", StringComparison.Ordinal) switch
    {
        null or "FLOAT" or "FLOAT32" or "F32" or "32F" => SampleFormat.FloatSingle,
        "24" or "24BIT" or "PCM24" or "S24" => SampleFormat.Pcm24,
        "16" or "16BIT" or "PCM16" or "S16" => SampleFormat.Pcm16,
        _ => throw new UsageException($"--format cannot be \"{text}\". It takes float, 24 or 16."),
    };

    private static int ParseJobs(string? text) => text is null ? Environment.ProcessorCount
        : int.TryParse(text, out int count) && count >= 1 ? count
        : throw new UsageException($"--jobs cannot be \"{text}\". It takes a whole number from 1.");

    private static void CheckSingle(RenderJob job, bool printsJson)
    {
        bool readsPipe = job.Inputs.Contains(AudioInput.StandardStream), writesPipe = job.Output == AudioInput.StandardStream;
        string? mistake = job switch
        {
            _ when readsPipe && !Console.IsInputRedirected => "standard input is the terminal. Pipe WAV into it, or name a file.",
            _ when writesPipe && !Console.IsOutputRedirected => "standard output is the terminal. Pipe it on, or name a file.",
            _ when writesPipe && printsJson => "--json and -o - would share standard output. Write the audio to a file.",
            _ when job.Inputs.CountBy(path => path).Any(entry => entry.Value > 1) => "an input is named twice. Name each once.",
            _ when TakeFinder.IsAudio(job.Output) && !WavExtensions.Contains(Path.GetExtension(job.Output).ToUpperInvariant()) =>
                $"{job.Output}: the output is WAV. Name it .wav, or pipe -o - into ffmpeg for another format.",
            { Report: string picture } when !picture.EndsWith(".png", StringComparison.OrdinalIgnoreCase) =>
                $"{picture}: the report is a PNG picture. Name it .png.",
            _ => null,
        };
        if (mistake is not null)
        {
            throw new UsageException(mistake);
        }
    }

    private int Run(ParseResult line)
    {
        string[] paths = line.GetValue(inputs) ?? [];
        if (paths.Concat([line.GetValue(output), line.GetValue(report), line.GetValue(savePreset)])
            .Any(path => path is not null && string.IsNullOrWhiteSpace(path)))
        {
            throw new UsageException("a file's name is empty. Check the variables in your script.");
        }

        Recipe recipe = settings.Read(line);
        if (paths.Length == 0)
        {
            return SavePresetAlone(line, recipe);
        }

        List<string> warnings = [.. recipe.Warnings];
        bool learns = recipe.Settings.Mode == FilterMode.Adaptive;
        if (line.GetValue(twoPass) && !learns)
        {
            warnings.Add("--two-pass has no effect here: it acts in Adaptive.");
        }

        string target = line.GetValue(output) ?? throw new UsageException("there is no output. Add -o FILE.wav, or -o FOLDER.");
        RenderJob job = new(paths, target, recipe)
        {
            Format = ParseFormat(line.GetValue(format)),
            TwoPass = line.GetValue(twoPass) && learns,
            Force = line.GetValue(force),
            Report = line.GetValue(report),
            SavedPreset = line.GetValue(savePreset),
        };
        int workers = ParseJobs(line.GetValue(jobs));
        if (BatchPlan.IsBatch(job))
        {
            return BatchRun.Run(BatchPlan.Make(job, warnings.Add), workers, warnings, line.GetValue(json));
        }

        if (workers > 1 && line.GetValue(jobs) is not null)
        {
            warnings.Add("--jobs has no effect here: it acts in a batch.");
        }

        return RenderOne(job, warnings, line.GetValue(json));
    }

    private static int RenderOne(RenderJob job, List<string> flagWarnings, bool printsJson)
    {
        CheckSingle(job, printsJson);
        OutputGuard.CheckApart([job]);
        using TakeRender render = new(job);
        OutputGuard.CheckFree(job.Outputs, job.Force);

        RenderResult result = ProgressDisplay.Show(Path.GetFileName(job.Inputs[0]), display => render.Run(display.Report));
        result = result with { Warnings = [.. flagWarnings, .. result.Warnings] };
        result.Lines.ToList().ForEach(Terminal.Note);
        if (printsJson)
        {
            Terminal.Print(result.ToJson());
        }

        return ExitCode.Done;
    }

    private int SavePresetAlone(ParseResult line, Recipe recipe)
    {
        Option[] needInput = [output, format, twoPass, jobs, report, json];
        if (line.GetValue(savePreset) is not string path || needInput.Any(option => line.GetResult(option) is { Implicit: false }))
        {
            throw new UsageException("there is no input. Name a file or a folder, as in: arrayvoice render take.wav -o voice.wav");
        }

        OutputGuard.CheckFree([path], line.GetValue(force));
        PresetFile.Write(path, recipe.WithoutTake(path), line.GetValue(force));
        recipe.Warnings.ToList().ForEach(Terminal.Warn);
        return ExitCode.Done;
    }
}
