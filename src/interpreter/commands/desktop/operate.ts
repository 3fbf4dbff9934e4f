// Clicks, keys and texts for the located window or control.
import type { Widget } from "../../../native/desktop.js";
import { DesktopFailure } from "../../../native/desktop-failure.js";
import { contains, heightOf, widthOf } from "../../../native/geometry.js";
import { type Chord, NAMED_KEYS } from "../../../native/keys.js";
import { suggest } from "../../../suggest.js";
import { quote, ScriptError } from "../../runtime/outcome.js";
import { findItem } from "./combo.js";
import { parsePoint } from "./coordinates.js";
import { type DesktopState, hasCaughtUp } from "./desktop-state.js";

/** Input passes through the system and the window manager before the program can even see it. */
const INPUT_TRAVEL_MS = 30;
const UNCOVER_TRIES = 20;

/** Acts as a user could, and returns when the program has dealt with it, so scripts need no pauses. */
async function operate(state: DesktopState, action: (widget: Widget) => Promise<void>): Promise<void> {
  const widget = state.located();
  await widget.window.catchUp();
  if (!(await widget.isEnabled())) {
    throw new DesktopFailure("the located window or control is disabled; is a dialog waiting for an answer?");
  }
  state.mayBePainting = true;
  await action(widget);
  // Twice, as handling input often only queues the real work.
  for (let round = 0; round < 2; round++) {
    await state.machine.sleep(INPUT_TRAVEL_MS);
    if (!(await hasCaughtUp(widget.window))) return;
  }
}

export function click(state: DesktopState, written: string | undefined): Promise<void> {
  const given = written ? parsePoint(written) : undefined;
  return operate(state, async (widget) => {
    if ((await widget.window.activate()) === "activated") await widget.window.catchUp();
    const { outer } = await widget.bounds();
    const [width, height] = [widthOf(outer), heightOf(outer)];
    const { x, y } = given ?? { x: width >> 1, y: height >> 1 };
    const point = { x: outer.left + x, y: outer.top + y };
    if (!contains(outer, point)) {
      throw new DesktopFailure(
        `${x},${y} is outside the located window or control, which is ${width}x${height}`,
      );
    }
    const isOnScreen = contains(state.desktop.screen(), point);
    for (let tries = 0; !isOnScreen || !widget.window.isOnTopAt(point); tries++) {
      if (!isOnScreen || tries === UNCOVER_TRIES) {
        throw new DesktopFailure(
          "the place to click is off the screen or under another window; move that away",
        );
      }
      await state.machine.sleep(INPUT_TRAVEL_MS);
    }
    widget.window.click(point);
    state.hasClicked = true;
  });
}

/** Keys go to whichever window is active, so none is sent unless that is the located one. */
async function takeKeyboard(widget: Widget): Promise<void> {
  const state = await widget.window.activate();
  if (state === "refused") {
    throw new DesktopFailure(
      "the window cannot be made the active one, so no key was sent; is a dialog open?",
    );
  }
  if (state === "activated") await widget.window.catchUp();
  await widget.focus();
}

export function type(state: DesktopState, text: string): Promise<void> {
  if (/[^\P{Cc}\t\r\n]/u.test(text))
    throw new ScriptError("control characters cannot be typed; use WIN.Keys");
  return operate(state, async (widget) => {
    await takeKeyboard(widget);
    // In portions, so that the program's queue does not overflow and the script can be stopped.
    for (const portion of text.replace(/\r\n?/g, "\n").matchAll(/.{1,200}/gsu)) {
      state.machine.checkInterruption();
      if (portion.index > 0) await widget.window.catchUp();
      await widget.window.type(portion[0]);
    }
  });
}

export function pressKeys(state: DesktopState, written: string): Promise<void> {
  const chords = written
    .trim()
    .replace(/\s*\+\s*/g, "+")
    .split(/\s+/)
    .map(parseChord);
  return operate(state, async (widget) => {
    await takeKeyboard(widget);
    for (const chord of chords) {
      state.machine.checkInterruption();
      await widget.window.press(chord);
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

export function selectItem(state: DesktopState, pattern: string): Promise<void> {
  return operate(state, async (widget) => {
    const { number } = await findItem(state, pattern, 1);
    if (number === 0) throw new DesktopFailure(`no item matches ${quote(pattern)}; GCI.a lists the items`);
    await (await widget.comboBox()).select(number - 1);
  });
}

export async function closeWindow(state: DesktopState): Promise<void> {
  // The window, even if the located control in it is disabled or gone.
  state.target = state.located().window;
  await operate(state, async ({ window }) => window.requestClose());
}

export async function handleOf(state: DesktopState): Promise<number> {
  const widget = state.located();
  await widget.bounds();
  if (widget.handle !== undefined) return widget.handle >>> 0;
  throw new ScriptError(
    "on Linux only top windows have handles; capture a located control with Source=window",
  );
}
