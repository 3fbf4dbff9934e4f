import { describeError } from "../../../errors.js";
import { codecFor, encodingNamed } from "../../../files/codecs.js";
import type { TextEncoding } from "../../../files/encoding.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";

/** What FIL.Encoding has named. Without a name, encodings are detected. */
export const encodingChoiceOf = attemptState((): { name: string | undefined } => ({ name: undefined }));

/** Undefined for `auto`. */
export function parseEncoding(written: string): string | undefined {
  const name = written.trim();
  try {
    return name.toLowerCase() === "auto" ? undefined : encodingNamed(name);
  } catch (error) {
    throw new ScriptError(describeError(error));
  }
}

/** Other programs know UTF-16 and UTF-32 by their BOM. */
export function encodingOfNewFile(machine: Machine): TextEncoding {
  const { name = "utf-8" } = encodingChoiceOf(machine);
  return { name, bom: codecFor(name).unitBytes > 1 };
}
