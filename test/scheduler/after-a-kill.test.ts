import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { startMrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { PATIENT, query, runIn, waitForFile } from "../support/suite.js";

const setupWith = (tearDown) =>
  `'@finally down\nFIL.Append|log|+\nENR.\n:down\n${tearDown}\nFIL.Append|log|-`;
const SCRIPT = `'@setup _db.mrl\nFIL.Write|?temp/x|x\nFIL.Append|log|a\n${waitForFile("go")}`;

async function killed(files, { withSetup = false } = {}) {
  needsUnix("signals");
  const [cwd, env] = [tempFolder({ "a.mrl": SCRIPT, log: "", ...files }), { TMPDIR: tempFolder() }];
  const { child, done } = startMrl(cwd, ["run", ".", "--no-html"], { env });
  await expect.poll(() => readText(cwd, "log"), PATIENT).toContain("a");
  const [{ attempts }] = withSetup ? query(cwd, "SELECT attempts FROM activity") : [{ attempts: "[]" }];
  child.kill("SIGSTOP");
  for (const { pid } of JSON.parse(attempts)) if (pid) process.kill(pid, "SIGKILL");
  child.kill("SIGKILL");
  await done;
  writeFiles(cwd, { go: "" });
  return { cwd, env };
}

test.each([["--resume"], ["."]])(
  "mrl run %s waits for the old tear-down, and removes the old ?temp",
  async (word) => {
    const { cwd, env } = await killed({ "_db.mrl": setupWith("PAU.3") });
    const { code } = await runIn(cwd, [word], { env });
    expect([code, readText(cwd, "log")]).toEqual([0, "+a-+a-"]);
    const left = fs.readdirSync(env.TMPDIR).filter((name) => name.startsWith("mrl-temp"));
    expect(
      left.filter((name) => word === "--resume" || fs.statSync(path.join(env.TMPDIR, name)).isDirectory()),
    ).toEqual([]);
  },
);

test("a tear-down that failed after the kill makes the resumed run red", async () => {
  const { cwd, env } = await killed({
    "_db.mrl": setupWith("NEF.once\nFIL.Write|once|x\nTST.Equal|1|2|it is still there\nEIF."),
  });
  const { code, scripts } = await runIn(cwd, ["--resume"], { env });
  expect([code, scripts["_db.mrl"].failure.message]).toEqual([
    1,
    expect.stringContaining("it is still there"),
  ]);
});

test("so does one whose end is unknown", async () => {
  const { cwd, env } = await killed({ "_db.mrl": setupWith("") }, { withSetup: true });
  const { code, scripts, statuses } = await runIn(cwd, ["--resume"], { env });
  expect([code, statuses]).toEqual([1, { "_db.mrl": "error", "a.mrl": "passed" }]);
  expect(scripts["_db.mrl"].failure.message).toContain("whether it was torn down is unknown");
});

test("a resumed run waits until the old programs are gone", async () => {
  const stubborn = "trap '' TERM; printf a >>log; while :; do printf o >>log; sleep 0.05; done";
  const { cwd, env } = await killed({
    "a.mrl": `NEF.go\nPRC.Check|$$OUT|sh|old.sh\nEIF.\nFIL.Append|log|n\nPAU.1`,
    "old.sh": stubborn,
  });
  expect([(await runIn(cwd, ["--resume"], { env })).code, readText(cwd, "log")]).toEqual([
    0,
    expect.stringMatching(/^ao*n$/),
  ]);
});

test("what a kill leaves of the output holds no value that became a secret after it was printed", async () => {
  const tell = (name) => `$$TOKEN=${name}-s3cret\nPRT.got $$TOKEN\nTST.Secret|$$TOKEN\nPRT.hidden`;
  const cwd = tempFolder({
    "_db.mrl": tell("db"),
    "a.mrl": `'@setup _db.mrl\n${tell("own")}\nFIL.Write|log|a\nPAU.600`,
    log: "",
  });
  startMrl(cwd, ["run", ".", "--no-html"]);
  await expect.poll(() => readText(cwd, "log"), PATIENT).toBe("a");
  const outputs = () =>
    query(cwd, "SELECT attempts FROM activity").flatMap(({ attempts }) =>
      JSON.parse(attempts).map(({ output }) => output),
    );
  await expect.poll(outputs, PATIENT).toEqual(["got ***\nhidden\n", "got ***\nhidden\n"]);
});
