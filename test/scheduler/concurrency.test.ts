import { describe, expect, test } from "vitest";
import { runSuite } from "../../src/library/index.js";
import { CrashSuspects } from "../../src/scheduler/local/crash-suspects.js";
import { WaitingTally } from "../../src/scheduler/local/waiting-tally.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsLinux, needsUnix } from "../support/platform.js";
import { startAgent, startRedis } from "../support/queue.js";
import { numberedScripts, query, runIn, waitForFile } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

const ONE_THREAD = [".", "--workers", "1", "--concurrency", "20"];
const BACKTRACK = `RGX.Match|${"a".repeat(60)}!|^(a+)+$|$$FOUND`;

/** No script gets past this before `count` have reached it, so they must all be under way at once. */
const meet = (count, folder = ".") =>
  `FIL.Append|${folder}/arrived|x\nFOR.Retry|60\nFIL.Read|${folder}/arrived|$$ALL\nTST.Contains|$$ALL|${"x".repeat(count)}\nNEX.\n`;

const attemptsIn = (cwd) => query(cwd, "SELECT * FROM attempts JOIN scripts ON id = script_id ORDER BY path");

function mostAtOnce(log) {
  let open = 0;
  return Math.max(...Array.from(log, (mark) => (mark === "(" ? ++open : open--)));
}

test.each([
  [2, 7, [1, 2]],
  [4, 2, [1, 2]],
])(
  "%i workers with a concurrency of %i run just that many scripts at once",
  async (workers, concurrency, used) => {
    const source = `FIL.Append|log|(\n${meet(concurrency)}PAU.0.05\nFIL.Append|log|)`;
    const cwd = tempFolder(numberedScripts(30, () => source));
    const { counts } = await runSuite({ cwd, paths: ["."], workers, concurrency });
    expect([counts.passed, mostAtOnce(readText(cwd, "log"))]).toEqual([30, concurrency]);
    expect([...new Set(attemptsIn(cwd).map(({ worker }) => worker))].sort()).toEqual(used);
  },
);

test("a lock still admits one script at a time", async () => {
  const cwd = tempFolder(numberedScripts(8, () => "'@lock x\nFIL.Append|log|(\nPAU.0.02\nFIL.Append|log|)"));
  await runIn(cwd, ONE_THREAD);
  expect(readText(cwd, "log")).toBe("()".repeat(8));
});

test("output, variables, environment, folder, programs, artifacts and ?temp stay each script's own", async () => {
  needsUnix("sh");
  const source = (n) => `$$MINE=${n}
ENV.Set|MINE|${n}
PRC.Folder|in${n}
FIL.Write|?temp/note.txt|note ${n}
EXE.sleep|60
PRT.before $$MINE $$TOKEN
${meet(6)}PAU.0.${n}
PRC.Check|$$OUT|sh|-c|kill -0 #pid# && printf '%s %s' $MINE "\${PWD##*/}"
TST.Attach|?temp/note.txt
PRT.after $$MINE $$OUT`;
  const folders = Object.fromEntries([0, 1, 2, 3, 4, 5].map((n) => [`in${n}/keep`, ""]));
  const cwd = tempFolder({ ...numberedScripts(6, source), ...folders });
  await runIn(cwd, [...ONE_THREAD, "--secret", "TOKEN"], { env: { TOKEN: "hunter2hunter2" } });
  const numbers = [0, 1, 2, 3, 4, 5];
  expect(attemptsIn(cwd).map(({ status, output }) => [status, output])).toEqual(
    numbers.map((n) => ["passed", `before ${n} ***\nafter ${n} ${n} in${n}\n`]),
  );
  const notes = query(
    cwd,
    "SELECT CAST(data AS TEXT) AS note FROM artifacts JOIN blobs USING (sha256) JOIN scripts ON scripts.id = script_id ORDER BY path",
  );
  expect(notes).toEqual(numbers.map((n) => ({ note: `note ${n}` })));
});

