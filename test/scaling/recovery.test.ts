import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { startAgent, startCable, startRedis, startRun, untilSaid } from "../support/queue.js";
import { artifactsIn, attemptsIn, statusesIn } from "../support/stored-run.js";
import { numberedScripts, PATIENT, query } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

requireTools("redis-server");

/** Attaches a file, and then writes its agent's mark into the log until the file `go` appears. */
const HELD = `TST.Attach|data.txt
FIL.Read|?own/mark|$$MARK
:again
FIL.Append|?out/log|$$MARK
PAU.0.02
NEF.?out/go
JMP.again
EIF.`;

async function setUp(files, redisSettings) {
  const out = tempFolder({ log: "" });
  const folder = tempFolder({ "data.txt": "data", ...files });
  const redis = await startRedis(redisSettings);
  return {
    folder,
    redis,
    agent: (mark, url = redis.url, { args = [], env } = {}) =>
      startAgent(url, ["--name", mark, "--folder", `own=${tempFolder({ mark })}`, ...args], { env }),
    run: (...args) => startRun(folder, redis.url, [".", "--folder", `out=${out}`, ...args]),
    log: () => readText(out, "log"),
    untilLogged: (mark) => expect.poll(() => readText(out, "log"), PATIENT).toContain(mark),
    running: () =>
      query(folder, "SELECT attempts FROM activity").flatMap(({ attempts }) => JSON.parse(attempts)),
    release: () => writeFiles(out, { go: "" }),
  };
}

async function expectEachOnce({ folder, redis }, run, artifacts = 1) {
  expect((await run.done).code).toBe(0);
  const scripts = fs.readdirSync(folder).filter((name) => /.\.mrl$/.test(name));
  expect(attemptsIn(folder).map((row) => [row.path, row.number, row.status])).toEqual(
    scripts.sort().map((name) => [name, 1, "passed"]),
  );
  expect(artifactsIn(folder)).toHaveLength(artifacts);
  await expect.poll(redis.keys, PATIENT).toEqual(["mrl:agents"]);
}

test("the scripts of an agent that is killed, and of one that is cut off, go to another", async () => {
  const suite = await setUp({
    "a.mrl": `'@lock mail\n${HELD}`,
    "b.mrl": `'@lock db\n${HELD}`,
    ...numberedScripts(10, () => ""),
  });
  const cable = await startCable(suite.redis.port);
  const cutOff = await suite.agent("C", cable.url);
  const run = suite.run("--queue-wait", "100");
  await suite.untilLogged("C");
  const killed = await suite.agent("K");
  await suite.untilLogged("K");
  cable.pull();
  killed.child.kill("SIGKILL");
  await killed.done;
  await suite.agent("S", undefined, { args: ["--workers", "2"], env: { TMPDIR: killed.temp } });
  await suite.untilLogged("S");
  await untilSaid(cutOff, "Left the run");
  suite.release();
  await expectEachOnce(suite, run, 2);
  expect(suite.log()).not.toMatch(/S.*C/);
  expect(fs.readdirSync(killed.temp).filter((name) => name.includes(`-${killed.child.pid}-`))).toEqual([]);
  cable.plugIn();
  await untilSaid(cutOff, "is back");
  await expect.poll(suite.redis.keys, PATIENT).toEqual(["mrl:agents"]);
});

