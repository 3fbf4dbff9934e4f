import type { Machine } from "./machine.js";
import { ScriptError } from "./outcome.js";
import { compare, settle, toNumber, toNumberOrNaN, toText, type Value } from "./values.js";

function isMultiple(dividend: number, divisor: number): boolean {
  return !Number.isInteger(divisor) && Number.isInteger(settle(dividend / divisor));
}

/** The functions that generated code may call by name. */
export const RUNTIME = {
  settle,
  toNumber,
  toNumberOrNaN,
  toText,

  /** One comparison of long texts takes as long as a whole tank of fuel. */
  compare(machine: Machine, left: Value, right: Value): number {
    if (typeof left === "string") machine.allocated(left.length);
    if (typeof right === "string") machine.allocated(right.length);
    return compare(left, right);
  },

  /** In binary, 0.3 is a little less than three times 0.1. */
  remainder(dividend: number, divisor: number): number {
    const rest = dividend % divisor;
    return (rest | 0) === rest || !isMultiple(dividend, divisor) ? rest : 0;
  },

  divisor(value: number): number {
    if (value === 0) throw new ScriptError("division by zero");
    return value;
  },

  squareRoot(value: number): number {
    if (value < 0) throw new ScriptError(`SQR needs a number that is not negative, not ${toText(value)}`);
    return Math.sqrt(value);
  },

  /** Halves go away from zero. Settling first makes 1.005 round as it reads. */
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
