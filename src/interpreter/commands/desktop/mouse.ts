import type { ClickKind, Widget } from "../../../native/desktop.js";
import { DesktopFailure } from "../../../native/desktop-failure.js";
import { contains, formatRect, heightOf, type Point, type Rect, widthOf } from "../../../native/geometry.js";
import { ScriptError } from "../../script-error.js";
import { parsePoint } from "./declarations/coordinates.js";
import type { DesktopState } from "./desktop-state.js";
import { stateOf } from "./properties.js";
import { hasClass } from "./search/matching.js";
import { act, bringToFront, NotReady, operate, waitFor, whenUsable } from "./search/waiting.js";

/** A control that has not moved for this long, two frames, is at rest. */
const AT_REST_MS = 35;
/** Pixels from the edge of a control to the middle of its box or arrow. */
const SYMBOL_MIDDLE = 8;
export const MAX_SCROLL_STEPS = 1000;

/** Waits until a click would reach the widget, and gives the screen point for `offset`. */
function aim(state: DesktopState, widget: Widget, offset?: Point): Promise<Point> {
  return whenUsable(state, widget, async () => {
    await bringToFront(widget.window);
    if (!(await widget.scrollIntoView()) && !offset) {
      throw new NotReady(
        "the located control is out of sight, covered, or behind an open menu; close that first, as with WIN.Keys|esc",
      );
    }
    const { outer } = await widget.bounds();
    await state.machine.sleep(AT_REST_MS);
    if (formatRect((await widget.bounds()).outer) !== formatRect(outer)) {
      throw new NotReady("the located window or control keeps moving");
    }
    const { x, y } = offset ?? (await usualOffset(widget, outer));
    const point = { x: outer.left + x, y: outer.top + y };
    if (!contains(outer, point)) {
      const size = `${widthOf(outer)}x${heightOf(outer)}`;
      throw new DesktopFailure(`${x},${y} is outside the located window or control, which is ${size}`);
    }
    if (!contains(state.desktop.screen(), point) || !widget.window.isOnTopAt(point)) {
      throw new NotReady("the place to click is off the screen or under another window; move that away");
    }
    state.pointedAt = widget;
    return point;
  });
}

/** Where to click: the middle, or the box or arrow of a control that may take no clicks in its middle. */
async function usualOffset(widget: Widget, outer: Rect): Promise<Point> {
  const middle = { x: widthOf(outer) >> 1, y: heightOf(outer) >> 1 };
  const x = Math.min(middle.x, SYMBOL_MIDDLE);
  const isExpander = hasClass(widget, "toggle button") && (await widget.state("expanded")) !== undefined;
  if (isExpander) return { x, y: Math.min(middle.y, SYMBOL_MIDDLE) };
  const hasBox = hasClass(widget, "check box") || hasClass(widget, "radio button");
  return hasBox && middle.x > 2 * middle.y ? { x, y: middle.y } : middle;
}

export async function click(state: DesktopState, kind: ClickKind, written?: string): Promise<void> {
  const offset = written ? parsePoint(written) : undefined;
  const widget = state.located();
  const point = await aim(state, widget, offset);
  await act(state, widget.window, () => widget.window.click(point, kind), point);
}

export async function drag(state: DesktopState, writtenFrom: string, writtenTo: string): Promise<void> {
  const [start, end] = [parsePoint(writtenFrom), parsePoint(writtenTo)];
  const widget = state.located();
  const from = await aim(state, widget, start);
  const to = { x: from.x + end.x - start.x, y: from.y + end.y - start.y };
  if (!contains(state.desktop.screen(), to)) throw new DesktopFailure(`${end.x},${end.y} is off the screen`);
  await act(state, widget.window, () => widget.window.drag(from, to), from);
}

export async function scroll(state: DesktopState, steps: number): Promise<void> {
  if (!Number.isInteger(steps) || Math.abs(steps) > MAX_SCROLL_STEPS) {
    throw new ScriptError(
      `the wheel turns by whole steps, at most ${MAX_SCROLL_STEPS} either way, not ${steps}`,
    );
  }
  const widget = state.located();
  const point = await aim(state, widget);
  await act(state, widget.window, () => widget.window.scroll(point, steps), point);
}

export async function setChecked(state: DesktopState, wanted: number): Promise<void> {
  if (wanted !== 0 && wanted !== 1) throw new ScriptError(`a check box is set to 1 or 0, not ${wanted}`);
  const widget = state.located();
  let checked = await waitFor(state, () => stateOf(widget, "checked"));
  // A box with three states may need two clicks.
  for (let clicks = 0; checked !== (wanted === 1); clicks++) {
    const before = checked;
    const stays = `the located control does not become ${wanted ? "checked" : "unchecked"} when clicked`;
    if (clicks === 2) throw new DesktopFailure(stays);
    await (widget.toggle ? operate(state, async () => widget.toggle?.()) : click(state, "single"));
    checked = await waitFor(state, async () => {
      const now = await stateOf(widget, "checked");
      if (now === before) throw new NotReady(stays);
      return now;
    });
  }
}
