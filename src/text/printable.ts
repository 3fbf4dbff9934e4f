import { mask } from "./secrets.js";

// Control characters, marks that reorder text, and what XML forbids. With `u`, only unpaired surrogates
// match.
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const UNPRINTABLE = /\r\n|[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]/gu;

/** A user's text with its control characters spelled out, so that it cannot steer a terminal or spoil a file. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => {
    const code = found.charCodeAt(0);
    return found === "\r\n" ? "\n" : `\\${code > 0xff ? "u" : "x"}${code.toString(16).padStart(2, "0")}`;
  });
}

/** Like `printable`, for what must stay on one line, such as a file name. */
export function printableLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n");
}

/** Cuts a text to `length`. Secrets are masked first, so that the cut cannot leave a part of one. */
export function clip(text: string, length: number): string {
  const masked = mask(text);
  return masked.length > length ? `${masked.slice(0, length)}…` : masked;
}
