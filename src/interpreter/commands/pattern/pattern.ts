import { withUnicodeWords } from "../../../files/replace/unicode-words.js";
import { quote, ScriptError } from "../../script-error.js";
import { longestSafeText } from "./cost.js";

const MAX_PATTERN_LENGTH = 64 * 1024;
const MAX_GROUP_DEPTH = 100;
const MAX_KEPT_PATTERNS = 1000;
/** An escape, a class, or any other character. */
const TOKEN = /\\.|\[(?:\\.|[^\]\\])*\]|./gs;

export interface Pattern {
  /** The regex is global: set `lastIndex` before each use. */
  regex: RegExp;
  /** The pattern as JavaScript spells it, with the same groups. */
  source: string;
  /** No text up to this length can make the pattern slow. */
  safeLength: number;
  /** What was probably meant by `"ERROR"`, `/ERROR/` or `/error/i`. */
  unwrapped: string | undefined;
}

const kept = new Map<string, Pattern>();

export function patternOf(written: string): Pattern {
  let pattern = kept.get(written);
  if (!pattern) {
    if (kept.size === MAX_KEPT_PATTERNS) kept.clear();
    pattern = compile(written);
    kept.set(written, pattern);
  }
  return pattern;
}

function compile(written: string): Pattern {
  if (written === "") throw new ScriptError("the pattern is empty");
  if (written.length > MAX_PATTERN_LENGTH)
    throw new ScriptError("a pattern may be at most 64 Ki characters long");
  const [prefix = "", letters = ""] = /^\(\?([ims]+)\)/.exec(written) ?? [];
  const flags = [...new Set(`u${letters}`)].join("");
  const source = inJavaScriptSpelling(written.slice(prefix.length));
  assertValid(source, written);
  const isMultiline = flags.includes("m");
  const characters = new Map<string, RegExp>();
  const accepts = (one: string, character: string): boolean => {
    if (!characters.has(one)) characters.set(one, new RegExp(withUnicodeWords(one), flags));
    return (characters.get(one) as RegExp).test(character);
  };
  return {
    regex: new RegExp(withUnicodeWords(withAnchors(source, isMultiline)), `g${flags}`),
    source,
    safeLength: longestSafeText(source, isMultiline, accepts),
    unwrapped: unwrap(written),
  };
}

/** The pattern without its quotes or slashes. Only for plain words: `"(\w+)"` and `/api/` mean theirs. */
function unwrap(written: string): string | undefined {
  const [, word, flags = ""] =
    /^\/(\^?\w[\w ]{0,80})\/([gim]*)$/.exec(written) ?? /^"([\w ]{1,80})"$/.exec(written) ?? [];
  if (word === undefined || (flags === "" && !/^\^|^[A-Z][A-Z_ ]{2,}$/.test(word))) return undefined;
  const letters = flags.replaceAll("g", "");
  return letters === "" ? word : `(?${letters})${word}`;
}

/** Unicode mode refuses what other tools accept: `\-`, `\"`, `(?P<name>` and a brace that counts nothing. */
function inJavaScriptSpelling(written: string): string {
  return written
    .replace(/\\(.)/gs, (whole, character: string) =>
      /[ !"#%&',\-:;<=>@_`~]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : whole,
    )
    .replace(/\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\{\d*,?\d*\}|\(\?P<|[{}\]]/gs, (token) =>
      token === "(?P<" ? "(?<" : token.length === 1 || token === "{}" ? token.replace(/./g, "\\$&") : token,
    );
}

function assertValid(source: string, written: string): void {
  let depth = 0;
  for (const [token] of source.matchAll(TOKEN)) {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth > MAX_GROUP_DEPTH)
      throw new ScriptError("the groups of a pattern may be nested at most 100 deep");
  }
  const refuse = (cause: string): never => {
    throw new ScriptError(`the pattern ${quote(written)} is not valid: ${cause}`);
  };
  if (/\[:[a-z]+:\]/.test(written)) refuse("write \\d, \\w, \\s or \\p{L} for a class such as [:digit:]");
  try {
    new RegExp(source, "u");
  } catch (error) {
    const hint = depth > 0 ? " (a | in a pattern is written $pipe$, or comes from a variable)" : "";
    refuse(`${(error as Error).message.split(": ").at(-1)?.toLowerCase()}${hint}`);
  }
}

/** `$` also matches before a last line end, as in Perl and Python. Nothing matches inside a CRLF. */
function withAnchors(source: string, isMultiline: boolean): string {
  const outsideCrLf = "(?!(?<=\\r)\\n)";
  return source.replace(TOKEN, (token) => {
    if (isMultiline) return token === "^" || token === "$" ? token + outsideCrLf : token;
    return token === "$" ? `(?=(?:\\r\\n?|\\n)?$)${outsideCrLf}` : token;
  });
}
