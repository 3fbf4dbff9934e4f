import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { PROJECT, startMrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { filesHolding } from "../support/leaks.js";
import { needsUnix } from "../support/platform.js";
import { startAgent, startRedis, untilSaid } from "../support/queue.js";
import { requireTools } from "../support/tools.js";

// Extra certificates would triple the start-up time of each row's program.
const env = { SHOP_TOKEN: "tok-93b1f07c55e2", NODE_EXTRA_CA_CERTS: undefined };
const LEAK = /93b1f07c55e2/;
const REPORTS = ["json", "junit", "markdown", "csv"].flatMap((format) => [`--${format}`, `out.${format}`]);

function startExample(args, options, extraRow = "") {
  const cwd = tempFolder();
  fs.cpSync(path.join(PROJECT, "examples/server"), path.join(cwd, "suite"), { recursive: true });
  fs.appendFileSync(path.join(cwd, "suite/prices.csv"), extraRow);
  const flags = ["--secret", "SHOP_TOKEN", "--trace", "failed", "-v", ...REPORTS, ...args];
  return { cwd, ...startMrl(cwd, ["run", "suite", ...flags], options) };
}

/** Checks that each server was up until its tear-down and is gone now, and gives the report. */
async function reportWithServersStopped(cwd, count) {
  const report = JSON.parse(readText(cwd, "out.json"));
  const setups = report.scripts.filter(({ setup }) => setup);
  expect(setups).toMatchObject(Array(count).fill({ status: "passed", attempts: 1 }));
  for (const { output } of setups) {
    expect(output[1]).toBe("the service stayed up");
    const socket = net.connect(Number(/127\.0\.0\.1:(\d+)/.exec(output[0])[1]), "127.0.0.1");
    await expect(once(socket, "connect").finally(() => socket.destroy())).rejects.toThrow("ECONNREFUSED");
  }
  return report;
}

test("the example stops its server at Ctrl+C", async () => {
  needsUnix("signals");
  const run = startExample(["--workers", "1"], { env, detached: true });
  await untilSaid(run, "prices.mrl [");
  // As a terminal does it: to the whole process group.
  process.kill(-run.child.pid, "SIGINT");
  expect((await run.done).code).toBe(130);
  const { run: stored } = await reportWithServersStopped(run.cwd, 1);
  expect([stored.counts["not-run"] > 0, stored.counts.failed + stored.counts.error]).toEqual([true, 0]);
});

describe("on two agents", () => {
  requireTools("redis-server");

  test("the example has a server on each, and a failing row shows the secret nowhere", {
    timeout: 300_000,
  }, async () => {
    const redis = await startRedis();
    // All that Redis is told, also what it has forgotten by the end.
    let commands = "";
    const monitor = net.connect(redis.port, "127.0.0.1").on("data", (bytes) => (commands += bytes));
    onTestFinished(() => void monitor.destroy());
    monitor.on("error", () => {}).write("MONITOR\r\n");
    const agents = await Promise.all(
      ["A", "B"].map((name) => startAgent(redis.url, ["--name", name], { env })),
    );

    // The service repeats the token in its answer to an unknown item.
    const { cwd, done } = startExample(["--queue", redis.url], { env }, "unknown,desk,1,0\n");
    const { code, stdout, stderr } = await done;
    const { run } = await reportWithServersStopped(cwd, 2);
    expect([code, run.counts.passed, run.counts.error]).toEqual([1, 52, 1]);
    expect([stdout, commands]).toEqual(Array(2).fill(expect.stringContaining("Bearer ***")));
    expect([stdout, stderr, commands, ...agents.map(({ output }) => output.stderr)].join()).not.toMatch(LEAK);
    expect(filesHolding(cwd, /Bearer \*\*\*/)).toContain(path.join(".mrl", "results.db"));
    expect(filesHolding(cwd, LEAK)).toEqual([]);
  });
});
