import { describeError } from "../../text/errors.js";
import { ScriptError } from "../script-error.js";
import type { OptionValue } from "../syntax/header.js";

/** A fault in the file or glob that a header option names. */
export class InputError extends ScriptError {
  constructor(
    readonly option: OptionValue,
    message: string,
  ) {
    super(message);
  }
}

/** Calls `read`, and turns whatever it throws into an InputError of `option`. */
export function blaming<T>(option: OptionValue, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new InputError(option, describeError(error));
  }
}
