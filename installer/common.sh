# shellcheck shell=bash
# What the build and package scripts share.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props")
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
# shellcheck source=installer/linux/cpu.sh
source "$root/installer/linux/cpu.sh"

fail() {
  echo "$(basename "$0"): $1" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

# fill TEMPLATE TARGET: copies a file, putting the version in place of @VERSION@.
fill() {
  mkdir -p "$(dirname "$2")"
  sed "s/@VERSION@/$version/g" "$1" >"$2"
}
