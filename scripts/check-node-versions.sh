#!/usr/bin/env bash
# check-node-versions.sh TARBALL: runs a large suite on the oldest and the newest Node of each major in `engines`.
# Each must pass it, or refuse with the remedy. A wrong SQLite crashes only once garbage is collected, which
# a small suite never shows.
set -euo pipefail

SCRIPTS=3000
tarball=$1
arch=$(node -p process.arch)
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# Without a prebuilt SQLite an install compiles it, and optimizing takes most of that time.
export CFLAGS=-O0 CXXFLAGS=-O0

mkdir suite
for ((n = 0; n < SCRIPTS; n++)); do printf 'PRT.%d\nTST.Equal|%d|%d\n' $n $n $n >"suite/$n.mrl"; done

# Puts that Node, or the newest of that major, first on PATH. Addons compile against its headers.
use_node() {
  local archive
  archive=$(npm pack --silent "node-linux-$arch@$1" | tail -n 1)
  rm -rf node && mkdir node
  tar -xzf "$archive" -C node --strip-components=1 && rm "$archive"
  hash -r
  echo "== Node $1"
  node --version | grep "^v$1"
}
export PATH=$work/node/bin:$PATH npm_config_nodedir=$work/node

# As the README has it. No Node from 22 on needs an install script for this.
install_globally() {
  npm install --global --prefix "$work/global" --silent --allow-scripts=better-sqlite3 "$tarball"
}

# What `npm ci` gives a clone: the locked better-sqlite3 12, built for this Node, and 13 beside it.
install_locked() {
  rm -rf locked && mkdir locked
  tar -xzf "$tarball" -C locked --strip-components=1
  cp "$checkout/package-lock.json" locked
  (cd locked && npm pkg delete scripts.prepare && npm ci --silent --omit=dev)
}

run_suite() {
  rm -rf .mrl
  node "$1/dist/mrl.js" run suite --junit junit.xml >output.txt 2>&1
}

passes() {
  run_suite "$1" && grep '^PASSED' output.txt && test "$(grep -c '<testcase ' junit.xml)" = $SCRIPTS && return
  cat output.txt
  return 1
}

is_refused() {
  local code=0
  run_suite "$1" || code=$?
  cat output.txt
  test $code = 2
  grep -q -- "$2" output.txt
}

global=global/lib/node_modules/mrl-runner

use_node 20.19.0
install_globally
passes $global
use_node 20
passes $global

use_node 22.12.0
rm -rf global
install_globally
is_refused $global "Update Node to 22.14"
install_locked
passes locked
use_node 23.0.0
is_refused $global "Update Node to 22.14"
for version in 22.14.0 22 23 24.0.0 24 25.0.0 25 26.0.0 26; do
  use_node $version
  passes $global
  passes locked
done
install_locked
passes locked

# The last that aborts with a better-sqlite3 12 that was compiled for it.
use_node 24.21.0
passes $global
install_locked
passes locked
# A prebuilt one is older, and does no harm.
if [[ -f locked/node_modules/better-sqlite3/build/Makefile ]]; then
  rm -r locked/node_modules/better-sqlite3-13
  is_refused locked "without --omit=optional"
fi
