import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { mrl, PROJECT, startMrl, WITHOUT_PRIVILEGES } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { numberedScripts, PATIENT, query, runFiles, runIn, waitForFile } from "../support/suite.js";

test("the example suite passes through the pool into SQLite, and changes no file", async () => {
  const cwd = tempFolder();
  const suite = path.join(PROJECT, "examples/suite");
  const snapshot = () =>
    fs
      .readdirSync(suite, { recursive: true })
      .map((name) => [name, fs.statSync(path.join(suite, name)).mtimeMs]);
  const before = snapshot();
  expect(await mrl(cwd, ["run", suite])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^PASSED {2}6 passed/),
  });
  expect(query(cwd, "SELECT DISTINCT status, lane FROM attempts")).toEqual([
    { status: "passed", lane: "pool" },
  ]);
  expect(snapshot()).toEqual(before);
});

test("the summary and the JSON show a failure's place, source and values", async () => {
  const files = {
    "suite/a.mrl": "PRT.one$crlf$two\nTST.Attach|n.txt\n  TST.Equal|pear |pear",
    "suite/n.txt": "hi",
    "b.rem": "ENR.",
  };
  const { code, stdout, report } = await runFiles(files);
  expect(code).toBe(1);
  expect(stdout).toContain(
    'FAILED suite/a.mrl\n  suite/a.mrl:3: the values differ\n    3 | TST.Equal|pear |pear\n    expected: "pear"\n      actual: "pear "\n',
  );
  const startedAt = expect.stringMatching(/^\d{4}-.*Z$/);
  const sha256 = createHash("sha256").update("hi").digest("hex");
  expect(report).toMatchObject({
    version: 1,
    run: { id: 1, startedAt, durationMs: expect.any(Number), counts: { passed: 1, failed: 1 } },
    scripts: [
      { path: "b.rem", status: "passed", output: [], artifacts: [] },
      {
        ...{
          path: "suite/a.mrl",
          status: "failed",
          lane: "pool",
          startedAt,
          attempts: 1,
          output: ["one", "two"],
        },
        failure: { file: "suite/a.mrl", line: 3, message: "the values differ" },
        artifacts: [{ name: "n.txt", mediaType: "text/plain", bytes: 2, sha256 }],
      },
    ],
  });
});