describe("time limits", () => {
  test("a script is not charged for a neighbour that holds the thread, and the neighbour is", async () => {
    needsUnix("sleep");
    const cwd = tempFolder({
      "pause.mrl": "'@timeout 3\nFIL.Append|log|p\nPAU.0.5",
      "program.mrl": "'@timeout 3\nFIL.Append|log|r\nPRC.Check|$$O|sleep|0.5",
      "retry.mrl": "FIL.Append|log|t\nFOR.Retry|3\nFIL.Read|done|$$D\nNEX.",
      "z-hog.mrl": `'@timeout 9\n'@finally last\n${BACKTRACK}\n:last\nPAU.0.3\nFIL.Write|done|x`,
    });
    const { statuses } = await runIn(cwd, ONE_THREAD);
    expect(statuses).toEqual({
      "pause.mrl": "passed",
      "program.mrl": "passed",
      "retry.mrl": "passed",
      "z-hog.mrl": "timeout",
    });
    expect(readText(cwd, "log")).toBe("prt");
  });

  test("scripts that calculate side by side each get their whole time", async () => {
    const cwd = tempFolder(numberedScripts(4, () => "'@timeout 0.5\n:busy\nJMP.busy"));
    await runIn(cwd, ONE_THREAD);
    const attempts = attemptsIn(cwd);
    expect(attempts.map(({ status }) => status)).toEqual(Array(4).fill("timeout"));
    const ends = attempts.map((each) => each.started_at + each.duration_ms);
    expect(Math.max(...ends) - Math.min(...attempts.map((each) => each.started_at))).toBeGreaterThan(1900);
  });

  test("a script that waits too long times out, however busy its neighbours are", async () => {
    needsUnix("sleep");
    const busyUntil = (file) => `:busy\nNEF.${file}\nJMP.busy\nEIF.`;
    const cwd = tempFolder({
      "hung.mrl": "'@timeout 1\n'@finally last\nPRC.Check|$$O|sleep|600\n:last\nFIL.Write|done|x",
      "long-pause.mrl": "'@timeout 1\nPAU.1.5",
      "z-busy.mrl": `'@timeout 60\n${busyUntil("done")}`,
      "z-hog.mrl": `'@timeout 2\n${BACKTRACK}`,
    });
    expect((await runIn(cwd, ONE_THREAD)).statuses).toEqual({
      "hung.mrl": "timeout",
      "long-pause.mrl": "timeout",
      "z-busy.mrl": "passed",
      "z-hog.mrl": "timeout",
    });
  });
});

describe("blame", () => {
  // No script can hang or kill its thread on purpose, so a preload does it when one looks at these paths.
  const SABOTAGE = `
    const fs = require("node:fs");
    const { statSync } = fs;
    fs.statSync = (file, ...rest) => {
      if (String(file).endsWith("HANG")) for (;;);
      if (String(file).endsWith("STICK")) fs.openSync("fifo");
      if (String(file).endsWith("EXIT")) process.exit(7);
      return statSync(file, ...rest);
    };`;
  /** It is under way when the culprit strikes, and then ends as soon as it is started again. */
  const bystander = (n) =>
    `TST.Attach|sabotage.cjs\nIEF.begun${n}\nENR.\nEIF.\nFIL.Write|begun${n}|x\nFIL.Append|arrived|x\n${waitForFile("over")}`;
  const GROW =
    "$$TEXT=0123456789\nFOR.$$I|1|17\n$$TEXT=$$TEXT$$TEXT\nNEX.\nFOR.$$I|1|9999\nARR.Set|1|$$I|$$I$$TEXT\nSTR.Upper|$$I$$TEXT|$$U\nARR.Set|2|$$I|$$U\nNEX.";

  test.each([
    ["hangs", "IEF.HANG\nEIF.", "timeout", "the time limit of 2 s ran out, and the worker had to be ended"],
    ["is stuck in a native call", "IEF.STICK\nEIF.", "timeout", "the worker had to be ended"],
    ["kills its thread", "IEF.EXIT\nEIF.", "error", "the worker died"],
    ["crashes the process", "PRC.Run|$$O|sh|-c|ulimit -c 0; kill -SEGV $PPID; sleep 60", "error", "SIGSEGV"],
    ["fills the memory", GROW, "error", "memory limit of 64 MiB"],
  ])(
    "a script that %s gets the verdict, and its neighbours lose no retry",
    async (_, deed, status, message) => {
      needsLinux("signals and named pipes");
      const cwd = tempFolder({
        ...numberedScripts(9, bystander),
        "s004x.mrl": `'@timeout ${status === "timeout" ? 2 : 60}\n'@finally last\nPRC.Run|$$O|mkfifo|fifo\n${meet(10)}PRT.last words\n${deed}\n:last\nFIL.Write|over|x`,
        "sabotage.cjs": SABOTAGE,
      });
      const env = { NODE_OPTIONS: "--require ./sabotage.cjs" };
      const { report, scripts } = await runIn(cwd, [...ONE_THREAD, "--memory", "64"], { env });
      expect(report.run.counts).toMatchObject({ passed: 9, [status]: 1 });
      expect(scripts["s004x.mrl"].failure.message).toContain(message);
      const attempts = attemptsIn(cwd);
      expect(attempts).toHaveLength(10);
      expect(attempts.find(({ path }) => path === "s004x.mrl").output).toMatch(/last words\n$/);
      expect(query(cwd, "SELECT count(*) AS count FROM artifacts")).toEqual([{ count: 9 }]);
    },
  );

  test("scripts that pass --memory only together all pass", async () => {
    const hold = GROW.replace("9999", "20");
    const cwd = tempFolder(numberedScripts(6, () => `${hold}\nPAU.1\nARR.Get|2|1|$$U`));
    const { report, stderr } = await runIn(cwd, [...ONE_THREAD, "--memory", "100"]);
    expect([report.run.counts.passed, stderr]).toEqual([6, expect.stringContaining("has passed --memory")]);
  });

  test("many suspects of a crash run in groups, and only a group that crashes runs one by one", () => {
    const suspects = new CrashSuspects(9, 3);
    for (let n = 0; n < 9; n++) suspects.add(n);
    const groups = [];
    for (let group = suspects.takeGroup(); group.length > 0; group = suspects.takeGroup()) {
      groups.push(group.join(""));
      if (group.length > 1 && group.includes(4)) for (const each of group) suspects.add(each);
    }
    expect(groups).toEqual(["012", "345", "3", "4", "5", "678"]);
  });
});

