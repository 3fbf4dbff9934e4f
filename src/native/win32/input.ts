import { DesktopFailure } from "../desktop-failure.js";
import type { Point } from "../geometry.js";
import { ALT, type Chord, CTRL, keystrokes, SHIFT } from "../keys.js";
import * as win from "./api.js";
import { POINTER_BYTES } from "./library.js";

const INPUT_BYTES = POINTER_BYTES === 8 ? 40 : 28;
const INPUT_KEYBOARD = 1;
const KEYEVENTF_EXTENDEDKEY = 1;
const KEYEVENTF_KEYUP = 2;
const KEYEVENTF_UNICODE = 4;
const MOUSEEVENTF_LEFTDOWN = 0x2;
const MOUSEEVENTF_RIGHTDOWN = 0x8;
const SM_SWAPBUTTON = 23;

export function click({ x, y }: Point): void {
  win.SetCursorPos(x, y);
  const down = win.GetSystemMetrics(SM_SWAPBUTTON) ? MOUSEEVENTF_RIGHTDOWN : MOUSEEVENTF_LEFTDOWN;
  sendInput([mouseEvent(down), mouseEvent(down << 1)]);
}

/** Windows lets only the source of the latest input change the foreground window. */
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

export function press(chord: Chord): void {
  const keys = chord.flatMap((key) => (typeof key === "string" ? keysOfCharacter(key) : key.virtualKey));
  sendInput(chordEvents([...new Set(keys)]));
}

function keysOfCharacter(character: string): number[] {
  const found = character.length === 1 ? win.VkKeyScanW(character.charCodeAt(0)) : -1;
  if (found === -1) throw new DesktopFailure(`the keyboard layout has no key "${character}"; use WIN.Type`);
  const modifiers = [SHIFT, CTRL, ALT].filter((_, bit) => found & (0x100 << bit));
  return [...modifiers.map((key) => key.virtualKey), found & 0xff];
}

function chordEvents(virtualKeys: number[]): Buffer[] {
  const event = (key: number, flags: number): Buffer => {
    // Without this flag the arrows and their neighbours are the keys of the number pad.
    const extended = (key >= 0x21 && key <= 0x2e) || (key >= 0x5b && key <= 0x5d);
    return keyEvent(key, win.MapVirtualKeyW(key, 0), flags | (extended ? KEYEVENTF_EXTENDEDKEY : 0));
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

function mouseEvent(flags: number): Buffer {
  const input = Buffer.alloc(INPUT_BYTES);
  input.writeUInt32LE(flags, POINTER_BYTES + 12);
  return input;
}

function sendInput(events: Buffer[]): void {
  if (win.SendInput(events.length, Buffer.concat(events), INPUT_BYTES) === events.length) return;
  throw new DesktopFailure("Windows refused the input; unlock the session, or start mrl as administrator");
}
