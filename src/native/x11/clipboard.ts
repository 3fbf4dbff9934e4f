// The clipboard, through xclip. X11 stores nothing, so a program has to stay and serve what was copied; xclip
// does that until the next copy.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { describeError, errorCode } from "../../text/errors.js";
import { ANSWER_LIMIT_MS, DesktopFailure, NotResponding } from "../desktop-failure.js";
import type { Session } from "./session.js";
import * as xcb from "./xcb.js";

const MAX_TEXT_BYTES = 256 * 1024 * 1024;
const TEXT_TYPES = [
  ["UTF8_STRING", "utf8"],
  ["text/plain;charset=utf-8", "utf8"],
  ["STRING", "latin1"],
] as const;

const ownerOf = ({ x }: Session): number => x.ask(xcb.getSelectionOwner, x.atom("CLIPBOARD")).readUInt32LE(8);

export async function copyToClipboard(session: Session, type: string, data: Buffer): Promise<void> {
  const previousOwner = ownerOf(session);
  const xclip = await startXclip(session, type, "-i");
  // A write error is ignored here: xclip then does not become the owner, which is reported below.
  xclip.stdin?.on("error", () => {}).end(data);
  try {
    const isServing = (): boolean => xclip.exitCode === 0 && ![0, previousOwner].includes(ownerOf(session));
    if (await session.waiter.until(isServing, ANSWER_LIMIT_MS)) return;
    throw new DesktopFailure("xclip did not take over the clipboard; for a picture, use Target=file");
  } finally {
    xclip.kill();
  }
}

export async function clipboardText(session: Session): Promise<string | undefined> {
  if (ownerOf(session) === 0) return undefined;
  // The offered types are checked first. If xclip serves a picture, it would hand that over when asked for a
  // text.
  const offered = (await paste(session, "TARGETS"))?.toString().split("\n") ?? [];
  const [type, encoding] = TEXT_TYPES.find(([name]) => offered.includes(name)) ?? [];
  return type && (await paste(session, type))?.toString(encoding);
}

async function paste(session: Session, type: string): Promise<Buffer | undefined> {
  const xclip = await startXclip(session, type, "-o");
  const chunks: Buffer[] = [];
  let [size, hasEnded] = [0, false];
  xclip.stdout?.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_TEXT_BYTES) chunks.push(chunk);
  });
  xclip.on("close", () => {
    hasEnded = true;
  });
  try {
    if (!(await session.waiter.until(() => hasEnded, ANSWER_LIMIT_MS))) throw new NotResponding();
  } finally {
    xclip.kill();
  }
  if (size > MAX_TEXT_BYTES) throw new DesktopFailure("the clipboard's text is larger than 256 MiB");
  return xclip.exitCode === 0 ? Buffer.concat(chunks) : undefined;
}

async function startXclip({ env }: Session, type: string, direction: "-i" | "-o"): Promise<ChildProcess> {
  const xclip = spawn("xclip", ["-selection", "clipboard", "-t", type, direction], {
    cwd: "/",
    env,
    detached: direction === "-i",
    stdio: direction === "-i" ? ["pipe", "ignore", "ignore"] : ["ignore", "pipe", "ignore"],
  });
  try {
    await once(xclip, "spawn");
    return xclip;
  } catch (error) {
    const cause =
      errorCode(error) === "ENOENT" ? "install it (Debian: apt install xclip)" : describeError(error);
    throw new Error(`the clipboard needs xclip: ${cause}`);
  }
}
