#!/usr/bin/env bash
# Prints the speed figures, each beside its baseline from the same run. See tests/bench.sh --help and docs/speed.md.
set -euo pipefail
# shellcheck source=installer/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../installer/common.sh"

cpu=$(fastest_cpu)
has dotnet || fail "the benchmark needs the .NET SDK, version 10 or later (https://dotnet.microsoft.com/download)."
case $(uname -s) in
  Linux) system=linux ;;
  Darwin) system=osx ;;
  *) fail "the benchmark runs on Linux and macOS." ;;
esac
case $cpu in
  arm64) rid=$system-arm64 ;;
  *) rid=$system-x64 ;;
esac

published=$root/artifacts/publish/$rid-$cpu/Bench
dotnet publish "$root/tests/Bench" --runtime "$rid" "-p:TargetCpu=$cpu" --output "$published" --verbosity quiet >&2
ARRAYVOICE_ROOT=$root exec "$published/ArrayVoice.Bench" "$@"
