import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runSuite } from "../../src/library/index.js";
import { ALIVE_MS } from "../../src/worker/messages.js";
import { OutputLog } from "../../src/worker/output-log.js";
import { SharedOutput } from "../../src/worker/thread/shared-output.js";
import { startMrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsLinux, needsUnix } from "../support/platform.js";
import { startAgent, startRedis } from "../support/queue.js";
import { artifactsIn, statusesIn } from "../support/stored-run.js";
import { numberedScripts, PATIENT, query, runIn, waitForFile } from "../support/suite.js";
import { requireTools } from "../support/tools.js";

requireTools("sh");

const crash = (signal = "SEGV") => `PRC.Run|$$O|sh|-c|ulimit -c 0; kill -${signal} $PPID; sleep 60`;
const WRITE_PID = "PRC.Run|$$O|sh|-c|echo $PPID >draft; mv draft pid";

function isAlive(pid) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${Number(pid)}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** The bystander is running at the crash. In its second execution it fails, which needs its only retry. */
const BESIDE_A_CRASH = {
  "bystander.mrl": `'@retries 1
TST.Attach|bystander.mrl
FIL.Append|?out/log|(
NEF.?out/first
FIL.Write|?out/first|x
PAU.600
EIF.
PAU.0.1
FIL.Append|?out/log|)
NEF.?out/second
FIL.Write|?out/second|x
END.1
EIF.`,
  "crash.mrl": `'@retries 3
:wait
NEF.?out/first
PAU.0.01
JMP.wait
EIF.
FIL.Append|?out/log|!
PRT.last words
${crash()}`,
  ...numberedScripts(20, () => "FIL.Append|?out/others|x"),
};

async function expectOneError(args) {
  const [cwd, out] = [tempFolder(BESIDE_A_CRASH), tempFolder()];
  const { code, report, scripts, stderr } = await runIn(cwd, [".", "--folder", `out=${out}`, ...args]);
  expect([code, report.run.counts]).toMatchObject([1, { passed: 20, flaky: 1, error: 1, "not-run": 0 }]);
  expect(scripts["crash.mrl"].failure).toMatchObject({
    line: 9,
    message: expect.stringContaining("SIGSEGV"),
  });
  const outputs = query(cwd, "SELECT output FROM attempts WHERE status = 'error'");
  expect(outputs).toEqual([{ output: "last words\n" }]);
  expect([artifactsIn(cwd).length, readText(out, "others").length]).toEqual([2, 20]);
  return { log: readText(out, "log"), stderr };
}

