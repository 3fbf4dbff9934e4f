// Joins the presses and releases of mouse buttons into clicks, double clicks and drags.
import type { Point } from "../native/geometry.js";
import type { UserInput } from "../native/watching/user-input.js";

export type ButtonInput = Extract<UserInput, { kind: "press" | "release" }>;

export type Gesture =
  /** `count` is 2 for the second click of a double click. */
  { kind: "click"; input: ButtonInput; count: number } | { kind: "drag"; input: ButtonInput; to: Point };

const DOUBLE_CLICK_MS = 400;
/** A hand moves this far without meaning to. */
const JITTER_PIXELS = 5;

const isNear = (a: Point, b: Point): boolean => Math.hypot(a.x - b.x, a.y - b.y) <= JITTER_PIXELS;

export class Gestures {
  private pressed: ButtonInput | undefined;
  private last: { input: ButtonInput; count: number } | undefined;

  /** The gestures that are complete with this input. */
  add(input: ButtonInput): Gesture[] {
    const { pressed } = this;
    if (input.kind === "press") {
      const unreleased = pressed ? [this.click(pressed)] : [];
      this.pressed = input;
      return unreleased;
    }
    if (pressed?.button !== input.button) return [];
    this.pressed = undefined;
    if (isNear(pressed.point, input.point)) return [this.click(pressed)];
    // A menu or list that opens at the press takes the release as a pick.
    if (input.isInPopup && (input.menuEntry ?? input.item))
      return [this.click(pressed), this.click({ ...input, button: "left" })];
    this.last = undefined;
    return [{ kind: "drag", input: pressed, to: input.point }];
  }

  /** Before any other input. A press without a release is a click: its window may have closed at once. */
  flush(): Gesture[] {
    const unreleased = this.pressed ? [this.click(this.pressed)] : [];
    this.pressed = this.last = undefined;
    return unreleased;
  }

  private click(input: ButtonInput): Gesture {
    const { last } = this;
    const repeats =
      last?.input.button === input.button &&
      last.input.view.window.handle === input.view.window.handle &&
      last.input.isInPopup === input.isInPopup &&
      input.time - last.input.time <= DOUBLE_CLICK_MS &&
      isNear(last.input.point, input.point);
    this.last = { input, count: repeats ? last.count + 1 : 1 };
    return { kind: "click", ...this.last };
  }
}
