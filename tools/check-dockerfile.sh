#!/usr/bin/env bash
# Replays the Dockerfile with no Docker engine. Each stage is a folder, and this machine's Node stands in for the base
# image. It then starts CMD against the stand-in GitHub, runs HEALTHCHECK, and waits for a review.
# It does not check the base images, file owners or USER.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# .dockerignore is a list of what to let through.
mkdir "$scratch/context"
sed -n 's/^!//p' .dockerignore | tar -cf - -T - | tar -xf - -C "$scratch/context"

# Where a path of the current stage is on this machine.
place() { if [[ $1 == /* ]]; then echo "$root$1"; else echo "$root$workdir/$1"; fi; }

copy() {
  local from=$scratch/context
  for (( ; ; )); do
    case $1 in
      --from=*) from=$scratch/${1#--from=} ;;
      --*) ;;
      *) break ;;
    esac
    shift
  done
  local target source
  target=$(place "${!#}")
  for source in "${@:1:$#-1}"; do
    if [[ -d $from/$source ]]; then
      mkdir -p "$target" && cp -a "$from/$source/." "$target"
    else
      mkdir -p "${target%/*}" && cp -a "$from/$source" "$target"
    fi
  done
}

while read -r instruction rest <&3; do
  [[ -z $instruction || $instruction == \#* ]] && continue
  echo "$instruction $rest"
  read -ra words <<<"$rest"
  case $instruction in
    FROM) root=$scratch/${words[2]:-final} workdir=/ variables=() ;;
    ENV) variables+=("${words[@]/=\//=$root/}") ;;
    WORKDIR) workdir=$rest && mkdir -p "$root$workdir" ;;
    COPY) copy "${words[@]}" ;;
    RUN) (cd "$root$workdir" && env "${variables[@]}" sh -c "$rest") ;;
    HEALTHCHECK) health=${rest#*CMD } ;;
    CMD) command=$rest ;;
    USER | VOLUME | EXPOSE) ;;
    *) echo "$0 does not know $instruction" >&2 && exit 1 ;;
  esac
done 3<Dockerfile

npx tsx tools/check-image.ts "$root$workdir" "$command" "$health" "${variables[@]}"
