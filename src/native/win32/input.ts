import { setTimeout as sleep } from "node:timers/promises";
import type { ClickKind } from "../desktop.js";
import { DesktopFailure } from "../desktop-failure.js";
import type { Point } from "../geometry.js";
import { ALT, type Chord, CTRL, keystrokes, type NamedKey, SHIFT } from "../keys.js";
import * as win from "./bindings/api.js";
import { POINTER_BYTES } from "./bindings/dll.js";

const INPUT_BYTES = POINTER_BYTES === 8 ? 40 : 28;
const INPUT_KEYBOARD = 1;
const KEYEVENTF_EXTENDEDKEY = 1;
const KEYEVENTF_KEYUP = 2;
const KEYEVENTF_UNICODE = 4;
const MOUSEEVENTF_LEFTDOWN = 0x2;
const MOUSEEVENTF_RIGHTDOWN = 0x8;
const SM_SWAPBUTTON = 23;
const MOUSEEVENTF_WHEEL = 0x800;
const WHEEL_DELTA = 120;
const DRAG_STEPS = 10;
const DRAG_STEP_MS = 15;
/** The keys that shortcuts with these characters mean on every layout. */
const PUNCTUATION_KEYS: Readonly<Record<string, number>> = {
  ";": 0xba,
  "=": 0xbb,
  ",": 0xbc,
  "-": 0xbd,
  ".": 0xbe,
  "/": 0xbf,
  "`": 0xc0,
  "[": 0xdb,
  "\\": 0xdc,
  "]": 0xdd,
  "'": 0xde,
};

export function click({ x, y }: Point, kind: ClickKind = "single"): void {
  win.SetCursorPos(x, y);
  const events = buttonEvents(kind === "right");
  sendInput(kind === "double" ? [...events, ...events] : events);
}

/** Drags in steps, as a program starts a drag only after it has seen the pointer move. */
export async function drag(from: Point, to: Point, catchUp: () => Promise<void>): Promise<void> {
  const [down, up] = buttonEvents(false);
  win.SetCursorPos(from.x, from.y);
  sendInput([down]);
  try {
    await catchUp();
    for (let step = 1; step <= DRAG_STEPS; step++) {
      const between = (start: number, end: number): number =>
        Math.round(start + ((end - start) * step) / DRAG_STEPS);
      win.SetCursorPos(between(from.x, to.x), between(from.y, to.y));
      await sleep(DRAG_STEP_MS);
    }
    await catchUp();
  } finally {
    sendInput([up]);
  }
}

export function scroll({ x, y }: Point, steps: number): void {
  win.SetCursorPos(x, y);
  const step = mouseEvent(MOUSEEVENTF_WHEEL, -Math.sign(steps) * WHEEL_DELTA);
  sendInput(Array.from({ length: Math.abs(steps) }, () => step));
}

function buttonEvents(isSecondary: boolean): [down: Buffer, up: Buffer] {
  const isSwapped = win.GetSystemMetrics(SM_SWAPBUTTON) !== 0;
  const down = isSwapped === isSecondary ? MOUSEEVENTF_LEFTDOWN : MOUSEEVENTF_RIGHTDOWN;
  return [mouseEvent(down), mouseEvent(down << 1)];
}

/**
 * Sends an empty mouse event: Windows lets only the source of the latest input change the foreground window.
 */
export function claimLatestInput(): void {
  win.SendInput(1, mouseEvent(0), INPUT_BYTES);
}

export function typeText(text: string): void {
  sendInput(
    keystrokes(text).flatMap((key) =>
      typeof key === "string" ? key.split("").flatMap(unicodeEvents) : chordEvents([key.virtualKey]),
    ),
  );
}

export function typeWithKeys(text: string): void {
  const keysOf = (key: NamedKey | string): number[] =>
    typeof key === "string" ? keysOfCharacter(key, false) : [key.virtualKey];
  sendInput(keystrokes(text).map(keysOf).flatMap(chordEvents));
}

