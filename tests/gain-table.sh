#!/usr/bin/env bash
# Prints, as Markdown, what the default settings gain with 2, 4, 8 and 16 microphones in a dry and a live room.
set -euo pipefail
export LC_ALL=C

if (($# < 2)); then
  echo "Usage: [PESQ_PYTHON=PYTHON] tests/gain-table.sh NOISE.wav SPEECH.wav...   (after installer/build.sh)" >&2
  exit 2
fi

arrayvoice=$(dirname "${BASH_SOURCE[0]}")/../dist/arrayvoice
noise=$1 speech=("${@:2}") scene=$(mktemp -d)
trap 'rm -r "$scene"' EXIT

# Runs the command, and shows its remarks only if it fails.
quietly() {
  "$arrayvoice" "$@" 2>"$scene/log" || {
    cat "$scene/log" >&2
    return 1
  }
}

# scores SIZE T60 MICROPHONES: the scores of microphone 1 and then of the render, for each talker.
scores() {
  local n
  for n in "${!speech[@]}"; do
    quietly simulate "${speech[n]}" -o "$scene" --force --seed "$n" --rate 16000 --room "$1" --t60 "$2" \
      --radius 0.05 --mics "$3" --gain-error 1 --position-error 0.001 --sensor-snr 45 \
      --azimuth $(((n * 110 + 200) % 360 - 180)) --distance 1.5 --noise "$noise" --snr 10
    quietly render "$scene/mix.wav" -o "$scene/voice.wav" --force --geometry "$scene/mics.csv"
    quietly score "$scene/early.wav" "$scene/mix.wav" "$scene/voice.wav" --json ${PESQ_PYTHON:+--pesq "$PESQ_PYTHON"}
  done
}

# Each cell is a measure's mean before and after.
cells() {
  awk -F '[":,]+' '
    function cell(key, format) {
      if ((key, 1) in sum) printf(" " format " → " format, 2 * sum[key, 1] / files, 2 * sum[key, 0] / files)
      printf " |"
    }
    $2 == "file" { files++ }
    NF > 2 { sum[$2, files % 2] += $3 }
    END { cell("pesq", "%.2f"); cell("stoi", "%.2f"); cell("si_sdr", "%.1f") }' "$1"
}

echo "| Room | Microphones | PESQ | STOI | SI-SDR (dB) |"
echo "|---|---|---|---|---|"
for room in "Dry 5x4x2.6 0.25" "Live 8x6x3 0.8"; do
  read -r name size t60 <<<"$room"
  for microphones in 2 4 8 16; do
    scores "$size" "$t60" "$microphones" >"$scene/scores"
    echo "| $name | $microphones |$(cells "$scene/scores")"
  done
done
