import type { Machine } from "../../runtime/machine.js";
import { CANNOT_SEE } from "../../warnings/desktop.js";
import type { DesktopState } from "./desktop-state.js";

type Actions = typeof import("./actions.js");

/**
 * Runs a desktop command, and sets or clears the timeout flag. Gives undefined if it set it.
 * The command table is on every script's start-up path, so the desktop code is loaded only here.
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
    const warn = (): void => machine.warn(CANNOT_SEE, warning);
    machine.setTimeoutFlag(error.message, error instanceof actions.CannotSee ? warn : undefined);
    return undefined;
  }
}
