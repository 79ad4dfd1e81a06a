#!/usr/bin/env bash
# Builds the products and runs every test.
#   tests/run.sh [--fail-skips]
# A test that needs ../shared or an outside program skips where that is absent; --fail-skips makes that a failure.
set -euo pipefail
cd "$(dirname "$0")/.."

options=(-noLogo -noColor)
case "${1:-}" in
  --fail-skips) options+=(-failSkips) ;;
  "") ;;
  *) echo "usage: tests/run.sh [--fail-skips]" >&2 && exit 2 ;;
esac

installer/build.sh
dotnet build Plugin.sln --configuration Release --verbosity quiet --nologo

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
count() { grep -o "<test [^>]*result=\"$1\"" "$2" | wc -l || true; }

passed=0 failed=0 skipped=0
for project in tests/*/ArrayVoice.Tests.*.csproj; do
  suite=$(basename "$project" .csproj)
  [[ $suite == *.Support ]] && continue
  report=$results/$suite.xml status=0
  touch "$report"
  dotnet "artifacts/bin/$suite/release/$suite.dll" "${options[@]}" -result-xml "$report" || status=$?
  failures=$(count Fail "$report")
  # A suite that crashed reports nothing, and still counts.
  ((status != 0 && failures == 0)) && failures=1
  passed=$((passed + $(count Pass "$report"))) failed=$((failed + failures)) skipped=$((skipped + $(count Skip "$report")))
done

echo "$passed passed, $failed failed$( ((skipped == 0)) || echo ", $skipped skipped")"
((failed == 0))
