import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mrl, startMrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { numberedScripts, PATIENT, query, runFiles, runIn, waitForFile } from "../support/suite.js";

const untilExists = (cwd, name) => expect.poll(() => fs.existsSync(path.join(cwd, name)), PATIENT).toBe(true);
const passOnAttempt = (name, attempt) =>
  `FIL.Append|${name}|x\nFIL.Read|${name}|$$T\nLEN.$$T|$$N\nPRT.try $$N\nTST.True|$$N>=${attempt}`;

test("retries make a script flaky and keep every attempt; the header wins over the flag", async () => {
  const files = {
    "compile.mrl": "NOPE.",
    "flaky.mrl": passOnAttempt("a", 2),
    "header.mrl": `'@retries 3\n${passOnAttempt("b", 4)}`,
    "never.mrl": passOnAttempt("c", 9),
    "once.mrl": `'@retries 0\n${passOnAttempt("d", 2)}`,
  };
  const { report, cwd } = await runFiles(files, ["--retries", "1"]);
  expect(report.scripts.map(({ status, attempts }) => `${status} ${attempts}`)).toEqual([
    "error 1",
    "flaky 2",
    "flaky 4",
    "failed 2",
    "failed 1",
  ]);
  const kept = query(
    cwd,
    "SELECT status, output FROM attempts JOIN scripts ON id = script_id WHERE path = 'flaky.mrl' ORDER BY number",
  );
  expect(kept).toEqual([
    { status: "failed", output: "try 1\n" },
    { status: "passed", output: "try 2\n" },
  ]);
});

test("flaky and skipped scripts exit with 0", async () => {
  const { code } = await runFiles({ "a.mrl": passOnAttempt("a", 2), "b.mrl": "TST.Skip|why" }, [
    "--retries",
    "1",
  ]);
  expect(code).toBe(0);
});

test("--max-failures stops at that failure, even in the middle of a batch", async () => {
  const files = numberedScripts(200, (index) => (index === 100 || index >= 150 ? "END.1" : "ENR."));
  const { code, report, stdout } = await runFiles(files, ["--max-failures", "2", "--workers", "1"]);
  expect([code, report.run.counts]).toMatchObject([1, { passed: 149, failed: 2, "not-run": 49 }]);
  expect(stdout).toContain("--max-failures 2 was reached");
});

test("--max-duration stops running scripts, and is not green", async () => {
  const { code, statuses } = await runFiles({ "a.mrl": "PAU.600", "b.mrl": ":a\nJMP.a" }, [
    "--max-duration",
    "0.5",
  ]);
  expect([code, statuses]).toEqual([1, { "a.mrl": "not-run", "b.mrl": "not-run" }]);
});

test("scripts with one lock never overlap, while others run beside them", async () => {
  const locked = "'@lock Ledger\nIEF.inside\nTST.Fail|overlap\nEIF.\nFIL.Write|inside|\n";
  const files = {
    ...numberedScripts(8, () => `${locked}${waitForFile("free")}PAU.0.03\nFIL.Delete|inside`),
    "s000-timeout.mrl": "'@lock ledger\n'@timeout 0.1\nPAU.60",
    "z-free.mrl": "FIL.Write|free|",
  };
  const { report } = await runFiles(files, ["--workers", "4", "--timeout", "60"]);
  expect(report.run.counts).toMatchObject({ passed: 9, timeout: 1 });
});

test("the second run starts with the longest script", async () => {
  const cwd = tempFolder({
    "a.mrl": "FIL.Append|order|a",
    "b.mrl": "PAU.0.8\nFIL.Append|order|b",
    "c.mrl": "PAU.2\nFIL.Append|order|c",
  });
  for (const _ of [1, 2]) await runIn(cwd, [".", "--workers", "1"]);
  expect(readText(cwd, "order")).toBe("abccba");
});