test("--max-failures stops every script that is under way, each with its '@finally", async () => {
  const cwd = tempFolder({
    ...numberedScripts(5, () => `'@finally last\n${meet(6)}PAU.600\n:last\nFIL.Append|log|x`),
    "z.mrl": `${meet(6)}END.1`,
  });
  const { report } = await runIn(cwd, [...ONE_THREAD, "--max-failures", "1"]);
  expect([report.run.counts, readText(cwd, "log")]).toMatchObject([{ failed: 1, "not-run": 5 }, "xxxxx"]);
});

describe("on an agent", () => {
  requireTools("redis-server");

  test("one worker takes as many scripts as --concurrency says", async () => {
    const redis = await startRedis();
    await startAgent(redis.url, ["--workers", "1", "--concurrency", "6"]);
    const [cwd, out] = [tempFolder(numberedScripts(6, () => meet(6, "?out"))), tempFolder()];
    const { report } = await runIn(cwd, [".", "--queue", redis.url, "--folder", `out=${out}`]);
    expect(report.run.counts.passed).toBe(6);
  });
});

describe("the advice to use the flag", () => {
  test("ends a run that mostly waited, unless the flag was given", async () => {
    const files = numberedScripts(3, () => "PAU.1.5");
    const [without, given] = await Promise.all([
      runIn(tempFolder(files), [".", "--workers", "1"]),
      runIn(tempFolder(files), [".", "--workers", "1", "--concurrency", "1"]),
    ]);
    expect(without.stderr).toMatch(/spent \d+% of their time waiting.* --concurrency 3\./);
    expect(given.stderr).not.toContain("--concurrency");
  });

  test.each([
    ["waited", 100, 60_000, 59_000, 0, true],
    ["calculated", 100, 60_000, 20_000, 0, false],
    ["waited for busy programs", 100, 60_000, 59_000, 50_000, false],
    ["was short", 100, 3000, 3000, 0, false],
    ["had a script for each worker", 2, 60_000, 59_000, 0, false],
  ])("for a run that %s", (_, scripts, runningMs, waitedMs, programsMs, isGiven) => {
    const tally = new WaitingTally(2);
    tally.add(scripts, { active: runningMs - waitedMs, idle: waitedMs }, false);
    expect(tally.advice(programsMs) !== undefined).toBe(isGiven);
  });
});
