#!/bin/sh
# The referee's compiler launcher: `compile.sh COMPILER ARGUMENTS...`. It builds without optimization, rejects calls to
# undeclared functions, and reuses the object of any earlier compilation whose preprocessed text was the same.
# REFEREE_ROOT is the build's folder, REFEREE_OBJECTS the cache, and REFEREE_READS a log of the files that are read.

object= compiles= previous= quiet=-w
for argument; do
  [ "$previous" = -o ] && object=$argument
  case $argument in
    -c) compiles=yes ;;
    # -w would silence this error too.
    *.c) quiet="-Wno-error -Werror=implicit-function-declaration" ;;
  esac
  previous=$argument
done
set -- "$@" -O0 -g0 -pipe -Wfatal-errors -fdiagnostics-color=never "-ffile-prefix-map=$REFEREE_ROOT=." $quiet
[ -n "$compiles" ] && [ -n "$object" ] || exec "$@"

if [ -n "$REFEREE_READS" ]; then
  "$@" -E || exit
  sed -n 's/^# 1 "\([^<]*[^/]\)".*/\1/p' "$object" | xargs -d '\n' realpath | sort -u >>"$REFEREE_READS"
fi

# Line numbers and file names are left out of the key: edits change them, and they never decide whether a program links.
"$@" -E -P -D__LINE__=1 -D__FILE__=\"\" -Wno-builtin-macro-redefined 2>/dev/null || exec "$@"
key=$({ echo "$*" | sed "s|$REFEREE_ROOT||g"; cat "$object"; } | sha1sum)
cached=$REFEREE_OBJECTS/${key%% *}
[ -f "$cached" ] && exec cp "$cached" "$object"

rm "$object"
"$@" && cp "$object" "$cached.$$" && mv "$cached.$$" "$cached"
