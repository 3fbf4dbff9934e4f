import { encodingNamed } from "../../../files/encodings/codecs.js";
import { describeError } from "../../../text/errors.js";
import { attemptState } from "../../runtime/attempt-state.js";
import { ScriptError } from "../../script-error.js";

/** What FIL.Encoding has named. Without a name, encodings are detected. */
export const encodingChoiceOf = attemptState((): { name: string | undefined } => ({ name: undefined }));

/** The encoding that FIL.Encoding's parameter names. Undefined for `auto`. */
export function parseEncoding(written: string): string | undefined {
  const name = written.trim();
  try {
    return name.toLowerCase() === "auto" ? undefined : encodingNamed(name);
  } catch (error) {
    throw new ScriptError(describeError(error));
  }
}
