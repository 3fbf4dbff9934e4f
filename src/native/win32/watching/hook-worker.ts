// The thread of the low-level hooks. All input on the desktop waits for it, and Windows drops a hook that is slow, so it
// does nothing but pass on what it hears.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { loadKoffi } from "../../../load-koffi.js";
import type { Point } from "../../geometry.js";
import type { HeardInput } from "../../watching/observer.js";
import type { MouseButton } from "../../watching/user-input.js";
import * as win from "../bindings/api.js";
import { lastError } from "../bindings/dll.js";
import * as kernel from "../bindings/kernel.js";
import { useRealPixels } from "../screen.js";
import { pidOf, rootOf } from "../window-info.js";
import * as hooks from "./bindings.js";
import { KeyText, modifiersDown } from "./key-text.js";

export interface HookWorkerData {
  /** Takes a `HeardInput` for each input to any program. */
  readonly port: MessagePort;
  /** The thread ends once this holds 1. */
  readonly stop: Int32Array;
}

const WH_KEYBOARD_LL = 13;
const WH_MOUSE_LL = 14;
const KEY_DOWN_MESSAGES = [0x100, 0x104];
const WM_MOUSEWHEEL = 0x20a;
const WHEEL_DELTA = 120;
const BUTTON_MESSAGES: Readonly<Record<number, ["press" | "release", MouseButton]>> = {
  513: ["press", "left"],
  514: ["release", "left"],
  516: ["press", "right"],
  517: ["release", "right"],
  519: ["press", "middle"],
  520: ["release", "middle"],
  523: ["press", "other"],
  524: ["release", "other"],
  526: ["press", "other"],
};
/** The part of KBDLLHOOKSTRUCT and MSLLHOOKSTRUCT that is read. */
const DETAILS_BYTES = 20;
const QS_ALLINPUT = 0x4ff;
const PM_REMOVE = 1;
const MSG_BYTES = 48;
const STOP_CHECK_MS = 50;

const { port, stop } = workerData as HookWorkerData;
const tell = (input: HeardInput): void => port.postMessage(input);
const keys = new KeyText();
/** Who got the press of each button that is down. Its release belongs to the same. */
const held = new Map<MouseButton, { window: number; pid: number }>();
/** A touchpad turns the wheel by less than a step. */
let turned = 0;

const readPoint = (bytes: Buffer): Point => ({ x: bytes.readInt32LE(0), y: bytes.readInt32LE(4) });

function hearKey(message: number, details: Buffer): void {
  if (!KEY_DOWN_MESSAGES.includes(message)) return;
  const window = win.GetForegroundWindow();
  const typed = keys.press(details.readUInt32LE(0), details.readUInt32LE(4), window);
  const pointer = Buffer.alloc(8);
  hooks.GetCursorPos(pointer);
  const time = details.readUInt32LE(12);
  if (typed) tell({ kind: "key", ...typed, time, point: readPoint(pointer), window, pid: pidOf(window) });
}

function hearMouse(message: number, details: Buffer): void {
  const [kind, button] = BUTTON_MESSAGES[message] ?? [];
  if (!kind && message !== WM_MOUSEWHEEL) return;
  const point = readPoint(details);
  const window = rootOf(win.WindowFromPoint(point));
  const recipient = { window, pid: pidOf(window) };
  const common = { time: details.readUInt32LE(16), point, modifiers: modifiersDown() };
  if (kind && button) {
    if (kind === "press") held.set(button, recipient);
    const pressed = held.get(button);
    if (pressed) tell({ kind, button, ...common, ...pressed });
    if (kind === "release") held.delete(button);
    return;
  }
  turned -= details.readInt16LE(10);
  const steps = Math.trunc(turned / WHEEL_DELTA);
  turned %= WHEEL_DELTA;
  if (steps !== 0) tell({ kind: "wheel", steps, ...common, ...recipient });
}

const koffi = loadKoffi();
const HOOK = koffi.pointer(koffi.proto("intptr __stdcall LowLevelHook(int, uintptr, intptr)"));

function install(kind: number, hear: (message: number, details: Buffer) => void): number {
  const callback = koffi.register((code: number, message: number, address: number) => {
    if (code === 0) {
      const details = Buffer.alloc(DETAILS_BYTES);
      kernel.CopyToBuffer(details, address, details.length);
      hear(message, details);
    }
    return hooks.CallNextHookEx(0, code, message, address);
  }, HOOK);
  const hook = hooks.SetWindowsHookExW(kind, callback as never, kernel.GetModuleHandleW(null), 0);
  if (!hook) throw new Error(`Windows does not let mrl listen to input (Windows error ${lastError()})`);
  return hook;
}

useRealPixels();
const installed = [install(WH_KEYBOARD_LL, hearKey), install(WH_MOUSE_LL, hearMouse)];
parentPort?.postMessage("listening");
// Windows calls the hooks while this thread asks for its messages.
const message = Buffer.alloc(MSG_BYTES);
while (Atomics.load(stop, 0) === 0) {
  hooks.MsgWaitForMultipleObjects(0, null, 0, STOP_CHECK_MS, QS_ALLINPUT);
  while (hooks.PeekMessageW(message, 0, 0, 0, PM_REMOVE));
}
for (const hook of installed) hooks.UnhookWindowsHookEx(hook);
