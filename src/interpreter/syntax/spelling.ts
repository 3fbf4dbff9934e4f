// The reverse of template.ts, for code that writes scripts.
import { CONSTANTS } from "./template.js";

const NAMES: ReadonlyMap<unknown, string> = new Map([...CONSTANTS].map(([name, value]) => [value, name]));

/** Spells a text so that a parameter has it as its value. No spelling exists for the text `#pid#`. */
export function asParameter(text: string): string {
  return text.replace(/[|$'\r\n\t\0]|^ | $/g, (character) => NAMES.get(character) as string);
}

/** Whether `asParameter` can spell the text. White space at the end of a line is dropped, and only some has a name. */
export function canBeParameter(text: string): boolean {
  return !/#pid#|[^\S \r\n\t]$|[^\P{Cc}\r\n\t\0]/iu.test(text);
}
