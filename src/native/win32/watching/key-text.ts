// What a key types in the keyboard layout of the window that gets it.
import { nameOfKey, printableText } from "../../watching/observer.js";
import type { Modifier } from "../../watching/user-input.js";
import * as win from "../bindings/api.js";
import { GetAsyncKeyState, GetKeyState, ToUnicodeEx } from "./bindings.js";
import { combined } from "./dead-keys.js";

const VK_CAPITAL = 0x14;
const VK_PACKET = 0xe7;
const MODIFIER_KEYS: readonly [Modifier, ...number[]][] = [
  ["ctrl", 0x11, 0xa2, 0xa3],
  ["shift", 0x10, 0xa0, 0xa1],
  ["alt", 0x12, 0xa4, 0xa5],
  ["win", 0x5b, 0x5c],
];
const LOCK_KEYS = [VK_CAPITAL, 0x90];
const KEY_IS_DOWN = 0x80;
/** Without this flag the question would use up a dead key that the program has yet to get. */
const KEEP_KEYBOARD_STATE = 0x4;
const MAPVK_VK_TO_CHAR = 2;
const LONGEST_TEXT = 16;

export interface Typed {
  key: string | undefined;
  text: string;
  modifiers: Modifier[];
}

export function modifiersDown(): Modifier[] {
  return MODIFIER_KEYS.flatMap(([name, ...keys]) =>
    keys.some((key) => GetAsyncKeyState(key) < 0) ? [name] : [],
  );
}

export class KeyText {
  private deadKey = "";
  private highSurrogate = "";

  /** Undefined for a modifier, a dead key, and the first half of a character. */
  press(virtualKey: number, scanCode: number, window: number): Typed | undefined {
    if (virtualKey === VK_PACKET) return this.sentCharacter(String.fromCharCode(scanCode));
    if ([...MODIFIER_KEYS.flat(), ...LOCK_KEYS].includes(virtualKey)) return undefined;
    const layout = win.GetKeyboardLayout(win.GetWindowThreadProcessId(window, null));
    const modifiers = modifiersDown();
    const key = nameOf(virtualKey, layout);
    // Windows takes Ctrl with Alt for AltGr.
    const commanding = modifiers.filter((name) => name !== "shift").join("+");
    const mayType = commanding === "" || commanding === "ctrl+alt";
    const { text, isDead } = mayType
      ? translate(virtualKey, scanCode, modifiers, layout)
      : { text: "", isDead: false };
    const { deadKey } = this;
    this.deadKey = isDead && !deadKey ? text : "";
    if (this.deadKey) return undefined;
    if (text === "") return { key, text, modifiers };
    return { key, text: combined(deadKey, text), modifiers: modifiers.filter((name) => name === "shift") };
  }

  /** A character that comes without a key, as from a keyboard on the screen. */
  private sentCharacter(unit: string): Typed | undefined {
    const text = this.highSurrogate + unit;
    this.highSurrogate = /^[\ud800-\udbff]$/.test(unit) ? unit : "";
    return this.highSurrogate ? undefined : { key: undefined, text: printableText(text), modifiers: [] };
  }
}

function translate(
  virtualKey: number,
  scanCode: number,
  modifiers: Modifier[],
  layout: number,
): { text: string; isDead: boolean } {
  const state = Buffer.alloc(256);
  for (const [name, key = 0] of MODIFIER_KEYS) if (modifiers.includes(name)) state[key] = KEY_IS_DOWN;
  for (const key of LOCK_KEYS) state[key] = GetKeyState(key) & 1;
  const characters = Buffer.alloc(2 * LONGEST_TEXT);
  const length = ToUnicodeEx(
    virtualKey,
    scanCode,
    state,
    characters,
    LONGEST_TEXT,
    KEEP_KEYBOARD_STATE,
    layout,
  );
  return { text: printableText(characters.toString("utf16le", 0, 2 * Math.abs(length))), isDead: length < 0 };
}

function nameOf(virtualKey: number, layout: number): string | undefined {
  const name = nameOfKey((key) => key.virtualKey === virtualKey);
  // The keys of letters are numbered by their Latin capitals in every layout.
  const isLetter = virtualKey >= 0x41 && virtualKey <= 0x5a;
  const code = isLetter ? virtualKey : win.MapVirtualKeyExW(virtualKey, MAPVK_VK_TO_CHAR, layout) & 0xffff;
  return name ?? (printableText(String.fromCharCode(code)).toLowerCase() || undefined);
}
