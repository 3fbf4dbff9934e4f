import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { withFileLock, withFileLockInBulk } from "../../src/files/writing/file-lock.js";
import { PROJECT } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

/** A program that takes the lock of `file`, says so, and never lets go. */
function holderOf(file) {
  const contents = `
    import { withFileLock } from "./src/files/writing/file-lock.js";
    withFileLock(${JSON.stringify(file)}, async () => {}, () => {
      console.log("held");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });`;
  const outfile = path.join(tempFolder(), "holder.mjs");
  buildSync({
    stdin: { contents, resolveDir: PROJECT },
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  return outfile;
}

const giveUp = () => Promise.reject(new Error("cancelled"));

test.each([
  [
    "process",
    (program) => {
      const child = spawn(process.execPath, [program]);
      return { stdout: child.stdout, kill: () => child.kill("SIGKILL") };
    },
  ],
  [
    "thread",
    (program) => {
      const worker = new Worker(program, { stdout: true });
      return { stdout: worker.stdout, kill: () => worker.terminate() };
    },
  ],
])("a %s holds the lock under every name of the file, until it is killed", async (_kind, start) => {
  needsUnix("symbolic links");
  const folder = tempFolder({ "a.txt": "" });
  const [file, symlink, hardLink] = ["a.txt", "symlink", "hard"].map((name) => path.join(folder, name));
  fs.symlinkSync(file, symlink);
  fs.linkSync(file, hardLink);
  const holder = start(holderOf(file));
  onTestFinished(async () => void (await holder.kill()));
  await once(holder.stdout, "data");

  for (const name of [file, symlink, hardLink]) {
    await expect(withFileLock(name, giveUp, () => "ran")).rejects.toThrow("cancelled");
  }
  expect(withFileLock(path.join(folder, "other.txt"), giveUp, () => "ran")).toBe("ran");
  const waiting = withFileLock(file, sleep, () => "ran");
  await holder.kill();
  expect(await waiting).toBe("ran");
});

test.each([
  ["withFileLock", withFileLock, withFileLockInBulk],
  ["withFileLockInBulk", withFileLockInBulk, withFileLock],
])("%s keeps the other kind of lock out", async (_name, first, second) => {
  const file = path.join(tempFolder(), "a.txt");
  const events = [];
  await first(file, sleep, () => {
    const waiting = second(file, sleep, () => events.push("second"));
    events.push("first");
    return waiting;
  });
  expect(events).toEqual(["first", "second"]);
});

test("work that throws gives the lock back", () => {
  const file = path.join(tempFolder(), "a.txt");
  expect(() => withFileLock(file, giveUp, () => fs.readFileSync(file))).toThrow("ENOENT");
  expect(withFileLock(file, giveUp, () => "ran")).toBe("ran");
});
