import { randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError, errorCode, UserError } from "../text/errors.js";
import { ProcessTree } from "./process-tree.js";
import type { Program } from "./program.js";
import { authorityFile } from "./x11/authority.js";
import { assertNotFrozen } from "./x11/server-check.js";

export interface PrivateDesktop {
  /** The whole environment of a worker, and of its programs, that use this desktop. */
  env: Record<string, string>;
  /** Why the desktop is dead, if it is: one of its services has ended, or its X server is frozen. */
  whyDead(): Promise<string | undefined>;
  stop(): Promise<void>;
}

const SCREEN = "1920x1080x24";
const START_LIMIT_MS = 30_000;
const DEBIAN_PACKAGES = { Xvfb: "xvfb", "dbus-daemon": "dbus", openbox: "openbox" } as const;

/** These would lead to the user's own session, or turn accessibility off. Emptying them is not enough. */
const REMOVED_VARIABLES = ["WAYLAND_DISPLAY", "AT_SPI_BUS_ADDRESS", "NO_AT_BRIDGE", "GTK_A11Y"];
const TOOLKIT_SETTINGS = {
  XDG_SESSION_TYPE: "x11",
  GDK_BACKEND: "x11",
  QT_QPA_PLATFORM: "xcb",
  QT_LINUX_ACCESSIBILITY_ALWAYS_ON: "1",
  ACCESSIBILITY_ENABLED: "1",
  GNOME_ACCESSIBILITY: "1",
};
/** The end of a process is reported a moment after its clients have noticed it. */
const EXIT_NOTICE_MS = 50;

/** Starts an X server, a session bus and a window manager. They also end if mrl is killed. */
export async function startPrivateDesktop(): Promise<PrivateDesktop> {
  if (process.platform !== "linux") throw new UserError("private desktops work on Linux only");
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-desktop-"));
  const services = new ProcessTree(() => {});
  const env = { ...process.env, ...TOOLKIT_SETTINGS } as Record<string, string>;
  for (const name of REMOVED_VARIABLES) delete env[name];
  env.XAUTHORITY = path.join(folder, "Xauthority");
  let ended: string | undefined;
  const whyDead = async (): Promise<string | undefined> => {
    await sleep(EXIT_NOTICE_MS);
    return ended ?? assertNotFrozen(env.DISPLAY ?? "").then(() => ended, describeError);
  };
  const stop = async (): Promise<void> => {
    await services.end();
    fs.rmSync(folder, { recursive: true, force: true });
  };

  /** Starts a service, and gives the line that it prints once it is ready. */
  async function start(program: keyof typeof DEBIAN_PACKAGES, args: string[]): Promise<string> {
    // Without the user's settings, windows get the same frames on every machine.
    const ownFolders = { XDG_RUNTIME_DIR: folder, XDG_CONFIG_HOME: folder, XDG_CACHE_HOME: folder };
    const options = { cwd: folder, env: { ...env, ...ownFolders }, captureOutput: true };
    try {
      const service = await services.start(program, args, options);
      service.once("exit", (code, signal) => {
        ended ??= `its ${program} ended (${signal ?? `exit code ${code}`})`;
      });
      return await readyLine(service);
    } catch (error) {
      throw new UserError(
        errorCode(error) === "ENOENT"
          ? `${program} is missing; install it (Debian: apt install ${DEBIAN_PACKAGES[program]})`
          : `cannot start ${program} for a private desktop: ${describeError(error)}`,
      );
    }
  }

  try {
    // The cookie keeps the machine's other users off the display.
    fs.writeFileSync(path.join(folder, "Xauthority"), authorityFile(randomBytes(16)), { mode: 0o600 });
    const server = ["-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset", "-auth", "Xauthority"];
    env.DISPLAY = `:${await start("Xvfb", ["-displayfd", "1", ...server])}`;
    const address = `--address=unix:path=${encodeURIComponent(path.join(folder, "bus")).replaceAll("%2F", "/")}`;
    env.DBUS_SESSION_BUS_ADDRESS = await start("dbus-daemon", ["--session", "--print-address", address]);
    await start("openbox", ["--sm-disable", "--startup", "echo ready"]);
    return { env, whyDead, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/**
 * Waits for the line that says a service is ready. It goes on reading, as a full pipe would block the
 * service.
 */
function readyLine(service: Program): Promise<string> {
  return new Promise((resolve, reject) => {
    let complaints = "";
    let output = "";
    const fail = (what: string): void => {
      clearTimeout(timer);
      reject(new Error([what, complaints.trim().replace(/\s+/g, " ")].filter(Boolean).join(": ")));
    };
    const timer = setTimeout(fail, START_LIMIT_MS, `it was not ready within ${START_LIMIT_MS / 1000} s`);
    service.on("close", () => fail("it ended at once"));
    service.stderr?.on("data", (bytes: Buffer) => {
      complaints = (complaints + bytes).slice(-500);
    });
    service.stdout?.on("data", (bytes: Buffer) => {
      output = (output + bytes).slice(-2000);
      // Openbox prints its notices here too.
      const line = /^(\d+|unix:.*|ready)\n/m.exec(output)?.[1];
      if (line === undefined) return;
      clearTimeout(timer);
      resolve(line);
    });
  });
}
