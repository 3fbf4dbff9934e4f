import { spawn } from "node:child_process";
import { once } from "node:events";
import { describeError, errorCode } from "../../errors.js";
import { type Bitmap, encodePng } from "../bitmap.js";
import { ANSWER_LIMIT_MS, DesktopFailure } from "../desktop-failure.js";
import type { Session } from "./session.js";
import * as xcb from "./xcb.js";

/** X11 stores nothing: a program has to stay and serve the picture. xclip does, until the next copy. */
export async function copyToClipboard({ x, env, waiter }: Session, image: Bitmap): Promise<void> {
  const owner = (): number => x.ask(xcb.getSelectionOwner, x.atom("CLIPBOARD")).readUInt32LE(8);
  const previousOwner = owner();
  const xclip = spawn("xclip", ["-selection", "clipboard", "-t", "image/png", "-i"], {
    cwd: "/",
    env,
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  try {
    await once(xclip, "spawn");
  } catch (error) {
    const cause =
      errorCode(error) === "ENOENT" ? "install it (Debian: apt install xclip)" : describeError(error);
    throw new Error(`the clipboard needs xclip: ${cause}`);
  }
  // If it stops reading it does not become the owner, which is reported below.
  xclip.stdin.on("error", () => {}).end(encodePng(image));
  try {
    const isServing = (): boolean => xclip.exitCode === 0 && ![0, previousOwner].includes(owner());
    if (await waiter.until(isServing, ANSWER_LIMIT_MS)) return;
    throw new DesktopFailure("xclip did not take over the clipboard; use Target=file");
  } finally {
    xclip.kill();
  }
}
