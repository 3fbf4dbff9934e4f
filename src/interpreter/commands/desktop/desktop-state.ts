import type { Desktop, TopWindow, Widget } from "../../../native/desktop.js";
import { DesktopFailure } from "../../../native/desktop-failure.js";
import type { Rect } from "../../../native/geometry.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";

export const DEFAULT_WAIT_SECONDS = 10;

/** What one attempt of a script knows about the desktop. */
export class DesktopState {
  /** The located top window, in which SCW. searches. */
  window: TopWindow | undefined;
  /** What the other commands act on: that window, or a control in it. */
  target: Widget | undefined;
  /** How long commands wait for the target to be usable: the time limit of the search that located it. */
  waitSeconds = DEFAULT_WAIT_SECONDS;
  /** The script has located or touched something, which may still be painting. */
  mayBePainting = false;
  /** What the script last used the mouse on. */
  pointedAt: Widget | undefined;
  /** What a search by sight has found, for the trace's next picture. */
  marked: Rect[] = [];
  /** Whether the trace already has a picture of the running command. */
  isPictured = false;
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

const stateOf = attemptState(async (machine) => new DesktopState(machine, await machine.host.desktop()));

export async function desktopStateOf(machine: Machine): Promise<DesktopState> {
  const state = await stateOf(machine);
  state.desktop.interruptWith(() => machine.checkInterruption());
  return state;
}
