#!/usr/bin/env bash
# Prints how far the difference of two mono files lies below the first, in dB. Fails below the floor, or if the lengths differ.
#   host-test/agreement.sh EXPECTED.wav ACTUAL.wav FLOOR_DB
set -euo pipefail
(($# == 3)) || { echo "usage: agreement.sh EXPECTED.wav ACTUAL.wav FLOOR_DB" >&2 && exit 2; }
command -v ffmpeg >/dev/null || { echo "agreement.sh: ffmpeg is missing. Install it." >&2 && exit 2; }

samples() { ffmpeg -nostdin -v error -i "file:$1" -f f32le - | od -An -v -w4 -tf4; }

paste <(samples "$1") <(samples "$2") | LC_ALL=C awk -v floor="$3" '
  NF != 2 || /nan|inf/ { unlike = 1 }
  { signal += $1 * $1; error += ($1 - $2) ^ 2 }
  END {
    if (unlike || signal == 0) { print "not comparable: silent, not finite, or of different lengths"; exit 1 }
    if (error == 0) { print "identical"; exit }
    db = 10 * log(signal / error) / log(10)
    printf "%.1f dB\n", db
    exit db < floor
  }'
