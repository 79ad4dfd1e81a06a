#!/usr/bin/env bash
# Builds the Windows products, runs them under Wine, and checks that each mode's bounce and render match Linux's to -80 dB.
#   host-test/wine/compare.sh IN.wav
# It needs dist/ from installer/build.sh, ffmpeg, wine, and what build.sh beside it names.
set -euo pipefail
# shellcheck source=installer/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../installer/common.sh"

[[ $# == 1 && -f $1 ]] || fail "usage: host-test/wine/compare.sh IN.wav"
has wine || fail "wine is missing (Debian: apt install wine wine64)."
[[ -x $root/dist/arrayvoice-host ]] || fail "dist/ is empty. Run installer/build.sh first."
"$root/host-test/wine/build.sh"

windows=$root/artifacts/wine
scratch=$(mktemp -d)
trap 'WINEPREFIX=$scratch/wine wineserver --wait; rm -rf "$scratch"' EXIT
cp "$1" "$scratch/in.wav"
cd "$scratch"
export WINEPREFIX=$scratch/wine WINEDEBUG=-all

# A preset from Linux, then automation: this crosses the class ID, the state and the parameter text.
printf '%s\n' "1,Tau,0.3 s" "2,Spacing,0.05 m" "3,Azimuth,20°" >moves.csv
status=0
for mode in Adaptive Instantaneous Smooth MVDR; do
  "$root/dist/arrayvoice" render in.wav -o linux-render.wav --mode "$mode" --array Line --save-preset linux.vstpreset --force
  wine "$windows/arrayvoice.exe" render in.wav -o windows-render.wav --mode "$mode" --array Line --force
  bounce=(in.wav --preset linux.vstpreset --automate moves.csv)
  "$root/dist/arrayvoice-host" "$root/dist/ArrayVoice.vst3" "${bounce[@]}" -o linux-bounce.wav
  wine "$windows/arrayvoice-host.exe" "$(winepath -w "$windows/ArrayVoice.vst3")" "${bounce[@]}" -o windows-bounce.wav
  for kind in bounce render; do
    printf '%-14s %s: ' "$mode" "$kind"
    "$root/host-test/agreement.sh" "linux-$kind.wav" "windows-$kind.wav" 80 || status=1
  done
done

# prints TEXT PROGRAM...: what goes into a pipe is UTF-8, whatever the code page.
prints() {
  [[ $(LC_ALL=C.UTF-8 wine "${@:2}" 2>&1) == *"$1"* ]] || fail "\"${*:2}\" did not print $1 as UTF-8."
}
ln -s in.wav "Tür 声.wav"
prints "Tür 声.wav" "$windows/arrayvoice.exe" info "Tür 声.wav" --json
prints "声.wav" "$windows/arrayvoice.exe" render in.wav -o "声.wav"
prints "180°" "$windows/arrayvoice-host.exe" "$(winepath -w "$windows/ArrayVoice.vst3")" --list
exit "$status"
