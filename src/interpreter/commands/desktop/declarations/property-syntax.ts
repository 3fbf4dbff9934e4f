// The fixed words that desktop commands take.
import type { ShowState } from "../../../../native/desktop.js";
import { quote, ScriptError } from "../../../script-error.js";

export const PROPERTIES = [
  "checked",
  "enabled",
  "selected",
  "focused",
  "expanded",
  "value",
  "text",
  "name",
  "bounds",
] as const;
export const SHOW_STATES = ["maximized", "minimized", "normal"] as const;

export type Property = (typeof PROPERTIES)[number];

export const parseProperty = (written: string): Property => oneOf(PROPERTIES, written, "property");
export const parseShowState = (written: string): ShowState => oneOf(SHOW_STATES, written, "state");

function oneOf<Word extends string>(words: readonly Word[], written: string, noun: string): Word {
  const word = words.find((candidate) => candidate === written.trim().toLowerCase());
  if (word) return word;
  throw new ScriptError(`unknown ${noun} ${quote(written)}; write one of ${words.join(", ")}`);
}
