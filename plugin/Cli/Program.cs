using System.CommandLine;
using ArrayVoice.Cli;

RootCommand root = new("Several microphones in, one clean voice out.")
{
    RenderCommand.Create(),
    InfoCommand.Create(),
    DevicesCommand.Create(),
    PresetsCommand.Create(),
    SimulateCommand.Create(),
    ScoreCommand.Create(),
    ExperimentCommand.Create(),
};

return CommandRunner.Run(root.WithExamples("render take.wav -o voice.wav", "render card -o clean", "render --help"), args);
