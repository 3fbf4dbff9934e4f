import { clip } from "../text/printable.js";

/** A statement cannot be compiled or carried out. Whoever catches it adds the place. */
export class ScriptError extends Error {}

/** A user's value, short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(clip(text, 120));
}
