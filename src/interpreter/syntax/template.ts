import type { Slot } from "./signature.js";

/** A part of a parameter whose value is known only when the statement runs. */
export type Reference =
  { kind: "variable"; slot: Slot; spelling: string } | { kind: "stackTop" } | { kind: "processId" };

/** A parameter's text, split at its references. */
export type Template = (string | Reference)[];

export const CONSTANTS: ReadonlyMap<string, string | Reference> = new Map<string, string | Reference>([
  ["$crlf$", "\r\n"],
  ["$cr$", "\r"],
  ["$lf$", "\n"],
  ["$tab$", "\t"],
  ["$sp$", " "],
  ["$sq$", "'"],
  ["$pipe$", "|"],
  ["$dollar$", "$"],
  ["$nul$", "\0"],
  ["$tos$", { kind: "stackTop" }],
  ["#pid#", { kind: "processId" }],
]);

const CONSTANT = /\$[a-z]{2,6}\$|#pid#/iy;

/** The run of letters, digits and `_` that starts at `from`. */
export function nameAt(text: string, from: number): string {
  let end = from;
  while (end < text.length && isAsciiNameCode(text.charCodeAt(end))) end++;
  // Unicode classes take a millisecond to compile, so they are kept for names that need them.
  if (end < text.length && text.charCodeAt(end) > 127)
    return /^[\p{L}\p{Nd}_]*/u.exec(text.slice(from))?.[0] ?? "";
  return text.slice(from, end);
}

function isAsciiNameCode(code: number): boolean {
  const lower = code | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || (code >= 0x30 && code <= 0x39) || code === 0x5f;
}

/**
 * Splits a parameter at its references, and puts in constants. `lookUp` gets a name and the offset of its
 * `$$`, and returns the variable with the part of the name that is the variable's.
 */
export function parseTemplate(
  text: string,
  lookUp: (name: string, offset: number) => { slot: Slot; name: string },
): Template {
  if (!text.includes("$") && !text.includes("#")) return text === "" ? [] : [text];
  const parts: Template = [];
  let literal = "";
  let done = 0;
  for (let at = nextSigil(text, 0); at !== -1; at = nextSigil(text, Math.max(done, at + 1))) {
    const written = text.startsWith("$$", at) ? nameAt(text, at + 2) : "";
    let part: string | Reference | undefined;
    let spelling: string;
    if (written === "") {
      CONSTANT.lastIndex = at;
      spelling = CONSTANT.exec(text)?.[0] ?? "";
      part = CONSTANTS.get(spelling.toLowerCase());
      if (part === undefined) continue;
    } else {
      const { slot, name } = lookUp(written, at);
      spelling = text.slice(at, at + 2 + name.length);
      part = { kind: "variable", slot, spelling };
      if (spelling.length === text.length) return [part];
    }
    literal += text.slice(done, at);
    done = at + spelling.length;
    if (typeof part === "string") literal += part;
    else {
      if (literal !== "") parts.push(literal);
      literal = "";
      parts.push(part);
    }
  }
  literal += text.slice(done);
  if (literal !== "") parts.push(literal);
  return parts;
}

function nextSigil(text: string, from: number): number {
  for (let at = from; at < text.length; at++) if (text[at] === "$" || text[at] === "#") return at;
  return -1;
}

/** The template's text if it has no references. */
export function constantText(template: Template): string | undefined {
  const first = template[0] ?? "";
  return template.length <= 1 && typeof first === "string" ? first : undefined;
}

/** A parameter's text with its constants put in, if it has no references. */
export function constantOf(written: string): string | undefined {
  return constantText(parseTemplate(written, (name) => ({ slot: 0 as Slot, name })));
}
