import type { Slot } from "./signature.js";

/** What is only known when the statement runs. */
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

const SIGIL = /[$#]/g;
const CONSTANT = /\$[a-z]{2,6}\$|#pid#/iy;
const ASCII_NAME = /\w*/y;

/** The run of letters, digits and `_` that starts at `from`. */
export function nameAt(text: string, from: number): string {
  ASCII_NAME.lastIndex = from;
  ASCII_NAME.test(text);
  // Unicode classes take a millisecond to compile, so they are kept for names that need them.
  if (ASCII_NAME.lastIndex < text.length && text.charCodeAt(ASCII_NAME.lastIndex) > 127)
    return /^[\p{L}\p{Nd}_]*/u.exec(text.slice(from))?.[0] ?? "";
  return text.slice(from, ASCII_NAME.lastIndex);
}

/** `lookUp` says which variable a name means, and how much of the name that takes. `offset` is that of its `$$`. */
export function parseTemplate(
  text: string,
  lookUp: (name: string, offset: number) => { slot: Slot; name: string },
): Template {
  if (!text.includes("$") && !text.includes("#")) return text === "" ? [] : [text];
  const parts: Template = [];
  let literal = "";
  let done = 0;
  const add = (at: number, length: number, part: string | Reference): void => {
    literal += text.slice(done, at);
    done = at + length;
    if (typeof part === "string") {
      literal += part;
      return;
    }
    if (literal !== "") parts.push(literal);
    literal = "";
    parts.push(part);
  };

  for (let at = nextSigil(text, 0); at !== -1; at = nextSigil(text, Math.max(done, at + 1))) {
    const written = text.startsWith("$$", at) ? nameAt(text, at + 2) : "";
    if (written !== "") {
      const { slot, name } = lookUp(written, at);
      add(at, name.length + 2, { kind: "variable", slot, spelling: `$$${name}` });
      continue;
    }
    CONSTANT.lastIndex = at;
    const constant = CONSTANT.exec(text)?.[0] ?? "";
    const meaning = CONSTANTS.get(constant.toLowerCase());
    if (meaning !== undefined) add(at, constant.length, meaning);
  }
  literal += text.slice(done);
  if (literal !== "") parts.push(literal);
  return parts;
}

function nextSigil(text: string, from: number): number {
  SIGIL.lastIndex = from;
  return SIGIL.test(text) ? SIGIL.lastIndex - 1 : -1;
}

/** The template's text if it has no references. */
export function constantText(template: Template): string | undefined {
  const [first = ""] = template;
  return template.length <= 1 && typeof first === "string" ? first : undefined;
}

/** A parameter's text with its constants put in, if it has no references. */
export function constantOf(written: string): string | undefined {
  return constantText(parseTemplate(written, (name) => ({ slot: 0 as Slot, name })));
}
