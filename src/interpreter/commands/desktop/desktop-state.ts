import type { Desktop, TopWindow, Widget } from "../../../native/desktop.js";
import { DesktopFailure } from "../../../native/desktop-failure.js";
import type { Machine } from "../../runtime/machine.js";

/** What one attempt of a script knows about the desktop. */
export class DesktopState {
  /** Where SCW. searches. */
  window: TopWindow | undefined;
  /** What the other commands act on: that window, or a control in it. */
  target: Widget | undefined;
  /** The script has located or touched something, which may still be painting. */
  mayBePainting = false;
  hasClicked = false;
  captureCount = 0;

  constructor(
    readonly machine: Machine,
    readonly desktop: Desktop,
  ) {}

  located(): Widget {
    if (this.target) return this.target;
    throw new DesktopFailure("no window or control is located; locate one with STW. and SCW. first");
  }
}

const states = new WeakMap<Machine, DesktopState>();

export async function desktopStateOf(machine: Machine): Promise<DesktopState> {
  const state = states.get(machine) ?? new DesktopState(machine, await machine.host.desktop());
  states.set(machine, state);
  state.desktop.interruptWith(() => machine.checkInterruption());
  return state;
}

/** False if the window has closed or its program is busy, which is for the next command to report. */
export async function hasCaughtUp(window: TopWindow): Promise<boolean> {
  try {
    await window.catchUp();
    return true;
  } catch (error) {
    if (error instanceof DesktopFailure) return false;
    throw error;
  }
}
