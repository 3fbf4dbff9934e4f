// The two real desktops that the tests use. Each is started once for a test file.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll } from "vitest";
import { startWineSession } from "../../../scripts/wine/session.mjs";
import { startPrivateDesktop } from "../../../src/native/private-desktop.js";
import { ProcessTree } from "../../../src/native/process-tree.js";
import { MRL, PROJECT } from "../../support/cli.js";
import { requireTools } from "../../support/tools.js";

const MINGW = "x86_64-w64-mingw32-gcc";

/** A folder that is removed after the last test of the current file or `describe`. */
export function sharedFolder() {
  const shared = { path: "" };
  beforeAll(() => {
    shared.path = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "mrl-test-")));
  });
  afterAll(() => fs.rmSync(shared.path, { recursive: true, force: true }));
  return shared;
}

function collect(start) {
  const chunks = { stdout: [], stderr: [] };
  const { child, done } = start((stream, bytes) => chunks[stream].push(bytes));
  const text = (stream) => Buffer.concat(chunks[stream]).toString();
  const output = {
    get stdout() {
      return text("stdout");
    },
    get stderr() {
      return text("stderr");
    },
  };
  return { child, output, done: done.then((code) => ({ code, ...output })) };
}

/** Windows Node under Wine. `?bin` holds the test program, TestApp_01.exe, and probe.exe. */
export function useWine(options) {
  const available = requireTools("wine", "Xvfb", MINGW, "convert");
  const bin = sharedFolder();
  let session = null;
  beforeAll(async () => {
    if (!available) return;
    const compile = (source, name, ...flags) =>
      execFileSync(MINGW, [path.join(PROJECT, "test/fixtures/win32", source), "-o", name, ...flags], {
        cwd: bin.path,
      });
    compile("test-app.c", "TestApp_01.exe", "-municode", "-mwindows", "-lcomctl32");
    compile("probe.c", "probe.exe");
    session = await startWineSession(options);
  });
  afterAll(() => session?.stop());
  const startMrl = (cwd, args, env) => collect((onOutput) => session.startMrl(args, { cwd, env, onOutput }));
  return {
    available,
    bin,
    env: () => session.env,
    folderFlags: () => ["--folder", `bin=${bin.path}`],
    startMrl,
    mrl: (cwd, args, env) => startMrl(cwd, args, env).done,
    run: (cwd, program, args) => collect((onOutput) => session.start(program, args, { cwd, onOutput })).done,
  };
}

export const LINUX_TOOLS = ["Xvfb", "openbox", "dbus-daemon", "xclip", "gtk3-widget-factory", "convert"];

/** A private X11 desktop, which mrl is given as if it were the user's. */
export function useX11(...programsNeeded) {
  const available = requireTools(...LINUX_TOOLS, ...programsNeeded);
  const programs = new ProcessTree(() => {});
  let desktop = null;
  beforeAll(async () => {
    if (available) desktop = await startPrivateDesktop();
  });
  afterAll(async () => {
    await programs.end();
    await desktop?.stop();
  });
  const env = () => ({ ...desktop.env, NO_COLOR: "1", LC_ALL: "C.UTF-8" });
  async function run(cwd, program, args, additions = {}) {
    const child = await programs.start(program, args, {
      cwd,
      env: { ...env(), ...additions },
      captureOutput: true,
    });
    return collect((onOutput) => {
      for (const stream of ["stdout", "stderr"]) child[stream].on("data", (bytes) => onOutput(stream, bytes));
      return { child, done: new Promise((resolve) => child.on("close", resolve)) };
    }).done;
  }
  return {
    available,
    env,
    folderFlags: () => [],
    run,
    mrl: (cwd, args, additions) => run(cwd, process.execPath, [MRL, ...args], additions),
  };
}
