#!/usr/bin/env bash
# FOR TESTS UNDER WINE ONLY. Stands in for MSVC's link.exe: the .NET SDK calls it as "link.sh @link.rsp".
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
response=${1#@}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# mingw-w64's import libraries, under the names that MSVC gives them.
mapfile -t libraries < <(sed -n 's/^"\([a-z0-9_]*\)\.lib".*/\1/p' "$response")
for name in ucrt uuid shell32 "${libraries[@]}"; do
  ln -sf "/usr/x86_64-w64-mingw32/lib/lib$name.a" "$work/$name.lib"
done

# import DLL FUNCTION...: for functions that mingw-w64 implements itself instead of importing them.
import() {
  printf '%s\n' "LIBRARY $1.dll" EXPORTS "${@:2}" >"$work/$1.def"
  lld-link /machine:x64 "/def:$work/$1.def" "/out:$work/$1-extra.lib"
}
import ntdll __chkstk
import ucrtbase strnlen acos acosf acosh asin asinf asinh atan atan2 atan2f atanf atanh cbrt cbrtf ceil ceilf cos cosf cosh \
  coshf exp expf floor floorf fma fmaf fmod fmodf log log10 log10f log2 log2f logf modf modff pow powf sin sinf sinh sinhf sqrt \
  sqrtf tan tanf tanh tanhf

kind=PROGRAM
! grep -q '^/DLL' "$response" || kind=LIBRARY
clang --target=x86_64-pc-windows-msvc "-D$kind" -fno-builtin -fno-exceptions -c "$here/startup.cpp" -o "$work/startup.obj"
sed -E '/^\/(SOURCELINK|NATVIS|DEBUG)/d; s| /NOEXP /NOIMPLIB||' "$response" >"$work/link.rsp"
lld-link "$work/startup.obj" "$work"/*-extra.lib "@$work/link.rsp" "/libpath:$work" /nodefaultlib ucrt.lib uuid.lib shell32.lib
