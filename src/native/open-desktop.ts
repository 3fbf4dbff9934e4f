import type { Desktop } from "./desktop.js";

/** Connects to the desktop that `env` names, or rejects with the cause and its cure. */
export async function openDesktop(env: NodeJS.ProcessEnv): Promise<Desktop> {
  if (process.platform === "win32") return new (await import("./win32/desktop.js")).Win32Desktop();
  if (process.platform !== "linux") {
    throw new Error("desktop commands work on Windows and Linux only; skip such scripts with --no-desktop");
  }
  if (env.DISPLAY) return (await import("./x11/desktop.js")).X11Desktop.open(env);
  throw new Error(
    env.WAYLAND_DISPLAY
      ? "this is a Wayland session, and mrl drives only X11; log in to an X11 session, or use mrl run --desktops 1"
      : "there is no display (DISPLAY is not set); mrl run, exec and shell start a private one with --desktops 1",
  );
}
