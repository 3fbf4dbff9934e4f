import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { startMrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { PATIENT, runIn, waitForFile } from "../support/suite.js";

const LIMIT_SECONDS = 5;
/** Past the time limit, and past the grace after which a thread is ended. */
const SUSPENDED_MS = 11_000;

test("time while mrl is suspended counts against no script, nor against --max-duration", async () => {
  needsUnix("signals");
  const script = (wait) => `'@timeout ${LIMIT_SECONDS}\nFIL.Append|begun|x\n${wait}\nPAU.0.1`;
  const files = {
    "busy.mrl": script(":busy\nNEF.go\nJMP.busy\nEIF."),
    "pauses.mrl": script(waitForFile("go")),
    "program.mrl": script("PRC.Check|$$O|sh|-c|until [ -e go ]; do sleep 0.1; done"),
  };
  const suspended = async (scripts, ...args) => {
    const cwd = tempFolder(files);
    const { child, done } = startMrl(cwd, args, { detached: true });
    const begun = () => fs.existsSync(path.join(cwd, "begun")) && readText(cwd, "begun").length;
    await expect.poll(begun, PATIENT).toBe(scripts);
    process.kill(-child.pid, "SIGSTOP");
    await sleep(SUSPENDED_MS);
    process.kill(-child.pid, "SIGCONT");
    await sleep(100);
    fs.writeFileSync(path.join(cwd, "go"), "");
    const { code, stdout, stderr } = await done;
    expect(code, stdout + stderr).toBe(0);
  };
  await Promise.all([
    suspended(3, "run", ".", "--workers", "3", "--max-duration", "11"),
    suspended(3, "run", ".", "--workers", "1", "--concurrency", "3"),
    suspended(1, "exec", "pauses.mrl"),
    suspended(1, "exec", "busy.mrl"),
  ]);
});

test("tear-downs of unrelated set-ups overlap, and those of one script's set-ups keep their order", async () => {
  // Each of these ends only once the other's tear-down has begun.
  const setup = (own, other) =>
    `'@finally down\nENR.\n:down\nFIL.Write|${own}|x\n${waitForFile(other)}FIL.Append|log|${own}`;
  const cwd = tempFolder({
    "_a.mrl": setup("a", "b"),
    "_b.mrl": setup("b", "a"),
    "_first.mrl": "'@finally down\nENR.\n:down\nFIL.Append|log|1",
    "a.mrl": "'@setup _first.mrl\n'@setup _a.mrl\nENR.",
    "b.mrl": "'@setup _b.mrl\nENR.",
  });
  expect((await runIn(cwd, ["."])).code).toBe(0);
  expect(readText(cwd, "log").replace("b", "")).toBe("a1");
});
