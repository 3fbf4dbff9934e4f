import { ScriptError } from "../script-error.js";
import { unsetAsNumber, unsetAsText } from "./outcome/unset-variables.js";
import { equals, order } from "./values/conditions.js";
import { add, remainder, settle, settledSum } from "./values/decimals.js";
import { noteAssignment } from "./values/measured-text.js";
import { toNumber, toNumberOrNaN, toText } from "./values/values.js";

/** The functions that generated code may call by name. */
export const RUNTIME = {
  add,
  equals,
  noteAssignment,
  order,
  remainder,
  settle,
  settledSum,
  toNumber,
  toNumberOrNaN,
  toText,
  unsetAsNumber,
  unsetAsText,

  divisor(value: number): number {
    if (value === 0) throw new ScriptError("division by zero");
    return value;
  },

  squareRoot(value: number): number {
    if (value < 0) throw new ScriptError(`SQR needs a number that is not negative, not ${toText(value)}`);
    return Math.sqrt(value);
  },

  /**
   * Rounds halves away from zero. `settle` first removes binary noise, so that 1.005 rounds up as written.
   */
  round(value: number, digits = 0): number {
    const scale = 10 ** Math.trunc(digits);
    return (Math.sign(value) * Math.round(settle(Math.abs(value) * scale))) / scale;
  },

  loopStep(step: number | undefined): number {
    if (step === 0) throw new ScriptError("the step of FOR. must not be 0");
    return step ?? 1;
  },

  enteredLoop(step: number | undefined): number {
    if (step === undefined) throw new ScriptError("NEX. was reached by a jump into its loop, past the FOR.");
    return step;
  },
};