test("an agent that is cut off ends a script with a '@lock in its '@finally, before it starts elsewhere", async () => {
  const slowFinally = `NEF.?out/go\nFIL.Append|?out/log|(\nPAU.9\nFIL.Append|?out/log|)\nEIF.`;
  const suite = await setUp({ "a.mrl": `'@lock db\n'@finally last\n${HELD}\nENR.\n:last\n${slowFinally}` });
  const cable = await startCable(suite.redis.port);
  const cutOff = await suite.agent("C", cable.url);
  const run = suite.run("--queue-wait", "100");
  await suite.untilLogged("C");
  await suite.agent("S");
  cable.pull();
  await suite.untilLogged("S");
  await untilSaid(cutOff, "Left the run");
  suite.release();
  await expectEachOnce(suite, run);
  expect(suite.log()).toMatch(/^C+\(S+$/);
});

test("a tear-down that is lost with its agent is an error", async () => {
  const suite = await setUp({ "_db.mrl": "PRT.up", "a.mrl": `'@setup _db.mrl\n${HELD}` });
  const killed = await suite.agent("K");
  const run = suite.run("--queue-wait", "100");
  await suite.untilLogged("K");
  await suite.agent("S");
  killed.child.kill("SIGKILL");
  await killed.done;
  suite.release();
  const { code, stderr } = await run.done;
  expect([code, stderr.match(/The agent .* was lost .*/g)]).toEqual([
    1,
    ["The agent K was lost before it reported the tear-down of _db.mrl."],
  ]);
});

test("an agent that is told to stop hands its script back, which costs no retry", async () => {
  needsUnix("signals");
  const suite = await setUp({ "a.mrl": HELD });
  const leaving = await suite.agent("L");
  const run = suite.run();
  await suite.untilLogged("L");
  leaving.child.kill("SIGTERM");
  expect((await leaving.done).code).toBe(143);
  const active = (await suite.redis.keys()).filter((key) => /:(active|lock)$/.test(key));
  expect([active, fs.readdirSync(leaving.temp)]).toEqual([[], []]);
  suite.release();
  await suite.agent("S");
  await expectEachOnce(suite, run);
});

test.each([
  ["with persistence", ["--appendonly", "yes"]],
  ["that has lost everything", []],
])("a run survives a restart of Redis %s", async (_, settings) => {
  const suite = await setUp({ "a.mrl": HELD, ...numberedScripts(20, () => "") }, settings);
  await suite.agent("A");
  const run = suite.run();
  await suite.untilLogged("A");
  await suite.redis.stop("SIGKILL");
  suite.release();
  await suite.redis.start();
  await expectEachOnce(suite, run);
  expect(run.output.stderr.includes("Redis has lost track of this run")).toBe(settings.length === 0);
});

test("a Redis that goes back to an old snapshot does not bring finished scripts back", async () => {
  needsUnix("signals");
  const suite = await setUp({ "a.mrl": HELD, "b.mrl": "FIL.Append|?out/log|b", "c.mrl": "PAU.600" });
  await suite.agent("A");
  const run = suite.run();
  await suite.untilLogged("A");
  await suite.redis.call("SAVE");
  suite.release();
  await expect.poll(() => statusesIn(suite.folder)["b.mrl"], PATIENT).toBe("passed");
  await suite.redis.stop("SIGKILL");
  await suite.redis.start();
  await untilSaid(run, "Redis has lost track of this run");
  run.child.kill("SIGTERM");
  expect((await run.done).code).toBe(143);
  expect(attemptsIn(suite.folder).map((row) => row.path)).toEqual(["a.mrl", "b.mrl"]);
});

test("a killed coordinator is resumed, but not while a lost agent may hold its '@lock", async () => {
  needsUnix("signals");
  const suite = await setUp({ "a.mrl": "FIL.Append|?out/log|a", "b.mrl": `'@lock db\n${HELD}` });
  const frozen = await suite.agent("O", undefined, { args: ["--workers", "2"] });
  const killed = suite.run();
  await suite.untilLogged("O");
  await expect.poll(() => statusesIn(suite.folder)["a.mrl"], PATIENT).toBe("passed");
  killed.child.kill("SIGKILL");
  await Promise.all([killed.done, suite.agent("N")]);
  frozen.child.kill("SIGSTOP");
  // Spares the test the rest of the dead coordinator's lease.
  await suite.redis.call("DEL", "mrl:runs");
  const resumed = suite.run("--resume");
  await untilSaid(resumed, "Waiting for the agent O to let go of an earlier run's '@lock");
  expect(suite.log()).not.toContain("N");
  frozen.child.kill("SIGCONT");
  await untilSaid(frozen, "Left the run");
  suite.release();
  await expectEachOnce(suite, resumed);
  expect(suite.log().match(/a/g)).toHaveLength(1);
});

test.each(["O", "N"])(
  "a coordinator that is killed with a set-up open on O is resumed on %s",
  async (next) => {
    needsUnix("signals");
    const suite = await setUp({
      "_db.mrl": "'@finally down\nFIL.Append|?out/log|<\n:down\nFIL.Append|?out/log|>",
      "a.mrl": `'@setup _db.mrl\n${HELD}`,
    });
    const first = await suite.agent("O");
    const killed = suite.run();
    await suite.untilLogged("O");
    await expect.poll(suite.running, PATIENT).toContainEqual(expect.objectContaining({ path: "_db.mrl" }));
    killed.child.kill("SIGKILL");
    await killed.done;
    // Spares the test the rest of the dead coordinator's lease.
    await suite.redis.call("DEL", "mrl:runs");
    await untilSaid(first, "Left the run");
    if (next === "N") {
      first.child.kill("SIGTERM");
      await Promise.all([first.done, suite.agent("N")]);
    }
    suite.release();
    const { code, stdout } = await suite.run("--resume").done;
    expect([code, stdout]).toEqual([1, expect.stringContaining("whether it was torn down is unknown")]);
    expect(suite.log().replace(/O+/g, "O")).toBe(`<O><${next}>`);
    expect(
      attemptsIn(suite.folder)
        .map((row) => `${row.path} ${row.status} ${row.machine}`)
        .sort(),
    ).toEqual(["_db.mrl error O", `_db.mrl passed ${next}`, `a.mrl passed ${next}`]);
  },
);

test("a script's result is not stored without the set-up that its agent has open", async () => {
  const suite = await setUp({
    "_db.mrl": "PRT.open",
    "a.mrl": "'@setup _db.mrl\nPRT.a",
    "b.mrl": `'@setup _db.mrl\nFOR.Retry|600\nFIL.Size|?out/go\nNEX.`,
  });
  // The key in which agents tell their activity, the only one that ends in y, cannot be read.
  await suite.redis.call("ACL", "SETUSER", "default", "-hgetall", "(+hgetall ~*[^y])");
  await suite.agent("O");
  const run = suite.run();
  await expect.poll(suite.running, PATIENT).toContainEqual(expect.objectContaining({ path: "_db.mrl" }));
  suite.release();
  expect((await run.done).code).toBe(0);
  expect(suite.running()).toEqual([]);
});

test("a script that has lost too many agents gets an error", async () => {
  const suite = await setUp({ "a.mrl": HELD });
  const killed = await suite.agent("K");
  const run = suite.run();
  await suite.untilLogged("K");
  killed.child.kill("SIGKILL");
  await killed.done;
  // As if its lock had run out for the fourth time.
  const lock = (await suite.redis.keys()).find((key) => key.endsWith(":lock"));
  await suite.redis.call("HSET", lock.replace(/:lock$/, ""), "stc", 3);
  await suite.redis.call("DEL", lock);
  await suite.agent("S");
  const { code, stdout } = await run.done;
  expect([code, stdout]).toEqual([1, expect.stringContaining("an agent died or lost its connection")]);
});

test("a Redis that is full for a while, before the run and during it, costs nothing", async () => {
  const suite = await setUp({ "a.mrl": HELD, ...numberedScripts(140, () => "") });
  const limit = (bytes) => suite.redis.call("CONFIG", "SET", "maxmemory", bytes);
  await limit(1);
  const agent = await suite.agent("A");
  const run = suite.run();
  await untilSaid(run, "is full (maxmemory)");
  await limit(0);
  await suite.untilLogged("A");
  await limit(1);
  suite.release();
  const refusals = async () =>
    /errorstat_OOM:count=(\d+)/.exec(await suite.redis.call("INFO", "errorstats"))?.[1];
  await suite.redis.call("CONFIG", "RESETSTAT");
  await expect.poll(async () => Number(await refusals()), PATIENT).toBeGreaterThan(25);
  await limit(0);
  await expectEachOnce(suite, run);
  expect(agent.output.stderr.match(/Joined a run/g)).toHaveLength(1);
});

test("an agent whose clock steps back goes on renewing its locks", async () => {
  needsUnix("signals");
  const preload = tempFolder({
    "step.cjs": `const { now } = Date; let step = 0; Date.now = () => now() - step; process.on("SIGUSR2", () => { step = 6e4; });`,
  });
  const suite = await setUp({ "a.mrl": `'@lock db\n${HELD}` });
  const agent = await suite.agent("A", undefined, { env: { NODE_OPTIONS: `--require ${preload}/step.cjs` } });
  const run = suite.run();
  await suite.untilLogged("A");
  agent.child.kill("SIGUSR2");
  const lock = (await suite.redis.keys()).find((key) => key.endsWith(":lock"));
  // Twice, as the first renewal might have been under way.
  for (const _ of [1, 2]) {
    await suite.redis.call("PEXPIRE", lock, 9000);
    await expect.poll(() => suite.redis.call("PTTL", lock), PATIENT).toBeGreaterThan(9000);
  }
  suite.release();
  await expectEachOnce(suite, run);
  expect(agent.output.stderr.match(/Joined a run/g)).toHaveLength(1);
});

test("a Redis that stays away stops the run, with its results and its report", async () => {
  needsUnix("signals");
  const suite = await setUp({ "a.mrl": "", "b.mrl": HELD });
  const agent = await suite.agent("A");
  const run = suite.run("--queue-wait", "0.5", "--json", "out.json");
  await suite.untilLogged("A");
  await expect.poll(() => statusesIn(suite.folder)["a.mrl"], PATIENT).toBe("passed");
  await suite.redis.stop();
  const { code, stdout } = await run.done;
  expect([code, stdout]).toEqual([1, expect.stringContaining(`Redis at ${suite.redis.url} does not answer`)]);
  const report = JSON.parse(fs.readFileSync(path.join(suite.folder, "out.json"), "utf8"));
  expect(report.run.counts).toMatchObject({ passed: 1, "not-run": 1 });
  agent.child.kill("SIGTERM");
  expect((await agent.done).code).toBe(143);
});

test("an agent whose set-up fails leaves those scripts to another, which shows what it runs", async () => {
  const suite = await setUp({
    "_db.mrl": "FIL.Read|?own/mark|$$MARK\nTST.Equal|$$MARK|G",
    "held.mrl": `'@setup _db.mrl\nPRT.so far\n${HELD}`,
    ...numberedScripts(20, () => "'@setup _db.mrl\nPAU.0.05"),
  });
  await Promise.all([suite.agent("B"), suite.agent("G")]);
  const run = suite.run();
  await suite.untilLogged("G");
  await expect
    .poll(suite.running, PATIENT)
    .toContainEqual(
      expect.objectContaining({ path: "held.mrl", machine: "G", worker: 1, output: "so far\n" }),
    );
  await untilSaid(run, "_db.mrl [set-up, B]");
  suite.release();
  expect((await run.done).stdout).toMatch(/FAILED {2}22 passed, 1 failed/);
  await expect.poll(suite.redis.keys, PATIENT).toEqual(["mrl:agents"]);
});

test("the scripts of a set-up that fails on every agent get their error", async () => {
  const suite = await setUp({ "_db.mrl": "END.1", ...numberedScripts(10, () => "'@setup _db.mrl") });
  await Promise.all([suite.agent("A"), suite.agent("B")]);
  expect((await suite.run().done).stdout).toMatch(/FAILED {2}2 failed, 10 error/);
});
