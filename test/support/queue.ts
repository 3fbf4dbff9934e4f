import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { Redis } from "ioredis";
import { expect, onTestFinished } from "vitest";
import { startMrl } from "./cli.js";
import { tempFolder } from "./folder.js";
import { PATIENT } from "./suite.js";

/** A loopback port that was open a moment ago, and is closed now. */
export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A redis-server for this test. `settings` may be a function of its port. */
export async function startRedis(settings = []) {
  const [port, folder] = [await freePort(), tempFolder()];
  const own = typeof settings === "function" ? settings(port) : settings;
  let child: ChildProcess;
  const server = {
    port,
    url: `redis://127.0.0.1:${port}`,
    start() {
      const common = ["--bind", "127.0.0.1", "--port", `${port}`, "--dir", folder, "--save", ""];
      child = spawn("redis-server", [...common, ...own]);
      let log = "";
      return new Promise((resolve, reject) => {
        child.on("exit", () => reject(new Error(`redis-server ended: ${log}`)));
        child.stdout.on("data", (text) => {
          log += text;
          if (log.includes("Ready to accept connections")) resolve();
        });
      });
    },
    async stop(signal = "SIGTERM") {
      if (child.kill(signal)) await once(child, "exit");
    },
    async call(command, ...args) {
      const client = new Redis({ host: "127.0.0.1", port });
      return client.call(command, ...args).finally(() => client.disconnect());
    },
    keys: () => server.call("KEYS", "*"),
  };
  onTestFinished(() => server.stop("SIGKILL"));
  await server.start();
  return server;
}

/** A way to `port` that can go dead without a word, like a pulled cable. */
export async function startCable(port) {
  const sockets = [];
  let isPulled = false;
  const server = net.createServer((near) => {
    sockets.push(near.on("error", () => {}));
    if (isPulled) return;
    const far = net.connect(port, "127.0.0.1").on("error", () => {});
    sockets.push(far);
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const destroyAll = () => {
    for (const socket of sockets.splice(0)) socket.destroy();
  };
  onTestFinished(() => {
    destroyAll();
    server.close();
  });
  return {
    url: `redis://127.0.0.1:${server.address().port}`,
    pull() {
      isPulled = true;
      for (const socket of sockets) socket.unpipe();
    },
    plugIn() {
      isPulled = false;
      destroyAll();
    },
  };
}

/** Fails at once if the process ends without having said it. */
export async function untilSaid({ output, done }, text) {
  let hasEnded = false;
  void done.then(() => (hasEnded = true));
  await expect.poll(() => hasEnded || output.stderr.includes(text), PATIENT).toBe(true);
  expect(output.stderr).toContain(text);
}

/** A real agent with one worker, no display and no checkout. `temp` is its folder for temporary files. */
export async function startAgent(url, args = [], { env, ...options } = {}) {
  const temp = env?.TMPDIR ?? tempFolder();
  const agent = startMrl(temp, ["agent", "--workers", "1", ...args], {
    ...options,
    env: { MRL_QUEUE_URL: url, TMPDIR: temp, DISPLAY: "", ...env },
  });
  await untilSaid(agent, "is ready");
  return { ...agent, temp };
}

export const startRun = (cwd, url, args, options) =>
  startMrl(cwd, ["run", "--queue", url, "--no-html", ...args], options);
