#!/usr/bin/env bash
# Installs the package as users do, outside the checkout, and runs the example suite with each install:
# a packed tarball globally and the git repository as a dependency. Then it tries every supported Node.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Where no prebuilt SQLite can be fetched, each install would compile it. The checkout's build stands in for one.
sqlite=$checkout/node_modules/better-sqlite3
build=$(node -p "\`v\${require('$sqlite/package.json').version}-node-v\${process.versions.modules}-\${process.platform}-\${process.arch}\`")
tar -czf "$work/better-sqlite3-$build.tar.gz" -C "$sqlite" build/Release/better_sqlite3.node
export npm_config_better_sqlite3_local_prebuilds=$work CFLAGS=-O0

# Runs the installed examples with the command "$@", and checks the verdict, the store and the reports.
run_examples() {
  local package=$1 folder
  shift
  folder=$(mktemp -d "$work/run-XXXX")
  cp -r "$package/examples/suite" "$folder"
  (
    cd "$folder"
    "$@" run suite --junit junit.xml | tee summary.txt
    grep -q '^PASSED  6 passed' summary.txt
    test "$(grep -c '<testcase ' junit.xml)" = 6
    grep -q 'orders-are-valid' -r .mrl/report
    grep -q '<script' .mrl/report/index.html
    "$@" replace db-old db-new suite/config/data
    grep -q db-new suite/config/data/shop.ini
    "$@" undo
    diff -r suite "$package/examples/suite"
  )
}

echo "== npm pack, then a global install"
tarball=$work/$(cd "$checkout" && npm pack --silent --pack-destination "$work" | tail -n 1)
(cd "$work" && npm install --global --prefix "$work/global" --allow-scripts=better-sqlite3 "$tarball")
run_examples "$work/global/lib/node_modules/mrl-runner" "$work/global/bin/mrl"

echo "== npm install git+file://"
mkdir "$work/project"
cd "$work/project"
echo '{ "private": true, "type": "module", "allowScripts": { "better-sqlite3": true } }' >package.json
npm install "git+file://$checkout"
package=$PWD/node_modules/mrl-runner
run_examples "$package" "$PWD/node_modules/.bin/mrl"

echo "== the library and its types"
cat >use.ts <<'SOURCE'
import { runScript, type Status } from "mrl-runner";
const status: Status = (await runScript("a.mrl", { source: "END.1" })).status;
if (status !== "failed") throw new Error(`the script ended as ${status}`);
SOURCE
"$checkout/node_modules/.bin/tsc" --strict --module nodenext --types node --typeRoots "$checkout/node_modules/@types" use.ts
node use.js

"$checkout/scripts/check-node-versions.sh" "$tarball"
