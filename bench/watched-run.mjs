// node bench/watched-run.mjs [--watch] SCRIPT: prints the seconds that `mrl run SCRIPT` takes. With --watch, a
// `mrl report --serve` is asked meanwhile for all that an open page would ask for. No browser runs.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { mrl } from "./measure.mjs";

const start = ([program, ...args], stdout) => spawn(program, args, { stdio: ["ignore", stdout, "ignore"] });

// The server needs a run to begin with, and then follows the latest.
fs.writeFileSync("first.mrl", "PRT.x");
const [node, ...first] = mrl("run", "first.mrl", "--no-html");
spawnSync(node, first);

let isRunning = true;
async function watch(url) {
  for (let shown; isRunning; await sleep(1000)) {
    const { revision } = await (await fetch(`${url}status.json`)).json();
    if (revision !== shown) await (await fetch(url)).arrayBuffer();
    shown = revision;
  }
}

const server = process.argv.includes("--watch") ? start(mrl("report", "--serve"), "pipe") : undefined;
try {
  const watching = server && watch(/http\S+/.exec(String(await once(server.stdout, "data")))[0]);
  await sleep(1000);
  const startedAt = performance.now();
  const [code] = await once(start(mrl("run", process.argv.at(-1)), "ignore"), "exit");
  console.log((performance.now() - startedAt) / 1000);
  isRunning = false;
  await watching;
  assert.equal(code, 0);
} finally {
  server?.kill();
}
