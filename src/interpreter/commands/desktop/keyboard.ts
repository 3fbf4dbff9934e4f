// The commands that type, press keys and set texts in the located window or control.
import type { TopWindow } from "../../../native/desktop.js";
import { type Chord, NAMED_KEYS } from "../../../native/keys.js";
import { suggest } from "../../../text/suggest.js";
import { quote, ScriptError } from "../../script-error.js";
import type { DesktopState } from "./desktop-state.js";
import { click } from "./mouse.js";
import { act, bringToFront, NotReady, operate, whenUsable } from "./search/waiting.js";
import { Spot } from "./seeing/spot.js";

/** Keys go to whichever window is active, so none is sent unless that is the located one. */
async function withKeyboard(state: DesktopState, send: (window: TopWindow) => Promise<void>): Promise<void> {
  const widget = state.located();
  // A field that was located by its label gets the focus only by a click.
  if (widget instanceof Spot && widget.isBesideMatch && state.pointedAt !== widget)
    await click(state, "single");
  await whenUsable(state, widget, async () => {
    if (!(await bringToFront(widget.window))) {
      throw new NotReady("the window cannot be made the active one, so no key was sent; is a dialog open?");
    }
    await widget.focus();
  });
  await act(state, widget.window, () => send(widget.window));
}

export function type(state: DesktopState, text: string): Promise<void> {
  if (/[^\P{Cc}\t\r\n]/u.test(text))
    throw new ScriptError("control characters cannot be typed; use WIN.Keys");
  return withKeyboard(state, async (window) => {
    // The text is typed in portions, so that the program's queue does not overflow and the script can be
    // stopped.
    for (const portion of text.replace(/\r\n?/g, "\n").matchAll(/.{1,200}/gsu)) {
      state.machine.checkInterruption();
      if (portion.index > 0) await window.catchUp();
      await window.type(portion[0]);
    }
  });
}

export function pressKeys(state: DesktopState, written: string): Promise<void> {
  const spellings = written
    .trim()
    .replace(/\s*\+\s*/g, "+")
    .split(/\s+/);
  const chords = spellings.map(parseChord);
  return withKeyboard(state, async (window) => {
    for (const [index, chord] of chords.entries()) {
      state.machine.checkInterruption();
      // No wait between presses of the same key, so that a run of `down` stays quick.
      if (index > 0 && spellings[index] !== spellings[index - 1]) await window.finishLayout?.();
      await window.press(chord);
    }
  });
}

function parseChord(written: string): Chord {
  return written.split("+").map((spelling) => {
    const name = spelling.toLowerCase();
    const key = NAMED_KEYS.get(name) ?? (/^\P{Cc}$/u.test(name) ? name : undefined);
    if (key) return key;
    const help =
      suggest(name, NAMED_KEYS.keys()) ||
      `; keys are single characters and ${[...NAMED_KEYS.keys()].join(", ")}`;
    throw new ScriptError(`unknown key ${quote(spelling)}${help}`);
  });
}

export function setText(state: DesktopState, text: string): Promise<void> {
  refuseNul(text);
  return operate(state, (widget) => widget.setText(text));
}

export function replaceSelection(state: DesktopState, text: string): Promise<void> {
  refuseNul(text);
  return operate(state, (widget) => widget.replaceSelection(text));
}

function refuseNul(text: string): void {
  if (text.includes("\0")) throw new ScriptError("the text of a window cannot hold a NUL character");
}
