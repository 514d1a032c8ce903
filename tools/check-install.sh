#!/bin/sh
# Installs the committed project as users do, from `npm pack`'s tarball and from a git URL, and runs what was installed.
# It needs the package registry and takes minutes, so CI runs it and `npm test` does not.
set -eu

project=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server" 2>/dev/null; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

fail() {
  echo "check-install: $1" >&2
  [ $# -lt 2 ] || cat "$2" >&2
  exit 1
}

# Whatever tries to compile fails, and leaves a mark in case the package was optional.
mkdir "$scratch/no-compiler"
for program in cc c++ gcc g++ clang clang++ make; do
  printf '#!/bin/sh\necho "$0" >>"%s/compiled"\nexit 1\n' "$scratch" >"$scratch/no-compiler/$program"
  chmod +x "$scratch/no-compiler/$program"
done
PATH="$scratch/no-compiler:$PATH"
unset CC CXX REDIS_URL
export npm_config_legacy_peer_deps=false npm_config_force=false npm_config_audit=false npm_config_fund=false

# A repository whose working tree defines a function in a header that two sources include.
sample="$scratch/sample"
git init -qb main "$sample"
echo '#pragma once' >"$sample/area.h"
echo '#include "area.h"' >"$sample/area.c"
printf '#include "area.h"\nint main(void) { return 0; }\n' >"$sample/main.c"
echo 'fail_on: error' >"$sample/.headerbot.yml"
git -C "$sample" add .
git -C "$sample" -c user.name=author -c user.email=author@example.invalid commit -qm "Start"
echo 'int area(int side) { return side * side; }' >>"$sample/area.h"

node -e '
  const { privateKey } = require("node:crypto").generateKeyPairSync("rsa", { modulusLength: 2048 });
  process.stdout.write(privateKey.export({ type: "pkcs1", format: "pem" }));
' >"$scratch/key.pem"

free_port() {
  node -e '
    const server = require("node:net").createServer().listen(0, "127.0.0.1", () => {
      process.stdout.write(String(server.address().port));
      server.close();
    });'
}

# Waits up to a minute for a good answer from that address.
answers() {
  node --input-type=module -e '
    for (let tries = 0; tries < 120; tries++) {
      if ((await fetch(process.argv[1]).catch(() => undefined))?.ok) process.exit(0);
      await new Promise((resolve) => setTimeout(resolve, 500));
    }
    process.exit(1);' "$1"
}

# Starts `serve` with these variables, asks it for a page, and stops it. Its GitHub is a closed port on loopback.
check_serve() {
  page=$1
  shift
  port=$(free_port)
  env "$@" HOST=127.0.0.1 PORT="$port" GHE_HOST="127.0.0.1:$(free_port)" GHE_PROTOCOL=http \
    "$headerbot" serve >"$log" 2>&1 &
  server=$!
  answers "http://127.0.0.1:$port$page" || fail "$name: serve does not answer $page" "$log"
  kill "$server"
  wait "$server" || true
  server=
}

check_install() {
  name=$1
  folder="$scratch/$name"
  log="$scratch/$name.log"
  headerbot="$folder/node_modules/.bin/headerbot"
  export HEADERBOT_DATA_DIR="$scratch/$name-data"
  mkdir "$folder"
  cd "$folder"
  npm install --prefix . "$2" >"$log" 2>&1 || fail "$name: the install failed" "$log"
  [ ! -e "$scratch/compiled" ] || fail "$name: the install ran a compiler" "$scratch/compiled"
  npm ls --all >"$log" 2>&1 || fail "$name: the installed packages do not fit together" "$log"

  status=0
  (cd "$sample" && "$headerbot" check) >"$log" 2>"$log.errors" || status=$?
  [ ! -s "$log.errors" ] || fail "$name: check complains" "$log.errors"
  [ "$status" = 1 ] && grep -q definition-in-header "$log" || fail "$name: check missed the fault" "$log"

  check_serve /healthz APP_ID=1 PRIVATE_KEY_PATH="$scratch/key.pem" WEBHOOK_SECRET=secret
  check_serve /healthz -u APP_ID -u PRIVATE_KEY -u PRIVATE_KEY_PATH -u WEBHOOK_SECRET
  echo "$name: check and serve work"
}

# Packing builds, so it runs in a clone and leaves the project's own `dist` alone.
git clone -q "$project" "$scratch/source"
ln -s "$project/node_modules" "$scratch/source/node_modules"
(cd "$scratch/source" && npm pack --pack-destination "$scratch") >"$scratch/pack.log" 2>&1 ||
  fail "npm pack failed" "$scratch/pack.log"

check_install tarball "$scratch"/headerbot-*.tgz
check_install git "git+file://$scratch/source"