test("a script that crashes the worker process gets an error, and the others keep verdicts and retries", async () => {
  needsUnix("sh and its tools, signals");
  const { log, stderr } = await expectOneError(["--workers", "2"]);
  expect(log).toMatch(/^\(!(\(\)!|!\(\))\(\)$/);
  expect(stderr).toContain("The worker process died (SIGSEGV)");
});

describe("on an agent", () => {
  requireTools("redis-server");

  test("it is the same, and the agent lives on", async () => {
    needsUnix("sh and its tools, signals");
    const redis = await startRedis();
    const agent = await startAgent(redis.url, ["--workers", "2"]);
    await expectOneError(["--queue", redis.url]);
    expect([agent.child.exitCode, agent.output.stderr]).toEqual([null, expect.stringContaining("SIGSEGV")]);
  });
});

test("scripts that ended just before a crash in their batch do not run again", async () => {
  needsUnix("sh and its tools");
  const cwd = tempFolder(numberedScripts(300, (n) => (n === 250 ? crash("KILL") : `FIL.Append|log|${n},`)));
  const { counts, scripts } = await runSuite({ cwd, paths: ["."], workers: 1 });
  expect(counts).toMatchObject({ passed: 299, error: 1 });
  expect(readText(cwd, "log").match(/,/g)).toHaveLength(299);
  expect([...scripts()][250].failure.message).toMatch(/SIGKILL.*out of memory/);
});

test("a worker process that is killed once costs nothing, and its programs and ?temp go first", async () => {
  needsLinux("/proc");
  const cwd = tempFolder({
    "a.mrl": `IEF.temp
PRC.Run|$$O|sh|-c|test ! -e "$(cat temp)" && ! grep -q '^State:.[RS]' /proc/$(cat pid)/status
VAR.$$CODE=$tos$
TST.Equal|$$CODE|0
ENR.
EIF.
VAF.$$T=?temp
FIL.Write|temp|$$T
PRC.Run|$$O|sh|-c|sleep 60 & echo $! >pid; kill -KILL $PPID; wait`,
  });
  expect((await runIn(cwd, ["."])).statuses).toEqual({ "a.mrl": "passed" });
});

describe("a thread that is stuck in a native call", () => {
  requireTools("mkfifo");

  test("goes with the process; its script times out with its output, and the other starts again", async () => {
    needsUnix("mkfifo");
    const cwd = tempFolder({
      "a.mrl": `'@timeout 1\nPRC.Run|$$O|mkfifo|fifo\nPRT.last words\nIEF.STUCK\nEIF.`,
      "b.mrl": "IEF.begun\nENR.\nEIF.\nFIL.Write|begun|x\nPAU.600",
      "stick.cjs": `
        const fs = require("node:fs");
        const { statSync } = fs;
        fs.statSync = (file, ...rest) => (String(file).endsWith("STUCK") ? fs.openSync("fifo") : statSync(file, ...rest));`,
    });
    const env = { NODE_OPTIONS: "--require ./stick.cjs" };
    const { statuses, scripts } = await runIn(cwd, [".", "--workers", "2"], { env });
    expect([statuses, scripts["a.mrl"].failure.line]).toEqual([{ "a.mrl": "timeout", "b.mrl": "passed" }, 4]);
    expect(query(cwd, "SELECT output FROM attempts WHERE status = 'timeout'")).toEqual([
      { output: "last words\n" },
    ]);
  });
});

test("a worker process that cannot start stops the run with its message", async () => {
  const preload = 'if (process.send) { console.error("not today"); process.exit(3); }';
  const cwd = tempFolder({ "a.mrl": "", "preload.cjs": preload });
  const { code, stderr } = await runIn(cwd, ["."], { env: { NODE_OPTIONS: "--require ./preload.cjs" } });
  expect([code, stderr]).toEqual([2, "mrl: the worker process cannot start (exit code 3)\nnot today\n"]);
});

test.each([
  ["SIGKILL to mrl alone ends the worker process", "SIGKILL", 1, null],
  ["Ctrl+C, which reaches both processes, is a clean stop", "SIGINT", -1, 130],
])("%s", async (_, signal, sign, code) => {
  needsLinux("/proc");
  const cwd = tempFolder({ "a.mrl": `${WRITE_PID}\n:busy\nJMP.busy` });
  const { child, done } = startMrl(cwd, ["run", "."], { detached: true });
  await expect.poll(() => fs.existsSync(path.join(cwd, "pid")), PATIENT).toBe(true);
  expect(Number(readText(cwd, "pid"))).not.toBe(child.pid);
  process.kill(sign * child.pid, signal);
  expect(await done).toMatchObject({ code, stderr: expect.not.stringContaining("died") });
  await expect.poll(() => isAlive(readText(cwd, "pid")), PATIENT).toBe(false);
  expect(statusesIn(cwd)).toEqual({ "a.mrl": "not-run" });
});

test.each([
  ["INT", 130],
  ["TERM", 143],
])(
  "a SIG%s that reaches a program just before mrl stops its script, and does not fail it",
  async (name, code) => {
    needsUnix("signals");
    const cwd = tempFolder({
      "a.mrl": "PRC.Check|$$O|sh|signal.sh",
      "signal.sh": `(sleep 0.1; kill -${name} "$(cat pid)") >/dev/null 2>&1 &\nkill -${name} $$`,
    });
    const { child, done } = startMrl(cwd, ["run", "."]);
    fs.writeFileSync(path.join(cwd, "pid"), String(child.pid));
    expect([(await done).code, statusesIn(cwd)]).toEqual([code, { "a.mrl": "not-run" }]);
  },
);

test("SIGKILL to mrl ends the writer of an interim report", async () => {
  needsLinux("/proc");
  const preload = `if (process.argv[2] === "report") {
    const fs = require("node:fs");
    fs.writeFileSync("draft", String(process.pid));
    fs.renameSync("draft", "pid");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100_000);
  }`;
  const cwd = tempFolder({ "a.mrl": "PAU.600", "preload.cjs": preload });
  const { child } = startMrl(cwd, ["run", "."], { env: { NODE_OPTIONS: "--require ./preload.cjs" } });
  await expect.poll(() => fs.existsSync(path.join(cwd, "pid")), PATIENT).toBe(true);
  expect(isAlive(readText(cwd, "pid"))).toBe(true);
  child.kill("SIGKILL");
  await expect.poll(() => isAlive(readText(cwd, "pid")), PATIENT).toBe(false);
});

test("a worker process that stops responding is killed, which counts as a crash", async () => {
  needsUnix("signals");
  // Makes the signs of life, and so the limit, twenty times as quick.
  const preload = `const usual = setInterval;
    globalThis.setInterval = (act, ms) => usual(act, ms === ${ALIVE_MS} ? ms / 20 : ms);`;
  const cwd = tempFolder({ "a.mrl": crash("STOP"), "b.mrl": "PAU.7", "preload.cjs": preload });
  const env = { NODE_OPTIONS: "--require ./preload.cjs" };
  const { statuses, scripts } = await runIn(cwd, [".", "--workers", "1"], { env });
  expect(statuses).toEqual({ "a.mrl": "error", "b.mrl": "passed" });
  expect(scripts["a.mrl"].failure.message).toContain("no response for 120 s");
});

test("a script that copies the database does not cost results at a later kill", async () => {
  const copies = ["", "-wal", "-shm"].map((end) => `COP..mrl/results.db${end}|copy${end}`).join("\n");
  const cwd = tempFolder({ "a.mrl": copies, "b.mrl": waitForFile("go"), "c.mrl": "PAU.600" });
  const { child, output, done } = startMrl(cwd, ["run", ".", "--workers", "1", "--verbose"]);
  await expect.poll(() => output.stdout + output.stderr, PATIENT).toContain("a.mrl");
  // Without the run's locks, a reader takes itself for the last user, and deletes the log as it closes.
  await expect.poll(() => statusesIn(cwd)["a.mrl"], PATIENT).toBe("passed");
  expect(fs.existsSync(path.join(cwd, ".mrl/results.db-wal"))).toBe(true);
  fs.writeFileSync(path.join(cwd, "go"), "");
  await expect.poll(() => statusesIn(cwd)["b.mrl"], PATIENT).toBe("passed");
  child.kill("SIGKILL");
  await done;
  expect(statusesIn(cwd)).toEqual({ "a.mrl": "passed", "b.mrl": "passed", "c.mrl": "not-run" });
});

describe("a private desktop that dies", () => {
  requireTools("Xvfb", "openbox", "dbus-daemon");

  // The X server is the sibling of the worker process that has this desktop's folder in its environment.
  const KILL_SERVER = `for p in /proc/[0-9]*; do
    [ "$(cat $p/comm)" = Xvfb ] && grep -qF "$XAUTHORITY" $p/environ && kill -KILL "\${p#/proc/}"
  done 2>/dev/null; sleep 0.2`;

  test("is restarted, and its script runs again, but only once", async () => {
    const kill = "PRC.Run|$$O|sh|kill-server.sh";
    const cwd = tempFolder({
      "always.mrl": `FIL.Append|log|a\n${kill}\nGPC.1,1|$$C`,
      "later.mrl": "GPC.1,1|$$C",
      "once.mrl": `NEF.killed\nFIL.Write|killed|x\n${kill}\nEIF.\nGPC.1,1|$$C`,
      "kill-server.sh": KILL_SERVER,
    });
    const { statuses, stderr } = await runIn(cwd, [".", "--desktops", "1", "--workers", "1"]);
    expect(statuses).toEqual({ "always.mrl": "error", "later.mrl": "passed", "once.mrl": "passed" });
    expect([readText(cwd, "log"), stderr]).toEqual(["aa", expect.stringContaining("It is restarted")]);
  });

  const KILL_ONCE = `NEF.killed\nFIL.Write|killed|x\nFIL.Write|broken|x\nPRC.Run|$$O|sh|kill-server.sh\nEIF.\nGPC.1,1|$$C`;

  /** Once the first script has killed its X server, no other starts until `broken` is removed. */
  function withoutRestart(secondScript = "GPC.1,1|$$C") {
    const cwd = tempFolder({
      "a.mrl": KILL_ONCE,
      "b.mrl": secondScript,
      "kill-server.sh": KILL_SERVER,
    });
    const wrapper = `#!/bin/sh\n[ -e ${cwd}/broken ] && echo no more screens >&2 && exit 1\nPATH=\${PATH#*:} exec Xvfb "$@"`;
    const bin = tempFolder({ Xvfb: wrapper });
    fs.chmodSync(path.join(bin, "Xvfb"), 0o755);
    const env = { PATH: `${bin}:${process.env.PATH}` };
    return { cwd, run: (...args) => runIn(cwd, [".", "--workers", "1", ...args], { env }) };
  }

  test("and cannot be restarted leaves its scripts to the others", async () => {
    const { code, statuses, stderr } = await withoutRestart().run("--desktops", "2");
    expect([code, statuses]).toEqual([0, { "a.mrl": "passed", "b.mrl": "passed" }]);
    expect(stderr).toMatch(/cannot be restarted: .*no more screens.* The others go on/);
  });

  test("and cannot be restarted stops the run if it was the last, and the run can be resumed", async () => {
    // Either script may be the first to reach the desktop.
    const { cwd, run } = withoutRestart(KILL_ONCE);
    const { code, stderr } = await run("--desktops", "1");
    expect([code, stderr]).toEqual([2, expect.stringMatching(/mrl: --desktops: .*no more screens/)]);
    expect(statusesIn(cwd)).toEqual({ "a.mrl": "not-run", "b.mrl": "not-run" });
    fs.rmSync(path.join(cwd, "broken"));
    expect((await run("--resume")).statuses).toEqual({ "a.mrl": "passed", "b.mrl": "passed" });
  });
});

test("the output that outlives a thread is what its log would have held", () => {
  const line = fc.tuple(fc.constantFrom("", "a", "ü€", "🚀x"), fc.constantFrom(1, 9, 20_000, 300_000));
  const shared = new SharedOutput();
  const property = fc.property(fc.array(line, { maxLength: 12 }), (lines) => {
    const log = new OutputLog();
    shared.clear();
    for (const [index, [text, times]] of lines.entries())
      for (const sink of [log, shared]) sink.print(index + text.repeat(times));
    return shared.text() === log.text();
  });
  fc.assert(property, { seed: 16, numRuns: 40 });
});
