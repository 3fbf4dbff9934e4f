import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runSuite } from "../../src/library/index.js";
import { shuffled } from "../../src/scheduler/order.js";
import { takeShard } from "../../src/scheduler/shard.js";
import { mrl } from "../support/cli.js";
import { runEntries } from "../support/entries.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { numberedScripts, query, runIn } from "../support/suite.js";

const FAILS_ONCE = "NEF.seen\nFIL.Write|seen|x\nEND.1\nEIF.";
const failsAtTurn = (turn) => `FIL.Append|turns|x\nFIL.Read|turns|$$T\nTST.NotEqual|$$T|${"x".repeat(turn)}`;

describe("--list", () => {
  const TAGGED = {
    "a.mrl": "'@tag smoke api\nFIL.Write|ran|x",
    "b.mrl": "'@tag smoke slow",
    "c.mrl": "'@cases rows.csv\n'@tag api",
    "rows.csv": "case,n\none,1\ntwo,2\n",
  };

  test.each([
    [[], "a.mrl,b.mrl,c.mrl [one],c.mrl [two]", ""],
    [["--exclude-tag", "slow", "--case", "t*"], "c.mrl [two]", ""],
    [["--require-tag", "smoke", "--require-tag", "api"], "a.mrl", ""],
    [["--tag", "slow,api", "--exclude-tag", "SMOKE"], "c.mrl [one],c.mrl [two]", ""],
    [["--tag", "slow", "--exclude-tag", "slwo"], "b.mrl", "Warning: --exclude-tag slwo matches no script.\n"],
    [["--tag", "slow", "--exclude", "old"], "b.mrl", "Warning: --exclude old matches no script.\n"],
  ])("with %j prints %s, and writes nothing", async (flags, names, stderr) => {
    const cwd = tempFolder(TAGGED);
    const stdout = `${names.replaceAll(",", "\n")}\n`;
    expect(await mrl(cwd, ["run", ".", "--list", ...flags])).toMatchObject({ code: 0, stdout, stderr });
    expect(fs.readdirSync(cwd)).toEqual(Object.keys(TAGGED));
  });

  test.each([
    [{ requireTag: ["slow", "api"] }, "no script is left"],
    [{ requireTag: ["smoek"] }, "no script has the tag smoek"],
    [{ durations: "x.json" }, "needs --shard"],
    [{ durations: "rows.csv", shard: "1/2" }, "cannot read --durations rows.csv"],
    [{ combine: true }, "needs --rerun-failed"],
    [{ repeat: 2, retries: 1 }, "does not go with --retries"],
  ])("%j is refused", async (options, message) => {
    await expect(runEntries(tempFolder(TAGGED), options)).rejects.toThrow(message);
  });
});

test("--repeat runs a script until it fails, and no retry hides that", async () => {
  const cwd = tempFolder({
    "flake.mrl": `'@retries 5\n${failsAtTurn(3)}`,
    "sound.mrl": "PRT.x",
    "skip.mrl": "TST.Skip|no",
  });
  expect((await runEntries(cwd, { repeat: 5 })).entries).toMatchObject({
    "flake.mrl": { status: "failed", attempts: 3 },
    "sound.mrl": { status: "passed", attempts: 5 },
    "skip.mrl": { status: "skipped", attempts: 1 },
  });
});

test("--fail-on-flaky makes a pass on a retry red in every report", async () => {
  const cwd = tempFolder({ "a.mrl": FAILS_ONCE });
  const { code, stdout, scripts } = await runIn(cwd, [
    ".",
    "--retries",
    "1",
    "--fail-on-flaky",
    "--junit",
    "j.xml",
  ]);
  expect([code, scripts["a.mrl"]]).toMatchObject([
    1,
    { status: "failed", attempts: 2, failure: { line: 3 } },
  ]);
  expect(stdout).toContain("it passed only on a retry");
  expect(readText(cwd, "j.xml")).toContain("<failure ");
});

test("a retry waits for --retry-delay, and takes no worker meanwhile", async () => {
  const cwd = tempFolder({ "a.mrl": FAILS_ONCE, "b.mrl": "PRT.x" });
  const order = [];
  const onAttempt = ({ path: name }) => order.push(name);
  const { status, startedAt, earlierAttempts } = (
    await runEntries(cwd, { retries: 1, retryDelay: 1, onAttempt })
  ).entries["a.mrl"];
  expect([status, order]).toEqual(["flaky", ["a.mrl", "b.mrl", "a.mrl"]]);
  expect(Date.parse(startedAt) - Date.parse(earlierAttempts[0].startedAt)).toBeGreaterThanOrEqual(1000);
});

test("a run can be stopped while a retry waits", async () => {
  const { statuses } = await runEntries(tempFolder({ "a.mrl": "END.1" }), {
    retries: 1,
    retryDelay: 9999,
    maxDuration: 1,
  });
  expect(statuses).toEqual({ "a.mrl": "not-run" });
});

test("--shuffle names its seed, and that gives the same order again", async () => {
  const cwd = tempFolder(numberedScripts(12, (index) => `FIL.Append|order|${index},`));
  const orderOf = async (...flags) => {
    writeFiles(cwd, { order: "" });
    const { stderr } = await runIn(cwd, [...flags, ".", "--workers", "1"]);
    return {
      seed: /--shuffle (\d+)/.exec(stderr)[1],
      order: readText(cwd, "order").split(",").slice(0, -1).map(Number),
    };
  };
  const first = await orderOf("--shuffle");
  expect(await orderOf("--shuffle", first.seed)).toEqual(first);
  expect(first.order.toSorted((a, b) => a - b)).toEqual([...Array(12).keys()]);
  expect(first.order).not.toEqual([...Array(12).keys()]);
});

