import { randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { startAgent, startRedis, startRun, untilSaid } from "../support/queue.js";
import { artifactsIn, attemptsIn, statusesIn } from "../support/stored-run.js";
import { numberedScripts, PATIENT, runIn } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

requireTools("redis-server");

test("an agent with no checkout gives the results of a local run, and nothing stays behind", async () => {
  needsUnix("signals");
  const capture = randomBytes(700_000);
  const files = {
    "suite/lib/_greet.mrl": "PRT.hello $$WHO\nTST.Equal|$$WHO|$$WANTED",
    "suite/tests/pass.mrl": "'@tag smoke\n$$WANTED=you\n#INC:..\\lib\\_greet.mrl",
    "suite/tests/fail.mrl": "$$WANTED=me\n#INC:..\\lib\\_greet.mrl",
    "suite/data.mrl": "FIL.Read|?in\\a.txt|$$A\nPRT.$$A $$UNSET\nTST.Attach|in/c.bin\nTST.Attach|in/empty",
    "suite/missing.mrl": "FIL.Read|in/none.txt|$$A",
    "suite/typo.mrl": "PRTT.x",
    "suite/slow.mrl": "'@timeout 0.1\nPAU.600",
    "suite/loud.mrl": "FOR.$$I|1|3000\nPRT.line $$I$nul$\nNEX.",
    "suite/window.mrl": "STW.t|Nothing",
    "suite/flaky.mrl": "IEF.mark\nENR.\nEIF.\nFIL.Write|mark|x\nTST.Attach|mark\nTST.Fail|first time",
    "suite/in/a.txt": "grüße",
    "suite/in/c.bin": capture,
    "suite/in/empty": "",
  };
  const folder = tempFolder(files);
  const redis = await startRedis();
  const agent = await startAgent(redis.url, ["--name", "far"]);
  const args = ["suite", "--var", "WHO=you", "--folder", "in=suite/in", "--retries", "1", "--no-desktop"];
  const remote = await runIn(folder, [...args, "--queue", redis.url]);
  expect(await redis.keys()).toEqual(["mrl:agents"]);
  expect(artifactsIn(folder)[0].data.equals(capture)).toBe(true);
  expect(new Set(attemptsIn(folder).map(({ machine }) => machine))).toEqual(new Set(["far"]));

  const local = await runIn(folder, args);
  const lasting = ({ report }) =>
    JSON.parse(JSON.stringify(report.scripts), (key, value) =>
      ["startedAt", "durationMs", "machine", "worker"].includes(key) ? undefined : value,
    );
  expect(lasting(remote)).toEqual(lasting(local));
  expect(remote.code).toBe(1);
  expect(remote.report.run.counts).toMatchObject({ passed: 3, flaky: 1, failed: 1, error: 2, timeout: 1 });

  agent.child.kill("SIGTERM");
  expect((await agent.done).code).toBe(143);
  expect([await redis.keys(), fs.readdirSync(agent.temp)]).toEqual([[], []]);
});

test("each run gets a fresh copy of the suite, from a bundle that travels once", async () => {
  const size = 2_000_000;
  const folder = tempFolder({
    "large.bin": randomBytes(size),
    "data.txt": "old",
    "tests/a.mrl": "'@tag one\nFIL.Read|../data.txt|$$A\nPRT.$$A\nFIL.Write|../data.txt|spoilt\nEND.1",
    "b.mrl": "",
  });
  const redis = await startRedis();
  await startAgent(redis.url);
  const run = async (...args) => {
    await redis.call("CONFIG", "RESETSTAT");
    await startRun(folder, redis.url, args).done;
    const bytes = /total_net_output_bytes:(\d+)/.exec(await redis.call("INFO", "stats"))[1];
    return { outputs: attemptsIn(folder).map(({ output }) => output), downloads: Math.floor(bytes / size) };
  };
  expect(await run(".", "--tag", "one")).toEqual({ outputs: ["old\n"], downloads: 1 });
  expect(await run("--rerun-failed")).toEqual({ outputs: ["old\n"], downloads: 0 });
  expect(readText(folder, "data.txt")).toBe("old");
  writeFiles(folder, { "data.txt": "new" });
  expect(await run("--rerun-failed")).toEqual({ outputs: ["new\n"], downloads: 1 });
});

test("agents work side by side, under names of their own and on one clock", async () => {
  // Each script waits for the other, so they must run at once.
  const meet = (own, other) => `FIL.Write|?out/${own}|x\n:wait\nNEF.?out/${other}\nPAU.0.01\nJMP.wait\nEIF.`;
  const folder = tempFolder({ "a.mrl": meet("a", "b"), "b.mrl": meet("b", "a") });
  const clock = tempFolder({
    "ahead.cjs":
      'Object.defineProperty(performance, "timeOrigin", { value: performance.timeOrigin + 36e5 });',
  });
  const redis = await startRedis();
  const env = { NODE_OPTIONS: `--require ${path.join(clock, "ahead.cjs")}` };
  await Promise.all([startAgent(redis.url), startAgent(redis.url, [], { env })]);
  const before = Date.now();
  const { code } = await startRun(folder, redis.url, [".", "--folder", `out=${tempFolder()}`]).done;
  expect(code).toBe(0);
  const attempts = attemptsIn(folder);
  expect(attempts.map(({ machine }) => machine).sort()).toEqual([os.hostname(), `${os.hostname()} (2)`]);
  for (const { started_at } of attempts) expect(Math.abs(started_at - before)).toBeLessThan(18e5);
});

test("'@lock holds across agents, and across two runs, which take turns", async () => {
  const script = () =>
    "'@lock db\nIEF.?out/busy\nTST.Fail|two at once\nEIF.\nFIL.Write|?out/busy|x\nPAU.0.05\nFIL.Delete|?out/busy";
  const folders = [tempFolder(numberedScripts(8, script)), tempFolder(numberedScripts(8, script))];
  const redis = await startRedis();
  const runs = folders.map((folder) => startRun(folder, redis.url, [".", "--folder", "out=/only/on/agents"]));
  await Promise.all(runs.map((run) => untilSaid(run, "no agent is connected")));
  const args = ["--workers", "2", "--folder", `out=${tempFolder()}`];
  await Promise.all([startAgent(redis.url, args), startAgent(redis.url, args)]);
  for (const { stdout } of await Promise.all(runs.map(({ done }) => done)))
    expect(stdout).toContain("PASSED  8 passed");
});

test("a stop ends the scripts on the agents, and --resume runs the rest", async () => {
  needsUnix("signals");
  const out = tempFolder();
  const folder = tempFolder({
    "a.mrl": "FIL.Append|?out/log|a\nEND.1",
    "b.mrl": "FIL.Append|?out/log|b\nTST.Attach|a.mrl\nNEF.?out/go\nPAU.600\nEIF.",
    "c.mrl": "FIL.Append|?out/log|c",
  });
  const redis = await startRedis();
  await startAgent(redis.url);
  const first = await startRun(folder, redis.url, [".", "--folder", `out=${out}`, "--max-failures", "1"])
    .done;
  expect([first.code, readText(out, "log")]).toEqual([1, "a"]);

  const second = startRun(folder, redis.url, ["--resume"]);
  await expect.poll(() => readText(out, "log"), PATIENT).toBe("ab");
  second.child.kill("SIGINT");
  expect((await second.done).code).toBe(130);
  expect(statusesIn(folder)).toEqual({ "a.mrl": "failed", "b.mrl": "not-run", "c.mrl": "not-run" });
  expect([await redis.keys(), artifactsIn(folder)]).toEqual([["mrl:agents"], []]);

  writeFiles(out, { go: "" });
  const last = await runIn(folder, ["--resume"]);
  expect(last.statuses).toEqual({ "a.mrl": "failed", "b.mrl": "passed", "c.mrl": "passed" });
  expect([readText(out, "log"), artifactsIn(folder).length]).toEqual(["abbc", 1]);
});

describe("a set-up", () => {
  const SETUP = `'@finally down
FIL.Read|?own/mark|$$MARK
FIL.Append|?out/log|+$$MARK
:wait
NEF.?out/plain
PAU.0.01
JMP.wait
EIF.
TST.Export|$$MARK
ENR.
:down
FIL.Append|?out/log|-$$MARK
TST.Attach|?own/mark
TST.NotEqual|$$MARK|B
ENR.`;

  async function start(files, marks) {
    const [folder, out] = [tempFolder({ "_up.mrl": SETUP, ...files }), tempFolder({ log: "" })];
    const redis = await startRedis();
    const own = (mark) => ["--name", mark, "--folder", `own=${tempFolder({ mark })}`];
    await Promise.all(marks.map((mark) => startAgent(redis.url, own(mark))));
    const run = startRun(folder, redis.url, [".", "--folder", `out=${out}`, "--folder", "own=/on/agents"]);
    const setups = () => attemptsIn(folder).filter((row) => row.path === "_up.mrl");
    return {
      folder,
      out,
      run,
      setups: () =>
        setups()
          .map((row) => `${row.machine} ${row.status}`)
          .sort(),
    };
  }

  test("runs once on each agent that gets a case, and one failed tear-down fails the run", async () => {
    const meet = "FIL.Write|?out/$$MARK|x\n:wait\nNEF.?out/A\nJMP.wait\nEIF.\nNEF.?out/B\nJMP.wait\nEIF.";
    const { folder, out, run, setups } = await start(
      {
        "rows.csv": `n\n${Array.from({ length: 20 }, (_, n) => n).join("\n")}`,
        "a.mrl": `'@setup _up.mrl\n'@cases rows.csv\nFIL.Append|?out/rows|$$n,\nPAU.0.01\n${meet}`,
      },
      ["A", "B"],
    );
    writeFiles(out, { plain: "" });
    expect([(await run.done).code, setups()]).toEqual([1, ["A passed", "B failed"]]);
    expect(readText(out, "log")).toMatch(/^(\+[AB]){2}(-[AB]){2}$/);
    expect([new Set(readText(out, "rows").match(/\d+/g)).size, artifactsIn(folder).length]).toEqual([20, 2]);
  });

  test("takes no worker while it starts, and is torn down at a stop", async () => {
    needsUnix("signals");
    const { out, run, setups } = await start(
      { "a.mrl": "'@setup _up.mrl\nFIL.Append|?out/log|a\nPAU.600", "b.mrl": "FIL.Write|?out/plain|x" },
      ["A"],
    );
    await expect.poll(() => readText(out, "log"), PATIENT).toBe("+Aa");
    run.child.kill("SIGINT");
    expect([(await run.done).code, readText(out, "log"), setups()]).toEqual([130, "+Aa-A", ["A passed"]]);
  });
});

describe("desktop scripts", () => {
  requireTools("Xvfb", "openbox", "dbus-daemon");

  test("go only to an agent with a desktop, and their captures come back", async () => {
    const folder = tempFolder({ "pool.mrl": "", "screen.mrl": "GPC.1,1|$$C\nTST.Fail|look" });
    const redis = await startRedis();
    await startAgent(redis.url, ["--name", "blind"]);
    const first = await startRun(folder, redis.url, [".", "--queue-wait", "0.5"]).done;
    expect([first.code, first.stdout]).toEqual([1, expect.stringContaining("no agent has a desktop")]);
    expect(statusesIn(folder)).toEqual({ "pool.mrl": "passed", "screen.mrl": "not-run" });

    await startAgent(redis.url, ["--name", "seeing", "--desktops", "1"]);
    await startRun(folder, redis.url, ["--resume", "--queue-wait", "60"]).done;
    expect(attemptsIn(folder)[1]).toMatchObject({ status: "failed", machine: "seeing", lane: "desktop" });
    const [{ name, data }] = artifactsIn(folder);
    expect([name, data.toString("latin1", 1, 4)]).toEqual(["failure.png", "PNG"]);
  });
});