test("each bad script gets its own verdict, and the others still run", async () => {
  needsUnix("mkfifo, symbolic links");
  const cwd = tempFolder({
    "binary.mrl": fs.readFileSync(process.execPath).subarray(0, 5000),
    "compile.mrl": "PRT.a\nPTR.b",
    "huge.mrl": "PRT.a\n".repeat(3_000_000),
    "loop.mrl": "'@timeout 0.2\n:a\nJMP.a",
    "memory.mrl":
      "$$A=x\nFOR.$$I|1|20\n$$A=$$A$$A\nNEX.\n:a\nVIC.$$I\nSTR.Upper|$$A$$I|$$B\nARR.Set|1|$$I|$$B\nJMP.a",
    "recurse.mrl": ":a\nGSB.a",
    "sleep.mrl": "'@timeout 0.2\nPAU.1000000",
    "z-good.mrl": "PRT.fine",
  });
  fs.symlinkSync("gone", path.join(cwd, "link.mrl"));
  execFileSync("mkfifo", [path.join(cwd, "pipe.mrl")]);
  const { code, report, stderr } = await runIn(cwd, [".", "--memory", "100", "--workers", "1"]);
  expect(
    report.scripts.map(
      ({ path, status, failure }) => `${path} ${status} ${failure?.line} ${failure?.message}`,
    ),
  ).toEqual(
    [
      /^binary.mrl error 0 .*binary/,
      /^compile.mrl error 2 unknown command/,
      /^huge.mrl error 0 .*16 MiB/,
      /^link.mrl error 0 .*no such file/,
      /^loop.mrl timeout 3 /,
      /^memory.mrl error \d .*memory limit of 100 MiB/,
      /^pipe.mrl error 0 .*not a regular file/,
      /^recurse.mrl error 2 .*100,000/,
      /^sleep.mrl timeout 2 /,
      /^z-good.mrl passed/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect([code, stderr.includes("    at ")]).toEqual([1, false]);
});

test("an unreadable script or folder is an error, not a smaller suite", async () => {
  needsUnix("file modes");
  const cwd = tempFolder({ "a.mrl": "ENR.", "secret.mrl": "ENR.", "locked/b.mrl": "ENR." });
  for (const name of ["secret.mrl", "locked"]) fs.chmodSync(path.join(cwd, name), 0);
  const { code, scripts } = await runIn(cwd, ["."], { through: WITHOUT_PRIVILEGES });
  fs.chmodSync(path.join(cwd, "locked"), 0o700);
  const denied = { status: "error", failure: { message: expect.stringContaining("permission denied") } };
  expect({ code, scripts }).toMatchObject({
    code: 1,
    scripts: { "a.mrl": { status: "passed" }, "secret.mrl": denied, locked: denied },
  });
});

test("no state passes from one script to the next", async () => {
  const look =
    "ARR.Count|1|$$N\nLFT.0|-1|$$L\nTXT.gtl|$$T\nPRT.$$A $$GIVEN $$N $$L $$T [$tos$] #pid#\nIEF.?temp\\x\nEND.1\nEIF.\nITO.\nEND.2\nEIF.\n";
  const litter =
    "$$A=1\n$$GIVEN=2\nARR.Parse|1|a\nLOF.s000.mrl|$$S\nTXT.Set|x\nFIL.Write|?temp\\x|x\nLOF.gone|$$S\nITO.\nEIF.";
  const { report } = await runFiles(
    numberedScripts(3, () => look + litter),
    ["--workers", "1", "--var", "GIVEN=007"],
  );
  expect(report.scripts).toMatchObject(Array(3).fill({ status: "passed", output: ["$$A 007 0 0 0 [] 0"] }));
});

test("scripts run side by side, also when they were handed out in one batch", async () => {
  const last = 299;
  const meet = (own, other) => `FIL.Write|${own}|\n${waitForFile(other)}`;
  const source = (index) =>
    ({ [last - 1]: meet("ping", "pong"), [last]: meet("pong", "ping") })[index] ?? "ENR.";
  const { report } = await runFiles(numberedScripts(last + 1, source), ["--workers", "2", "--timeout", "60"]);
  expect(report.run.counts.passed).toBe(last + 1);
  expect(report.scripts.at(-1).worker).not.toBe(report.scripts.at(-2).worker);
});

test("a result is stored while the next script still runs", async () => {
  const cwd = tempFolder({ "a.mrl": "ENR.", "b.mrl": `FIL.Write|started|\n${waitForFile("go")}` });
  const { done } = startMrl(cwd, ["run", ".", "--workers", "1"]);
  await expect.poll(() => fs.existsSync(path.join(cwd, "started")), PATIENT).toBe(true);
  const statuses = () =>
    query(cwd, "SELECT status FROM results ORDER BY script_id").map(({ status }) => status);
  await expect.poll(statuses, PATIENT).toEqual(["passed", "not-run"]);
  fs.writeFileSync(path.join(cwd, "go"), "");
  expect((await done).code).toBe(0);
});

describe("choosing scripts", () => {
  const folder = "Büro [neu] (2)";
  const files = {
    [`${folder}/a.mrl`]: "'@tag smoke, Fast\nENR.",
    [`${folder}/sub/B.REM`]: "'@tag slow\nENR.",
    [`${folder}/_inc.mrl`]: "ENR.",
    [`${folder}/notes.txt`]: "ENR.",
    "node_modules/x.mrl": "END.1",
  };
  test.each([
    [[folder], ["a.mrl", "sub/B.REM"]],
    [
      [".", folder],
      ["a.mrl", "sub/B.REM"],
    ],
    [[`${folder}\\sub`], ["sub/B.REM"]],
    [[`${folder}\\*.mrl`], ["a.mrl"]],
    [[`${folder}/**`], ["a.mrl", "sub/B.REM"]],
    [[`${folder}/*.txt`], ["notes.txt"]],
    [[".", "--exclude", "sub"], ["a.mrl"]],
    [[".", "--tag", "FAST"], ["a.mrl"]],
    [
      [".", "--tag", "slow", "--tag", "smoke"],
      ["a.mrl", "sub/B.REM"],
    ],
  ])("%j", async (args, found) => {
    const { statuses } = await runIn(tempFolder(files), args);
    expect(Object.keys(statuses)).toEqual(found.map((name) => `${folder}/${name}`));
  });

  test.each([
    [[".", "nothing/*.mrl"], "no script found for nothing/*.mrl"],
    [["gone.mrl"], "gone.mrl does not exist"],
    [[".", "--tag", "smoke", "--tag", "typo"], "no script has the tag typo"],
    [[".", "--exclude", "*"], "no script is left"],
    [[], "name at least one"],
  ])("%j exits with 2 and makes no database", async (args, message) => {
    const { code, stderr, cwd } = await runIn(tempFolder(files), args);
    expect([code, stderr, fs.existsSync(path.join(cwd, ".mrl"))]).toEqual([
      2,
      expect.stringContaining(message),
      false,
    ]);
  });
});

test("a script with a misspelt '@tag is not dropped without a word", async () => {
  const { statuses } = await runFiles({ "a.mrl": "'@tag smoke\nENR.", "b.mrl": "'@tags smoke\nEND.1" }, [
    "--tag",
    "smoke",
  ]);
  expect(statuses).toEqual({ "a.mrl": "passed", "b.mrl": "failed" });
});

test.each([
  [["run", "--junit", "a.mrl", "b.mrl"], "a script"],
  [["run", ".", "--csv", "shard"], "a database"],
  [["replace", "x", "y", "--json", "a.json", "b.json"], "one of the files named"],
  [["run", ".", "--json", "-"], "writes a file"],
  [["replace", "x", "y", ".", "--dry-run", "--json", "new.json"], "no report flag"],
])("mrl %j is refused before it writes anything", async (args, message) => {
  const files = {
    "a.mrl": "END.1",
    "b.mrl": "ENR.",
    "a.json": "x",
    "b.json": "x",
    shard: "SQLite format 3\0",
  };
  const cwd = tempFolder(files);
  expect(await mrl(cwd, args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(Object.fromEntries(fs.readdirSync(cwd).map((name) => [name, readText(cwd, name)]))).toEqual(files);
});

test("a name that is not UTF-8 is reported as such", async () => {
  const cwd = tempFolder();
  fs.writeFileSync(Buffer.from(`${cwd}/caf\xe9.mrl`, "latin1"), "ENR.");
  expect((await runIn(cwd, ["."])).stdout).toContain("its name is not valid UTF-8");
});

test("mrl.config.json gives defaults, and flags win", async () => {
  const config = {
    paths: ["suite"],
    var: { A: "config", B: 7 },
    "max-failures": 5,
    timeout: 0.1,
    db: "own.db",
  };
  const cwd = tempFolder({
    "mrl.config.json": `\ufeff${JSON.stringify(config)}`,
    "suite/a.mrl": "PRT.$$A $$B\nPAU.60",
    "b.mrl": "",
  });
  const { report } = await runIn(cwd, ["--var", "A=flag=1"]);
  expect(report.scripts).toMatchObject([{ path: "suite/a.mrl", status: "timeout", output: ["flag=1 7"] }]);
  expect(fs.existsSync(path.join(cwd, "own.db"))).toBe(true);
});

test("a script's text cannot steer the terminal", async () => {
  const { stdout, stderr } = await runFiles({
    "a\x1b[2J.mrl": "PRT.\x1b]0;title\x07\nTST.Equal|\x9b31m|b|\x1b[31m",
  });
  expect(stdout).toContain("a\\x1b[2J.mrl:2: \\x1b[31m");
  expect([..."\x1b\x07\x9b"].filter((control) => (stdout + stderr).includes(control))).toEqual([]);
});

test("a report that cannot be written exits with 2, and the results are kept", async () => {
  const cwd = tempFolder({ "a.mrl": "ENR.", taken: "a file" });
  const { code, stderr } = await mrl(cwd, ["run", ".", "--json", "taken/out.json"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("taken/out.json")]);
  expect(query(cwd, "SELECT status FROM results")).toEqual([{ status: "passed" }]);
});

test("artifacts are stored once for each content, and export under safe names", async () => {
  const attach = "TST.Attach|same.txt\nTST.Attach|same.txt\nTST.Attach|empty.bin";
  const base = tempFolder({
    "a.mrl": attach,
    "b.mrl": attach,
    "same.txt": "hi",
    "empty.bin": "",
    "cwd/x": "",
  });
  const cwd = path.join(base, "cwd");
  await runIn(cwd, [".."]);
  expect(query(cwd, "SELECT count(*) AS count FROM blobs")).toEqual([{ count: 2 }]);
  expect((await mrl(cwd, ["artifacts", "--out", "out"])).stdout).toContain("Exported 6 artifacts of run 1.");
  expect(fs.readdirSync(path.join(cwd, "out/._/a.mrl")).sort()).toEqual([
    "empty.bin",
    "same-2.txt",
    "same.txt",
  ]);
  expect(readText(cwd, "out/._/b.mrl/same-2.txt")).toBe("hi");
});
