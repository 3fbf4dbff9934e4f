// `mrl record` turns what a user does into a script. This file declares the steps, which stand between the two.
//
//   record.ts         starts the program, and passes its input to a `Recording`
//   recording.ts      makes steps of the input, with gestures.ts, mouse-steps.ts, typing.ts and check-step.ts
//   targets.ts        finds the line that locates a control; by-sight.ts does so where none is published
//   script-text.ts    writes the steps as a script, with window-locators.ts

import type { TopWindow } from "../native/desktop.js";
import type { UserInput } from "../native/watching/user-input.js";

/** What a step acts on, inside its window. */
export interface Target {
  /** The line that locates it. Only a check or a window that was long in coming needs `waitSeconds`. */
  line(waitSeconds?: number): string;
  /** The same for one control at all times. Undefined for a place that is found by sight. */
  identity?: unknown;
  /** It has the keyboard anyway, so it need not be located. */
  isOptional?: boolean;
}

export interface Step {
  window: TopWindow;
  /** All windows that were open, front to back. */
  windows: readonly TopWindow[];
  /** Without one, the step acts on the window. `any` is for a command that works whatever is located in it. */
  target?: Target | "any" | undefined;
  statements: string[];
  /** Stands above the statements. */
  comment?: string | undefined;
  /** Says what is missing or doubtful. It is a comment too, and is also shown on the terminal. */
  problem?: string | undefined;
  /** The hotkey added it. A check by sight has no statement, as its search fails without the text. */
  isCheck?: boolean;
  /** How long the user waited before this step. */
  waitedMs?: number;
  /** The name of the secret that it types. */
  secret?: string | undefined;
  /** It only opens a menu or a list, and so a pick from that replaces it. */
  opens?: "menu" | "list";
  /** The window closed after this step, and these were left. */
  windowsAfterClosing?: readonly TopWindow[];
}

export function stepFor({ view, windows }: UserInput, parts: Partial<Step>): Step {
  return { window: view.window, windows, statements: [], ...parts };
}

export function leftOut(input: UserInput, what: string): Step {
  return stepFor(input, { problem: `not recorded: ${what}` });
}

export const TOO_FAST =
  "this came before mrl had read the window; make sure that it acts on the right control";
