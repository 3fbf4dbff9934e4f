import path from "node:path";
import { ScriptEnd } from "../../interpreter/runtime/outcome/outcome.js";
import type { Desktop } from "../../native/desktop.js";
import { describeError } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { useEnvironment } from "../private-desktop.js";
import { splitFlag, writeOutputFile } from "./output-file.js";
import { type Session, say } from "./session.js";

/** This file loads before a private desktop takes the place of the user's. */
const USERS_ENVIRONMENT = { ...process.env };
let pictureCount = 0;

async function desktopOf({ host }: Session): Promise<Desktop> {
  const desktop = await host.desktop();
  // The desktop would otherwise keep to the time limit of the last statement.
  desktop.interruptWith(() => {
    if (host.isCancelled()) throw new ScriptEnd({ status: "stopped" });
  });
  return desktop;
}

export async function inspect(session: Session, argument: string): Promise<void> {
  const [accessible, rest] = splitFlag(argument, "--accessible");
  const [tree, title] = splitFlag(rest, "--tree");
  const { listWindows } = await import("../list-windows.js");
  await listWindows(await desktopOf(session), title || undefined, { accessible, tree });
}

export async function screenshot(session: Session, argument: string): Promise<void> {
  const png = await (await desktopOf(session)).screenshotPng();
  const file = writeOutputFile(
    argument || path.join(session.host.tempFolder(), `desktop-${++pictureCount}.png`),
    png,
  );
  say(`Wrote ${printableLine(file)}`);
  const { DISPLAY, WAYLAND_DISPLAY } = USERS_ENVIRONMENT;
  const hasScreen = process.platform !== "linux" || DISPLAY || WAYLAND_DISPLAY;
  if (argument === "" && session.isInteractive && hasScreen) await showInViewer(file);
}

async function showInViewer(file: string): Promise<void> {
  const { default: open } = await import("open");
  const restore = useEnvironment(USERS_ENVIRONMENT);
  await open(file)
    .catch((error: unknown) => say(`No viewer could be started: ${describeError(error)}`))
    .finally(restore);
}