export function press(chord: Chord): void {
  const [first] = chord;
  // On a Russian or Greek layout no key types "f", but a menu or a field can still be given the letter.
  if (chord.length === 1 && typeof first === "string" && /^[!-~]$/.test(first) && !keysOnLayout(first)) {
    sendInput(unicodeEvents(first));
    return;
  }
  const isShortcut = chord.some((key) => typeof key !== "string" && key !== SHIFT);
  const keys = chord.flatMap((key) =>
    typeof key === "string" ? keysOfCharacter(key, isShortcut) : key.virtualKey,
  );
  sendInput(chordEvents([...new Set(keys)]));
}

function keysOfCharacter(character: string, isShortcut: boolean): number[] {
  // Shortcuts go by virtual keys, which are Latin on every layout.
  const latinKey = /^[a-z0-9]$/.test(character)
    ? character.toUpperCase().charCodeAt(0)
    : PUNCTUATION_KEYS[character];
  const keys = keysOnLayout(character) ?? (isShortcut && latinKey ? [latinKey] : undefined);
  if (keys) return keys;
  throw new DesktopFailure(`the keyboard layout has no key "${character}"; use WIN.Type`);
}

function keysOnLayout(character: string): number[] | undefined {
  const found = character.length === 1 ? win.VkKeyScanExW(character.charCodeAt(0), activeLayout()) : -1;
  if (found === -1) return undefined;
  const modifiers = [SHIFT, CTRL, ALT].filter((_, bit) => found & (0x100 << bit));
  return [...modifiers.map((key) => key.virtualKey), found & 0xff];
}

/** The keyboard layout of the active program, which may differ from ours. Console windows tell none. */
function activeLayout(): number {
  const thread = win.GetWindowThreadProcessId(win.GetForegroundWindow(), null);
  return win.GetKeyboardLayout(thread) || win.GetKeyboardLayout(0);
}

function chordEvents(virtualKeys: number[]): Buffer[] {
  const event = (key: number, flags: number): Buffer => {
    // Without this flag the arrows and their neighbours are the keys of the number pad.
    const extended = (key >= 0x21 && key <= 0x2e) || (key >= 0x5b && key <= 0x5d);
    return keyEvent(
      key,
      win.MapVirtualKeyExW(key, 0, activeLayout()),
      flags | (extended ? KEYEVENTF_EXTENDEDKEY : 0),
    );
  };
  return [
    ...virtualKeys.map((key) => event(key, 0)),
    ...virtualKeys.toReversed().map((key) => event(key, KEYEVENTF_KEYUP)),
  ];
}

function unicodeEvents(codeUnit: string): Buffer[] {
  return [0, KEYEVENTF_KEYUP].map((flags) => keyEvent(0, codeUnit.charCodeAt(0), flags | KEYEVENTF_UNICODE));
}

function keyEvent(virtualKey: number, scanCode: number, flags: number): Buffer {
  const input = Buffer.alloc(INPUT_BYTES);
  input.writeUInt32LE(INPUT_KEYBOARD);
  input.writeUInt16LE(virtualKey, POINTER_BYTES);
  input.writeUInt16LE(scanCode, POINTER_BYTES + 2);
  input.writeUInt32LE(flags, POINTER_BYTES + 4);
  return input;
}

function mouseEvent(flags: number, wheelDelta = 0): Buffer {
  const input = Buffer.alloc(INPUT_BYTES);
  input.writeInt32LE(wheelDelta, POINTER_BYTES + 8);
  input.writeUInt32LE(flags, POINTER_BYTES + 12);
  return input;
}

function sendInput(events: Buffer[]): void {
  if (events.length === 0) return;
  if (win.SendInput(events.length, Buffer.concat(events), INPUT_BYTES) === events.length) return;
  throw new DesktopFailure("Windows refused the input; unlock the session, or start mrl as administrator");
}
