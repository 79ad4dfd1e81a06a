<#
.SYNOPSIS
Builds the products and runs every test suite. The twin of run.sh.
#>
. "$PSScriptRoot/../installer/common.ps1"

& "$Root/installer/build.ps1"
Invoke-Program dotnet @('build', "$Root/Plugin.sln", '--configuration', 'Release', '--verbosity', 'quiet')

[string[]] $failed = @()
foreach ($project in Get-ChildItem -LiteralPath $PSScriptRoot -Recurse -Filter 'ArrayVoice.Tests.*.csproj') {
    [string] $suite = $project.BaseName
    if ($suite -ne 'ArrayVoice.Tests.Support') {
        dotnet "$Root/artifacts/bin/$suite/release/$suite.dll"
        if ($LASTEXITCODE -ne 0) { $failed += $suite }
    }
}
if ($failed) { throw "Failed: $($failed -join ', ')." }
