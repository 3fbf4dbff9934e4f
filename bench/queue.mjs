// Measures `mrl run --queue` with a real Redis and real agents, all on this machine.
// Usage: npm run build && node bench/queue.mjs
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PLAIN_ENVIRONMENT, PROJECT } from "./measure.mjs";

const MRL = path.join(PROJECT, "dist/mrl.js");
const WAITING = { scripts: 80, seconds: 0.5 };
const QUICK_SCRIPTS = 10_000;
const WITH_CAPTURES = { scripts: 1000, bytes: 200_000 };
const LEAST_SPEED_UP = 3.5;
const LONGEST_PICK_UP_SECONDS = 30;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-bench-"));
const children = [];
/** Makes the coordinator write down the processor time of all its threads. */
const CPU_PROBE = `data:text/javascript,import fs from "node:fs";
  process.on("exit", () => fs.writeFileSync("cpu.json", JSON.stringify(process.cpuUsage())))`;

function start(program, args) {
  const child = spawn(program, args, { cwd: folder, env: { ...PLAIN_ENVIRONMENT, TMPDIR: folder } });
  children.push(child);
  let said = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (said += text));
  const exited = once(child, "close");
  async function untilSaid(text) {
    while (!said.includes(text)) {
      if (child.exitCode !== null) throw new Error(`${program} ended: ${said}`);
      await Promise.race([sleep(10), exited]);
    }
  }
  return { child, exited, untilSaid, said: () => said };
}

async function startRedis() {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  const args = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--appendonly", "yes"];
  await start("redis-server", args).untilSaid("Ready to accept");
  return `redis://127.0.0.1:${port}`;
}

async function withAgents(url, count, workers, work) {
  const args = [MRL, "agent", "--queue", url, "--no-desktop", "--workers", String(workers)];
  const agents = Array.from({ length: count }, () => start(process.execPath, args));
  await Promise.all(agents.map((agent) => agent.untilSaid("is ready")));
  const result = await work(agents);
  for (const { child } of agents) child.kill();
  await Promise.all(agents.map(({ exited }) => exited));
  return result;
}

function writeSuite(name, count, source) {
  fs.mkdirSync(path.join(folder, name));
  for (let index = 0; index < count; index++)
    fs.writeFileSync(path.join(folder, name, `${index}.mrl`), source(index));
}

/** From the start of the command to its exit. */
async function timeRun(url, suite, ...more) {
  const startedAt = performance.now();
  const args = ["run", suite, "--queue", url, "--no-html", ...more];
  const run = start(process.execPath, ["--import", CPU_PROBE, MRL, ...args]);
  const [code] = await run.exited;
  if (code !== 0) throw new Error(`the run failed: ${run.said()}`);
  const { user, system } = JSON.parse(fs.readFileSync(path.join(folder, "cpu.json"), "utf8"));
  return { seconds: (performance.now() - startedAt) / 1000, cpuSeconds: (user + system) / 1e6 };
}

async function measureSpeedUp(url) {
  const { scripts, seconds } = WAITING;
  writeSuite("waiting", scripts, () => `PAU.${seconds}`);
  const one = await withAgents(url, 1, 1, () => timeRun(url, "waiting"));
  const four = await withAgents(url, 4, 1, () => timeRun(url, "waiting"));
  const speedUp = one.seconds / four.seconds;
  console.log(
    `${scripts} scripts that wait ${seconds} s: one agent ${one.seconds.toFixed(1)} s, ` +
      `four agents ${four.seconds.toFixed(1)} s, ${speedUp.toFixed(2)} times as fast`,
  );
  return speedUp >= LEAST_SPEED_UP;
}

async function measureRate(url, suite, scripts, description) {
  const { seconds, cpuSeconds } = await withAgents(url, 1, 4, () => timeRun(url, suite));
  console.log(
    `${scripts} ${description}: ${seconds.toFixed(1)} s, ${Math.round(scripts / seconds)} results a second; ` +
      `the coordinator used ${((1000 * cpuSeconds) / scripts).toFixed(2)} ms of processor time a result`,
  );
}

async function measurePickUp(url) {
  const marks = fs.mkdtempSync(path.join(folder, "marks-"));
  writeSuite("killed", 1, () => "NEF.?marks/began\nFIL.Write|?marks/began|x\nPAU.200\nEIF.");
  return withAgents(url, 1, 1, async ([victim]) => {
    const run = timeRun(url, "killed", "--folder", `marks=${marks}`);
    while (fs.readdirSync(marks).length === 0) await Promise.race([sleep(10), run]);
    return withAgents(url, 1, 1, async () => {
      victim.child.kill("SIGKILL");
      const killedAt = performance.now();
      await run;
      const seconds = (performance.now() - killedAt) / 1000;
      console.log(`A killed agent's script has passed on another after ${seconds.toFixed(1)} s`);
      return seconds <= LONGEST_PICK_UP_SECONDS;
    });
  });
}

try {
  const load = os.loadavg()[0].toFixed(1);
  console.log(
    `${os.availableParallelism()} cores (${os.cpus()[0].model}), Node ${process.version}, load ${load}`,
  );
  const url = await startRedis();
  const isFastEnough = await measureSpeedUp(url);

  writeSuite("quick", QUICK_SCRIPTS, (index) => `PRT.script ${index}`);
  await measureRate(url, "quick", QUICK_SCRIPTS, "one-line scripts");
  // Each capture differs, so that the store must keep them all.
  const { scripts, bytes } = WITH_CAPTURES;
  const attach = (index) => `COP.capture|?temp/c\nFIL.Append|?temp/c|${index}\nTST.Attach|?temp/c`;
  writeSuite("captures", scripts, attach);
  fs.writeFileSync(path.join(folder, "captures/capture"), "x".repeat(bytes));
  await measureRate(url, "captures", scripts, `scripts that attach ${bytes / 1000} kB`);

  const isPickedUp = await measurePickUp(url);
  if (!isFastEnough || !isPickedUp) process.exitCode = 1;
} finally {
  await Promise.all(children.map((child) => child.kill("SIGKILL") && once(child, "close")));
  fs.rmSync(folder, { recursive: true, force: true });
}
