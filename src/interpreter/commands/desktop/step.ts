// The desktop commands. declarations/ declares them, and each runs through `desktopStep` below, which loads
// their code (actions.ts) at first use.
//
// search/ locates a window or control and keeps it in the `DesktopState`. The files beside this one act on
// it, and pictures/ captures and compares. All reach the system through the `Desktop` of src/native.

import type { Machine } from "../../runtime/machine.js";
import type { DesktopState } from "./desktop-state.js";

type Actions = typeof import("./actions.js");

/**
 * Runs a desktop command. A DesktopFailure sets the timeout flag and gives undefined; success clears the
 * flag. The desktop code is loaded only here, because every script loads the command table.
 */
export async function desktopStep<T>(
  machine: Machine,
  work: (actions: Actions, state: DesktopState) => Promise<T>,
): Promise<T | undefined> {
  machine.clearTimeoutFlag();
  const actions = await import("./actions.js");
  const state = await actions.desktopStateOf(machine);
  state.isPictured = false;
  try {
    const result = await work(actions, state);
    await actions.tracePicture(state);
    return result;
  } catch (error) {
    // A picture that cannot be taken must not hide why the command failed.
    await actions.tracePicture(state, { failure: error }).catch(() => {});
    if (!(error instanceof actions.DesktopFailure)) throw error;
    const warning = `this flag does not mean that something is absent, but that mrl cannot see: ${error.message}`;
    const warn = (): void => machine.warn(actions.warningOf(error), warning);
    machine.setTimeoutFlag(error.message, error instanceof actions.CannotSee ? warn : undefined);
    return undefined;
  }
}
