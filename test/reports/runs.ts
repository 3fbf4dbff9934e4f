// Real runs that the tests of several formats share.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { mrl, startMrl } from "../support/cli.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { PATIENT, query, waitForFile } from "../support/suite.js";

export const HOSTILE_TEXT = "<b>&amp;</b> ]]> </script><!-- \x1b[31m \0 \uffff \u202e 😀";
export const HOSTILE_SHOWN = "<b>&amp;</b> ]]> </script><!-- \\x1b[31m \\x00 \\uffff \\u202e 😀";
export const HOSTILE_NAME = `=<img src=x onerror=alert(1)> & "q" #%, \`@all\` *.mrl`;

const text = HOSTILE_TEXT.replace("\0", "$nul$");
export const HOSTILE_SUITE = {
  [HOSTILE_NAME]: `PRT.${text}\nTST.Equal|${text}|-1+2;=3|${text}`,
  "passes.mrl": `PRT.${text}`,
  "skips.mrl": `TST.Skip|${text}`,
};

const onRetry = (name, then) =>
  `'@retries 1\nIEF.${name}.seen\n${then}\nEIF.\nFIL.Write|${name}.seen|1\nPRT.first try\nTST.Fail|too early`;

export const EVERY_STATUS = {
  "a/passes.mrl": "'@tag smoke\nPRT.fine",
  "a/fails.mrl": "'@tag smoke money\nPRT.adding up\n$$SUM=41\nTST.Equal|$$SUM|42|the sum is wrong",
  "b/flaky.mrl": onRetry("flaky", "PRT.second try\nENR."),
  "b/gives-up.mrl": onRetry("gives-up", "TST.Skip|no use"),
  "broken.mrl": "XYZ.1",
  "endless.mrl": "'@timeout 0.05\nPAU.600",
  "skips.mrl": "TST.Skip|not today",
};

export async function runOf(files, ...flags) {
  const cwd = tempFolder(files);
  await mrl(cwd, ["run", ".", ...flags]);
  return cwd;
}

/** One run for each set of changed files. */
export async function runsOf(...nights) {
  const cwd = tempFolder();
  for (const files of nights) {
    writeFiles(cwd, files);
    await mrl(cwd, ["run", "."]);
  }
  return cwd;
}

/** A run in which one script has passed and the other waits for ever. */
export async function runGoingOn() {
  const cwd = tempFolder({ "done.mrl": "PRT.done", "waits.mrl": waitForFile("never") });
  const { child, done } = startMrl(cwd, ["run", ".", "--workers", "2"]);
  await expect
    .poll(() => query(cwd, "SELECT 1 FROM results WHERE status = 'passed'"), PATIENT)
    .toHaveLength(1);
  const end = (signal) => child.kill(signal) && done;
  return { cwd, end };
}

/** Changes two files, skips a binary one and fails on a read-only one. */
export async function replaceRun(...flags) {
  const cwd = tempFolder({
    "t/a.txt": "<old> <old>",
    "t/b.txt": "<old>",
    "t/c.bin": "<old>\0\0\x01\x02\0",
    "t/d.txt": "<old>",
  });
  fs.chmodSync(path.join(cwd, "t/d.txt"), 0o444);
  await mrl(cwd, ["replace", "<old>", "<new>", "t", ...flags]);
  return cwd;
}
