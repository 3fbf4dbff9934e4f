/** A key, by its numbers on Windows and on X11. */
export interface NamedKey {
  readonly virtualKey: number;
  readonly keysym: number;
}

/** Keys that are held down together, in order. A string is the key that types this character. */
export type Chord = readonly (NamedKey | string)[];

const key = (virtualKey: number, keysym: number): NamedKey => ({ virtualKey, keysym });

export const SHIFT: NamedKey = key(0x10, 0xffe1);
export const CTRL: NamedKey = key(0x11, 0xffe3);
export const ALT: NamedKey = key(0x12, 0xffe9);
const ENTER = key(0x0d, 0xff0d);
const TAB = key(0x09, 0xff09);

export const NAMED_KEYS: ReadonlyMap<string, NamedKey | string> = new Map<string, NamedKey | string>([
  ["ctrl", CTRL],
  ["shift", SHIFT],
  ["alt", ALT],
  ["win", key(0x5b, 0xffeb)],
  ["enter", ENTER],
  ["tab", TAB],
  ["esc", key(0x1b, 0xff1b)],
  ["space", key(0x20, 0x20)],
  ["backspace", key(0x08, 0xff08)],
  ["delete", key(0x2e, 0xffff)],
  ["insert", key(0x2d, 0xff63)],
  ["home", key(0x24, 0xff50)],
  ["end", key(0x23, 0xff57)],
  ["pageup", key(0x21, 0xff55)],
  ["pagedown", key(0x22, 0xff56)],
  ["left", key(0x25, 0xff51)],
  ["up", key(0x26, 0xff52)],
  ["right", key(0x27, 0xff53)],
  ["down", key(0x28, 0xff54)],
  ["menu", key(0x5d, 0xff67)],
  ["plus", "+"],
  ...Array.from({ length: 12 }, (_, n): [string, NamedKey] => [`f${n + 1}`, key(0x70 + n, 0xffbe + n)]),
]);

export function namedKey(name: "esc" | "backspace" | "right" | "down" | "tab"): NamedKey {
  return NAMED_KEYS.get(name) as NamedKey;
}

/** The key presses that type a text: line ends are Enter, tabs are Tab. */
export function keystrokes(text: string): (NamedKey | string)[] {
  return Array.from(text.replace(/\r\n?/g, "\n"), (character) => {
    if (character === "\n") return ENTER;
    return character === "\t" ? TAB : character;
  });
}
