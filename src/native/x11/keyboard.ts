import { DesktopFailure } from "../desktop-failure.js";
import { type NamedKey, SHIFT } from "../keys.js";
import type { Connection } from "./connection.js";
import * as xcb from "./xcb.js";

const KEY_PRESS = 2;
const KEY_RELEASE = 3;
const CAPS_LOCK_KEYSYM = 0xffe5;
const CAPS_LOCK_MASK = 0x2;
const OTHER_LAYOUT_MASK = 0x6000;
/**
 * A property of the root window that lists the borrowed keys, so that the next mrl restores them after a
 * kill.
 */
const BORROWED_PROPERTY = "_MRL_BORROWED_KEYS";

/**
 * The keyboard layout as it is now. To type a character that it lacks, an unused key is borrowed for it. The
 * key keeps that character for as long as possible, as a program may look a key up late: Chromium does so
 * even after it has answered a ping.
 */
export class Keyboard {
  /** The keysyms of each keycode: plain, with Shift, and more that we do not use. */
  private readonly layout = new Map<number, number[]>();
  private readonly state: number;
  /** The keysym of each borrowed key, least recently used first. */
  private readonly borrowed = new Map<number, number>();
  private hasChanged = false;

  constructor(private readonly x: Connection) {
    const { first, last } = x.keycodes;
    const reply = x.ask(xcb.getKeyboardMapping, first, last - first + 1);
    const [perKey, keysyms] = [reply.readUInt8(1), xcb.readWords(reply.subarray(32))];
    for (let index = 0; first + index <= last; index++) {
      this.layout.set(first + index, keysyms.slice(index * perKey, (index + 1) * perKey));
    }
    const pairs = x.numbers(x.root, BORROWED_PROPERTY);
    for (let at = 0; at < pairs.length; at += 2) {
      const [keycode = 0, keysym = 0] = pairs.slice(at);
      // The user may have loaded another layout meanwhile.
      if (this.layout.get(keycode)?.[0] === keysym) this.borrowed.set(keycode, keysym);
    }
    this.state = x.ask(xcb.queryPointer, x.root).readUInt16LE(24);
  }

  keycodesFor(key: NamedKey | string): number[] {
    const keysym = typeof key === "string" ? keysymOf(key) : key.keysym;
    const isBorrowed = [...this.borrowed.values()].includes(keysym);
    if (isBorrowed || (typeof key === "string" && this.state & OTHER_LAYOUT_MASK))
      return [this.borrow(keysym)];
    const plain = this.find((keysyms) => keysyms[0] === keysym);
    if (plain !== undefined) return [plain];
    const shifted = this.find((keysyms) => keysyms[1] === keysym);
    return shifted === undefined ? [this.borrow(keysym)] : [...this.keycodesFor(SHIFT), shifted];
  }

  tap(keycodes: number[]): void {
    for (const keycode of keycodes) this.x.tell(xcb.fakeInput, KEY_PRESS, keycode, 0, 0, 0, 0, 0);
    for (const keycode of keycodes.toReversed())
      this.x.tell(xcb.fakeInput, KEY_RELEASE, keycode, 0, 0, 0, 0, 0);
  }

  toggleCapsLockIfItWasOn(): void {
    const keycode = this.find((keysyms) => keysyms[0] === CAPS_LOCK_KEYSYM);
    if (this.state & CAPS_LOCK_MASK && keycode !== undefined) this.tap([keycode]);
  }

  /** Whether a key has got a new meaning since this was last asked. */
  takeChange(): boolean {
    const { hasChanged } = this;
    this.hasChanged = false;
    return hasChanged;
  }

  giveBack(): void {
    for (const keycode of this.borrowed.keys()) this.assign(keycode, 0);
    this.borrowed.clear();
    this.noteBorrowed();
  }

  private borrow(keysym: number): number {
    const own = [...this.borrowed].find(([, assigned]) => assigned === keysym)?.[0];
    const keycode = own ?? this.find((keysyms) => !keysyms.some(Boolean)) ?? [...this.borrowed.keys()][0];
    if (keycode === undefined) {
      throw new DesktopFailure(
        "the keyboard layout lacks a character and has no unused key; use WIN.SetText",
      );
    }
    this.borrowed.delete(keycode);
    this.borrowed.set(keycode, keysym);
    this.noteBorrowed();
    if (own === undefined) this.assign(keycode, keysym);
    return keycode;
  }

  private noteBorrowed(): void {
    const { x } = this;
    const pairs = [...this.borrowed].flat();
    x.tell(
      xcb.changeProperty,
      0,
      x.root,
      x.atom(BORROWED_PROPERTY),
      x.atom("CARDINAL"),
      32,
      pairs.length,
      xcb.words(...pairs),
    );
  }

  private assign(keycode: number, keysym: number): void {
    this.x.tell(xcb.changeKeyboardMapping, 1, keycode, 2, xcb.words(keysym, keysym));
    this.layout.set(keycode, [keysym, keysym]);
    this.hasChanged = true;
  }

  private find(matches: (keysyms: number[], keycode: number) => boolean): number | undefined {
    return [...this.layout].find(([keycode, keysyms]) => matches(keysyms, keycode))?.[0];
  }
}

function keysymOf(character: string): number {
  const codePoint = character.codePointAt(0) ?? 0;
  return codePoint < 0x100 ? codePoint : 0x1000000 + codePoint;
}
