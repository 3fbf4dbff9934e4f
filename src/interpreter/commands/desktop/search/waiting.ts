// An action waits until its target can take it, and afterwards until the program has dealt with it.

import { waitAfterInput } from "../../../../native/catching-up.js";
import type { TopWindow, Widget } from "../../../../native/desktop.js";
import { DesktopFailure, NoControlsYet, WidgetHidden } from "../../../../native/desktop-failure.js";
import type { Point } from "../../../../native/geometry.js";
import { OPEN_DIALOG } from "../../../warnings/desktop.js";
import type { DesktopState } from "../desktop-state.js";
import { tracePicture } from "../pictures/trace-picture.js";

export const POLL_MS = 50;
const BESIDE_A_DIALOG =
  "another window of this program has a modal dialog open, so this one may ignore input; answer the dialog first";

/** A failure that may pass, so that `waitFor` tries again. */
export class NotReady extends DesktopFailure {}

/**
 * Repeats `attempt` while it throws a failure that may pass. When the time is up, that failure is thrown on.
 */
export async function waitFor<T>(
  state: DesktopState,
  attempt: () => Promise<T>,
  seconds = state.waitSeconds,
): Promise<T> {
  const deadline = performance.now() + seconds * 1000;
  for (;;) {
    const isLastTry = performance.now() >= deadline;
    try {
      return await attempt();
    } catch (error) {
      const mayPass = [NotReady, WidgetHidden, NoControlsYet].some((kind) => error instanceof kind);
      if (isLastTry || !mayPass) throw error;
    }
    await state.machine.sleep(POLL_MS);
  }
}

/** Waits until the widget is shown and enabled, and `prepare`, which is repeated too, has succeeded. */
export function whenUsable<T>(
  state: DesktopState,
  widget: Widget,
  prepare: () => Promise<T> | T,
): Promise<T> {
  return waitFor(state, async () => {
    await widget.window.catchUp();
    if (!(await widget.isEnabled()))
      throw new NotReady("the located window or control is disabled; is a dialog waiting for an answer?");
    const prepared = await prepare();
    if (widget.window.mayBeBlocked?.()) state.machine.warn(OPEN_DIALOG, BESIDE_A_DIALOG);
    return prepared;
  });
}

/** Does `action` once, and returns when the program has dealt with it, so that scripts need no pauses. */
export async function act(
  state: DesktopState,
  window: TopWindow,
  action: () => Promise<void> | void,
  point?: Point,
): Promise<void> {
  await tracePicture(state, { point });
  state.mayBePainting = true;
  await action();
  await waitAfterInput(window, (milliseconds) => state.machine.sleep(milliseconds));
}

/** For an action that needs nothing but a usable target. */
export async function operate(state: DesktopState, action: (widget: Widget) => Promise<void>): Promise<void> {
  const widget = state.located();
  await whenUsable(state, widget, () => {});
  await act(state, widget.window, () => action(widget));
}

/** Activates a window, and tells whether that worked. */
export async function bringToFront(window: TopWindow): Promise<boolean> {
  const activation = await window.activate();
  if (activation === "activated") await window.catchUp();
  return activation !== "refused";
}
