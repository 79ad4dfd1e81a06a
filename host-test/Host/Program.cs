using System.CommandLine;
using ArrayVoice.Files;
using ArrayVoice.Host;

const int Failed = 1, BadUsage = 2;

if (OperatingSystem.IsWindows() && Console.IsOutputRedirected)
{
    Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true }); // UTF-8, not the console's code page
}

ParseResult arguments = new BounceCommand().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (arguments.Errors.Count > 0)
{
    Console.Error.WriteLine($"arrayvoice-host: {arguments.Errors[0].Message} See arrayvoice-host --help.");
    return BadUsage;
}

try
{
    return arguments.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (Exception error) when (error is HostException or FileException)
{
    Console.Error.WriteLine($"arrayvoice-host: {error.Message}");
    return Failed;
}
