import { ANSWER_LIMIT_MS, CannotSee, NotResponding, WidgetGone } from "../desktop-failure.js";
import type { Waiter } from "../waiter.js";
import * as win from "./bindings/api.js";
import { lastError, readPointer } from "./bindings/dll.js";
import * as kernel from "./bindings/kernel.js";

const WM_NULL = 0;
const SMTO_ABORTIFHUNG_ERRORONEXIT = 0x2 | 0x20;
const ERROR_ACCESS_DENIED = 5;
const PING_SLICE_MS = 250;

/**
 * Waits in short slices until the window's thread takes messages. A script can be cancelled between
 * them, but not during `send`, so every exchange with a window starts here.
 */
export async function awaitResponse(hwnd: number, waiter: Waiter): Promise<void> {
  const responds = (): boolean => trySend(hwnd, WM_NULL, 0, 0, PING_SLICE_MS) !== undefined;
  if (!(await waiter.until(responds, ANSWER_LIMIT_MS))) throw new NotResponding();
}

/** Sends a message, and gives the answer as a signed 32-bit number, from 32-bit and 64-bit programs alike. */
export function send(hwnd: number, message: number, wParam = 0, lParam: number | Buffer = 0): number {
  return exchange(hwnd, message, wParam, lParam).readInt32LE();
}

export function sendForPointer(hwnd: number, message: number, wParam = 0, lParam = 0): number {
  return readPointer(exchange(hwnd, message, wParam, lParam));
}

function exchange(hwnd: number, message: number, wParam: number, lParam: number | Buffer): Buffer {
  const result = trySend(hwnd, message, wParam, lParam, ANSWER_LIMIT_MS);
  if (result === undefined) throw new NotResponding();
  return result;
}

export function post(hwnd: number, message: number, wParam = 0, lParam = 0): void {
  if (win.PostMessageW(hwnd, message, wParam, lParam)) return;
  throwIfUnreachable(hwnd, lastError());
  throw new NotResponding();
}

function trySend(
  hwnd: number,
  message: number,
  wParam: number,
  lParam: number | Buffer,
  limitMs: number,
): Buffer | undefined {
  const result = Buffer.alloc(8);
  const call = typeof lParam === "number" ? win.SendMessageTimeoutW : win.SendBufferTimeoutW;
  kernel.SetLastError(0);
  if (call(hwnd, message, wParam, lParam, SMTO_ABORTIFHUNG_ERRORONEXIT, limitMs, result)) {
    // A program that dies while it handles the message may still seem to have answered, with 0.
    if (!win.IsWindow(hwnd)) throw new WidgetGone();
    return result;
  }
  throwIfUnreachable(hwnd, lastError());
  return undefined;
}

function throwIfUnreachable(hwnd: number, errorCode: number): void {
  if (!win.IsWindow(hwnd)) throw new WidgetGone();
  if (errorCode === ERROR_ACCESS_DENIED) throw runsAsAdministrator();
}

export function runsAsAdministrator(): CannotSee {
  return new CannotSee("the program runs as administrator; start mrl as administrator too");
}

/** Whether a window takes messages. It never throws, and waits only for a moment. */
export function isResponding(hwnd: number): boolean {
  return (
    win.SendMessageTimeoutW(hwnd, WM_NULL, 0, 0, SMTO_ABORTIFHUNG_ERRORONEXIT, PING_SLICE_MS, null) !== 0
  );
}
