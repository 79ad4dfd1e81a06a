#!/usr/bin/env bash
# Remakes editor.png: the built bundle's editor, while the example plays in a simulated room. Run installer/build.sh first.
set -euo pipefail
# shellcheck source=installer/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../installer/common.sh"
has xvfb-run || fail "it needs xvfb-run (Debian: apt install xvfb xauth)."

scene=$(mktemp -d)
trap 'rm -r "$scene"' EXIT
"$root/dist/arrayvoice" simulate "$root/installer/example/speech.wav" -o "$scene" --force --rate 16000 \
  --mics 7 --radius 0.08 --room 7x6x3 --t60 0.6 --azimuth 30 --distance 2 --noise pink --snr 18
xvfb-run --auto-servernum --server-args "-screen 0 2200x1400x24" \
  "$root/dist/arrayvoice-host" "$root/dist/ArrayVoice.vst3" "$scene/mix.wav" --set Array=Circle --set "Radius=0.08 m" \
  --scale 2 --screenshot "$root/docs/images/editor.png"
