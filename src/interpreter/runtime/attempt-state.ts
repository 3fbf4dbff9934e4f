import type { Machine } from "./machine.js";
import type { Collection } from "./values/values.js";

export interface StateHooks<State> {
  /** Called once, however the script ends, after its `'@finally`. It may warn; it must not wait long. */
  close?(state: State, machine: Machine): void | Promise<void>;
  collections?(state: State): Collection[];
}

let declared = 0;

/**
 * Declares what a command family remembers during one attempt. Call it once, at the top of a module.
 * The function that it returns gives a machine's state, and creates it at first use.
 */
export function attemptState<State extends object>(
  create: (machine: Machine) => State,
  hooks: StateHooks<State> = {},
): (machine: Machine) => State {
  const index = declared++;
  const begin = (machine: Machine): State => {
    const state = create(machine);
    const { close, collections } = hooks;
    machine.states[index] = state;
    if (close) machine.closers.push(() => close(state, machine));
    if (collections) machine.collectionSources.push(() => collections(state));
    return state;
  };
  return (machine) => (machine.states[index] as State | undefined) ?? begin(machine);
}
