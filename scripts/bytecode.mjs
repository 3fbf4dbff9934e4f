// Makes the bytecode that cached-require.cjs loads, by running a small script with the built `mrl exec`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Rollup's `intro`: the programs in dist/ load their chunks through the cache, and the library does not. */
export const useBytecode = ({ isEntry, name }) =>
  isEntry && name !== "index" ? 'require = require("./cached-require.js");' : "";

const SCRIPT = "$$SUM=0\nFOR.$$I|1|3\n  VIC.$$SUM|$$I\nNEX.\nTST.Equal|$$SUM|6\nPRT.$$SUM";

// Node runs this before mrl.js. Code from `vm` cannot call import(), so chunks that do are left to Node.
const RECORDER = `
const fs = require("node:fs");
const { dirname } = require("node:path");
const dist = dirname(process.argv[1]);
const { folder, cached, compiled } = require(dist + "/cached-require.js");
fs.mkdirSync(folder);
for (const name of fs.readdirSync(dist).filter((each) => each.endsWith(".js"))) {
  if (/\\bimport\\(/.test(fs.readFileSync(dist + "/" + name, "utf8"))) continue;
  fs.writeFileSync(folder + "/" + name, "none yet");
  cached.add(name);
}
process.on("exit", () => {
  for (const name of cached) fs.rmSync(folder + "/" + name);
  for (const [name, script] of compiled) fs.writeFileSync(folder + "/" + name, script.createCachedData());
});`;

export function writeBytecode(dist) {
  fs.copyFileSync(path.join(import.meta.dirname, "cached-require.cjs"), path.join(dist, "cached-require.js"));
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-build-"));
  try {
    fs.writeFileSync(path.join(cwd, "main.mrl"), SCRIPT);
    fs.writeFileSync(path.join(cwd, "recorder.cjs"), RECORDER);
    const args = ["--require", "./recorder.cjs", path.join(dist, "mrl.js"), "exec", "main.mrl"];
    execFileSync(process.execPath, args, { cwd, env: { ...process.env, NODE_OPTIONS: "" } });
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}