test("--rerun-failed runs the failures with the variables they had", async () => {
  const cwd = tempFolder({
    "a.mrl": "ENR.",
    "b.mrl": `PRT.$$WHO\n${passOnAttempt("b", 2)}`,
    "c.mrl": passOnAttempt("c", 3),
  });
  await runIn(cwd, [".", "--var", "WHO=you"]);
  const second = await runIn(cwd, ["--rerun-failed"]);
  expect([second.statuses, second.scripts["b.mrl"].output[0]]).toEqual([
    { "b.mrl": "passed", "c.mrl": "failed" },
    "you",
  ]);
  expect((await runIn(cwd, ["--rerun-failed"])).statuses).toEqual({ "c.mrl": "passed" });
  expect(await runIn(cwd, ["--rerun-failed"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("no failures"),
  });
});

describe("--rerun-failed loses sight of no failure", () => {
  const FILES = { "a/1.mrl": "END.1", "a/2.mrl": "TST.True|$$OK=yes", "a/3.mrl": "ENR.", "b/1.mrl": "ENR." };
  const rerun = async (cwd, ...args) => (await runIn(cwd, ["--rerun-failed", ...args])).statuses;

  test("when another suite ran since, or a script is new", async () => {
    const cwd = tempFolder(FILES);
    await runIn(cwd, ["a", "--var", "OK=no"]);
    await runIn(cwd, ["b"]);
    writeFiles(cwd, { "a/4.mrl": "ENR." });
    expect(await rerun(cwd, "a", "b")).toEqual({
      "a/1.mrl": "failed",
      "a/2.mrl": "failed",
      "a/4.mrl": "passed",
    });
  });

  test.each([[["a/2.mrl"]], [["--exclude", "1.mrl"]]])("after a rerun of only %j", async (narrowing) => {
    const cwd = tempFolder(FILES);
    await runIn(cwd, ["a"]);
    expect(await rerun(cwd, ...narrowing, "--var", "OK=yes")).toEqual({ "a/2.mrl": "passed" });
    expect(await rerun(cwd)).toEqual({ "a/1.mrl": "failed" });
  });

  test("and gives no script the variables of another's run", async () => {
    const cwd = tempFolder(FILES);
    await runIn(cwd, ["a/2.mrl", "--var", "OK=no"]);
    await runIn(cwd, ["a/1.mrl", "--var", "OK=yes"]);
    expect(await runIn(cwd, ["a", "--rerun-failed"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("runs 1 and 2, whose settings differ"),
    });
  });
});

describe("--resume", () => {
  const FILES = {
    "a.mrl": "FIL.Append|runs|a",
    "b.mrl": `TST.Attach|a.mrl\nFIL.Write|started|\n${waitForFile("go")}PRT.$$WHO`,
  };
  const ARGS = ["run", ".", "--workers", "1", "--var", "WHO=you", "--json", "own.json"];

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s stops cleanly, writes the reports, and the run can go on", async (signal, code) => {
    needsUnix("signals");
    const cwd = tempFolder(FILES);
    const { child, done } = startMrl(cwd, ARGS);
    await untilExists(cwd, "started");
    // npm sends it twice.
    for (const _ of [1, 2]) child.kill(signal);
    expect((await done).code).toBe(code);
    expect(JSON.parse(readText(cwd, "own.json")).scripts).toMatchObject([
      { status: "passed" },
      { status: "not-run", artifacts: [] },
    ]);

    writeFiles(cwd, { go: "", "mrl.config.json": '{ "var": { "WHO": "someone else" } }' });
    expect((await mrl(cwd, ["run", "--resume"])).code).toBe(0);
    const report = JSON.parse(readText(cwd, "own.json"));
    expect(report).toMatchObject({
      run: { id: 1 },
      scripts: [{}, { attempts: 1, output: ["you"], artifacts: [{}] }],
    });
    expect(readText(cwd, "runs")).toBe("a");
    expect(await mrl(cwd, ["run", "--resume"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no unfinished run"),
    });
  });

  test("a killed run leaves reports that are not green, in place of the last run's", async () => {
    const cwd = tempFolder({ ...FILES, go: "" });
    await mrl(cwd, ARGS);
    const reported = () => JSON.parse(readText(cwd, "own.json")).run;
    expect(reported().verdict).toBe("passed");
    for (const name of ["go", "started"]) fs.rmSync(path.join(cwd, name));
    const { child, done } = startMrl(cwd, ARGS);
    await untilExists(cwd, "started");
    expect(reported().id).toBe(2);
    writeFiles(cwd, { "own.json": '{ "run": {} }' });
    await expect.poll(() => reported().id, PATIENT).toBe(2);
    child.kill("SIGKILL");
    await done;
    expect(reported().verdict).toBe("running");
  });

  test("continues neither a run of other paths nor an outdated one", async () => {
    const cwd = tempFolder({ "a/1.mrl": "END.1", "a/2.mrl": "ENR.", "b/1.mrl": "ENR." });
    const stopEarly = () => runIn(cwd, ["a", "--max-failures", "1", "--workers", "1"]);
    const resumed = async (folder) => (await runIn(cwd, [folder, "--resume"])).report.run.id;
    await stopEarly();
    expect([await resumed("b"), await resumed("./a/")]).toEqual([2, 1]);
    await stopEarly();
    await runIn(cwd, ["a"]);
    expect(await resumed("a")).toBe(5);
    expect(await runIn(cwd, ["--resume"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("run again since"),
    });
  });

  test("with paths, does not take a part of their scripts for all", async () => {
    const cwd = tempFolder({ "1.mrl": "END.1", "2.mrl": "END.1", "3.mrl": "ENR." });
    await runIn(cwd, ["."]);
    await runIn(cwd, ["--rerun-failed", "--max-failures", "1", "--workers", "1"]);
    const { report } = await runIn(cwd, [".", "--resume"]);
    expect([report.run.id, report.scripts.length]).toEqual([3, 3]);
  });

  test("leaves a run alone that is still going", async () => {
    const cwd = tempFolder(FILES);
    const { done } = startMrl(cwd, ARGS);
    await untilExists(cwd, "started");
    expect(await mrl(cwd, ["run", "--resume"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("still going"),
    });
    expect((await mrl(cwd, ["prune", "--keep", "0"])).stdout).toContain("Removed 0 runs");
    writeFiles(cwd, { go: "" });
    expect((await done).code).toBe(0);
  });

  test("twenty kills at random moments end with one result a script, and repeat nothing that was stored", async () => {
    needsUnix("signals");
    const count = 300;
    const source = (index) =>
      `FIL.Append|ran|${index},\nTST.Attach|note.txt\nPAU.0.04\n${index % 50 === 7 ? "END.1" : ""}`;
    // The last one keeps the run from ending before the kills do.
    const cwd = tempFolder({
      ...numberedScripts(count, source),
      "z.mrl": waitForFile("go"),
      "note.txt": "",
      ran: "",
    });
    const args = ["run", ".", "--resume", "--workers", "2", "--retries", "1"];
    let stored = [];
    for (const [round, delay] of fc.sample(fc.noBias(fc.nat(350)), { seed: 5, numRuns: 20 }).entries()) {
      fs.writeFileSync(path.join(cwd, "ran"), "");
      const { child, done } = startMrl(cwd, args);
      // Some kills hit the start-up, the others a run at work.
      if (round % 4 !== 0 && stored.length < count)
        await expect.poll(() => readText(cwd, "ran"), PATIENT).not.toBe("");
      await sleep(delay);
      child.kill("SIGKILL");
      expect((await done).signal).toBe("SIGKILL");
      expect(
        readText(cwd, "ran")
          .split(",")
          .filter((index) => stored.includes(index)),
      ).toEqual([]);
      if (round === 0) continue;
      const paths = query(
        cwd,
        "SELECT path FROM results JOIN scripts ON id = script_id WHERE status <> 'not-run'",
      );
      stored = paths.map((row) => String(Number(row.path.slice(1, 4))));
    }
    expect(stored.length).toBeGreaterThan(0);

    writeFiles(cwd, { go: "" });
    const { report } = await runIn(cwd, ["--resume"]);
    expect(report.run).toMatchObject({
      id: 1,
      state: "finished",
      counts: { passed: 295, failed: 6, "not-run": 0 },
    });
    for (const { status, attempts, artifacts } of report.scripts.slice(0, count)) {
      expect([attempts, artifacts.length]).toEqual(status === "failed" ? [2, 2] : [1, 1]);
    }
    expect(query(cwd, "SELECT count(*) AS count FROM attempts")).toEqual([{ count: 307 }]);
    expect(query(cwd, "PRAGMA integrity_check")).toEqual([{ integrity_check: "ok" }]);
  });
});

test("--watch runs what is new or changed, also through an include", async () => {
  needsUnix("signals");
  const cwd = tempFolder({
    "a.mrl": "#INC:_i.mrl",
    "_i.mrl": "FIL.Append|ran|1",
    "b.mrl": "FIL.Append|ran|b",
  });
  const { child, output, done } = startMrl(cwd, ["run", ".", "--watch", "--workers", "1"]);
  const untilRound = (count) =>
    expect.poll(() => output.stderr.split("Waiting").length - 1, PATIENT).toBe(count);
  const save = (name, text) => {
    writeFiles(cwd, { draft: text });
    fs.renameSync(path.join(cwd, "draft"), path.join(cwd, name));
  };
  await untilRound(1);
  save("_i.mrl", "FIL.Append|ran|2");
  await untilRound(2);
  save("c.mrl", "FIL.Append|ran|c");
  await untilRound(3);
  child.kill("SIGINT");
  expect([(await done).code, readText(cwd, "ran")]).toEqual([130, "1b2c"]);
});
