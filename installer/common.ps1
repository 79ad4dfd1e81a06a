# What the Windows scripts share. They run in Windows PowerShell 5.1 and in PowerShell 7.
Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
$env:DOTNET_NOLOGO = $env:DOTNET_CLI_TELEMETRY_OPTOUT = '1'

[string] $Root = Split-Path $PSScriptRoot
[string] $Version = (Select-Xml -LiteralPath "$Root/Directory.Build.props" -XPath '//Version').Node.InnerText

# PowerShell carries on when a program fails, unless it is asked.
function Invoke-Program([string] $Program, [string[]] $Arguments) {
    & $Program @Arguments
    if ($LASTEXITCODE -ne 0) {
        throw "$(Split-Path -Leaf $Program) failed with exit code $LASTEXITCODE."
    }
}

function Copy-File([string] $From, [string] $To) {
    [void] [IO.Directory]::CreateDirectory((Split-Path $To))
    [IO.File]::Copy($From, $To, $true)
}
