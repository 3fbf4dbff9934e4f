// Makes the bytecode that cached-require.cjs loads, by running a small script with the built `mrl exec`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Rollup's `intro`: the programs in dist/ load their chunks through the cache, and the library does not. */
export const useBytecode = ({ isEntry, name }) =>
  isEntry && name !== "index" ? 'require = require("./cached-require.js");' : "";

const SCRIPT = "$$SUM=0\nFOR.$$I|1|3\n  VIC.$$SUM|$$I\nNEX.\nTST.Equal|$$SUM|6\nPRT.$$SUM";

export function writeBytecode(dist) {
  fs.copyFileSync(path.join(import.meta.dirname, "cached-require.cjs"), path.join(dist, "cached-require.js"));
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-build-"));
  try {
    fs.writeFileSync(path.join(cwd, "main.mrl"), SCRIPT);
    const recorder = path.join(import.meta.dirname, "record-bytecode.cjs");
    const args = ["--require", recorder, path.join(dist, "mrl.js"), "exec", "main.mrl"];
    for (const flags of [[], ["--no-concurrent-recompilation", "--no-parallel-scavenge"]])
      execFileSync(process.execPath, [...flags, ...args], { cwd, env: { ...process.env, NODE_OPTIONS: "" } });
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}
