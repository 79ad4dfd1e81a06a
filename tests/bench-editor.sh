#!/usr/bin/env bash
# Prints the editor's frame times and collection pauses, from a NativeAOT build. It needs no screen.
#   tests/bench-editor.sh [MINUTES]    the length of the two long runs, in minutes of audio; 10 by default
set -euo pipefail
# shellcheck source=installer/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../installer/common.sh"

published=$root/artifacts/publish/editor-bench
dotnet publish "$root/tests/EditorBench" --use-current-runtime "-p:TargetCpu=$(fastest_cpu)" --output "$published" --verbosity quiet
"$published/ArrayVoice.EditorBench" "$@"
