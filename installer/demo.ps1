<#
.SYNOPSIS
Builds everything, puts the example's speech into a noisy room, and bounces it through the VST3 bundle. The twin of demo.sh.
#>
param([switch] $NoBuild)
. "$PSScriptRoot/common.ps1"
if (-not $NoBuild) { & "$PSScriptRoot/build.ps1" }

[string] $bundle = [IO.Path]::GetFullPath("$Root/dist/ArrayVoice.vst3")
[string] $demo = [IO.Directory]::CreateDirectory("$Root/dist/demo").FullName
[string] $command = "$Root/dist/arrayvoice.exe"
[string] $testHost = "$Root/dist/arrayvoice-host.exe"

Push-Location -LiteralPath $demo
try {
    Write-Output 'Recording the example in a simulated room'
    [string[]] $scene = -split (Get-Content -Raw -LiteralPath "$PSScriptRoot/example/scene.txt")
    Invoke-Program $command (@('simulate', "$PSScriptRoot/example/speech.wav", '-o', 'scene', '--force') + $scene)

    Write-Output "Bouncing it through $bundle"
    Invoke-Program $testHost @($bundle, 'scene/mix.wav', '-o', 'before.wav', '--set', 'Bypass=on')
    Invoke-Program $testHost @($bundle, 'scene/mix.wav', '-o', 'after.wav', '--set', 'Array=Circle', '--set', 'Radius=0.05 m')
    Invoke-Program $command @('score', 'scene/early.wav', 'before.wav', 'after.wav')
}
finally {
    Pop-Location
}
Write-Output "Before: $(Join-Path $demo before.wav) (microphone 1)"
Write-Output "After:  $(Join-Path $demo after.wav)"
