import { describeError } from "../../text/errors.js";
import { ScriptError } from "../script-error.js";
import type { OptionValue } from "../syntax/header.js";

/** What a header option names cannot be used. */
export class InputError extends ScriptError {
  constructor(
    readonly option: OptionValue,
    message: string,
  ) {
    super(message);
  }
}

/** Whatever `read` throws becomes the fault of `option`. */
export function blaming<T>(option: OptionValue, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new InputError(option, describeError(error));
  }
}