test("every order of three scripts is about as likely as another", () => {
  const scripts = ["s1.mrl", "s2.mrl", "s3.mrl"].map((name) => ({ path: name }));
  const counts = {};
  for (let seed = 0; seed < 6000; seed++) {
    const order = JSON.stringify(shuffled(scripts, seed));
    counts[order] = (counts[order] ?? 0) + 1;
  }
  expect(Object.values(counts).map((count) => Math.abs(count - 1000) < 150)).toEqual(Array(6).fill(true));
});

test("balanced shards hold each script once, and differ by no more than the longest", () => {
  const durations = fc.array(fc.nat(10_000), { minLength: 1 });
  const property = fc.property(durations, fc.integer({ min: 1, max: 6 }), (times, total) => {
    const all = times.map((time, index) => ({ path: `${index}.mrl`, time }));
    const shards = Array.from(
      { length: total },
      (_, at) => takeShard("/", all, { index: at + 1, total }, ({ time }) => time).scripts,
    );
    const loads = shards.map((shard) => shard.reduce((sum, { time }) => sum + time, 0));
    expect(
      shards
        .flat()
        .map((each) => each.path)
        .sort(),
    ).toEqual(all.map((each) => each.path).sort());
    expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(...times));
  });
  fc.assert(property, { seed: 1 });
});

test("--durations balances by a JSON report, and merge refuses shards that were split otherwise", async () => {
  const cwd = tempFolder(numberedScripts(4, () => "PRT.x"));
  const scripts = [3000, 10, 2900, 10].map((durationMs, index) => ({ path: `s00${index}.mrl`, durationMs }));
  writeFiles(cwd, { "times.json": `\ufeff${JSON.stringify({ scripts })}` });
  const first = await runEntries(cwd, { shard: "1/2", durations: "times.json", db: "1.db" });
  expect(Object.keys(first.statuses)).toEqual(["s000.mrl"]);
  await runEntries(cwd, { shard: "2/2", db: "2.db" });
  expect((await mrl(cwd, ["merge", "1.db", "2.db"])).stderr).toContain("needs the same --durations");
  await runEntries(cwd, { shard: "2/2", durations: "times.json", db: "2.db" });
  expect((await mrl(cwd, ["merge", "1.db", "2.db"])).stdout).toContain("4 passed");
});

describe("--after", () => {
  const TELL = "FIL.Write|told|$$VERDICT;$$NEW_FAILURES;$$REPORT;$$SUMMARY";

  test("is told the verdict after the reports, and is no part of the suite", async () => {
    const cwd = tempFolder({
      "a.mrl": "END.3",
      "b.mrl": "PRT.x",
      "tell.mrl": `FIL.Read|$$REPORT|$$PAGE\n${TELL}`,
    });
    const page = path.join(fs.realpathSync(cwd), ".mrl/report/index.html");
    for (const newFailures of ["1", "0"]) {
      expect((await mrl(cwd, ["run", ".", "--after", "tell.mrl"])).code).toBe(1);
      const summary = expect.stringMatching(/^FAILED: 1 of 2 scripts failed .*\r?\na.mrl.*code 3$/);
      expect(readText(cwd, "told").split(";")).toEqual(["failed", newFailures, page, summary]);
    }
  });

  test("prints the summary line by line", async () => {
    const cwd = tempFolder({ "a.mrl": "END.3", "tell.mrl": "PRT.$$SUMMARY" });
    expect((await mrl(cwd, ["run", "a.mrl", "--after", "tell.mrl"])).stderr).toMatch(/^FAILED: .*\na.mrl/m);
  });

  test("is told of a run that could not start", async () => {
    const cwd = tempFolder({ "tell.mrl": TELL });
    await expect(runSuite({ cwd, paths: ["gone"], after: "tell.mrl" })).rejects.toThrow("no script found");
    expect(readText(cwd, "told")).toMatch(/^error;0;;ERROR: no script found/);
  });

  test.each([
    ["PTR.x", "cannot run: _tell.mrl:1: unknown command", 0],
    ["END.1", "did not pass: _tell.mrl:1: ", 1],
  ])("that is %j makes the exit code 2", async (source, message, runs) => {
    const cwd = tempFolder({ "a.mrl": "PRT.x", "_tell.mrl": source });
    const { code, stderr } = await mrl(cwd, ["run", ".", "--after", "_tell.mrl"]);
    expect([code, stderr, query(cwd, "SELECT id FROM runs").length]).toEqual([
      2,
      expect.stringContaining(message),
      runs,
    ]);
  });
});

test("mrl history --flaky puts first the script that changed most often", async () => {
  const cwd = tempFolder({
    "flips.mrl": failsAtTurn(2),
    "once/retried.mrl": `'@retries 1\n${FAILS_ONCE}`,
    "broken.mrl": "END.1",
    "sound.mrl": "",
  });
  for (let run = 0; run < 3; run++) await runEntries(cwd);
  const { stdout } = await mrl(cwd, ["history", "--flaky"]);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(/ +/)),
  ).toEqual([
    ["script", "changes", "runs", "failed", "flaky"],
    ["flips.mrl", "2", "3", "1", "0"],
    ["once/retried.mrl", "1", "3", "0", "1"],
  ]);
});

test("the log gives a failure's reason at once, and a run of skips gets a warning", async () => {
  const cwd = tempFolder({ "a.mrl": "TST.Equal|1|2|the totals differ", "b.mrl": "TST.Skip|no" });
  expect((await runIn(cwd, ["a.mrl"])).stderr).toMatch(/failed +a.mrl .*\n +a.mrl:1: the totals differ/);
  expect(await runIn(cwd, ["b.mrl"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("every script was skipped"),
  });
});
