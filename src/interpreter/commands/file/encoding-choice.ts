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

/** The code page that an XML declaration names. */
export function declaredEncoding(bytes: Buffer): string | undefined {
  const name = /^<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString("latin1", 0, 100))?.[1];
  // Files that claim these are often wrong, and are detected rightly in any case.
  if (!name || /^(utf|ucs|(us-)?ascii$|iso-8859-1$)/i.test(name)) return undefined;
  try {
    return encodingNamed(name);
  } catch {
    return undefined;
  }
}
