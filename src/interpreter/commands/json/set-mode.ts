import { quote, ScriptError } from "../../script-error.js";

/** Reads the last parameter of JSN.Set. Anything but `json` is most likely the rest of a value with a `|` in it. */
export function isJsonMode(mode: string | undefined): boolean {
  if (mode === undefined) return false;
  if (mode.trim().toLowerCase() === "json") return true;
  throw new ScriptError(
    `only json can follow the value, not ${quote(mode)}: a | in a value is written $pipe$`,
  );
}
