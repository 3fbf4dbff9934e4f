// Turns a regular expression and its replacement, as the user typed them, into a JavaScript pattern and a function.
import { UserError } from "../../text/errors.js";
import { withPosixClasses } from "./posix-classes.js";
import type { LineEnds } from "./regex-matches.js";
import { boundaryAssertions, type Search } from "./search.js";
import { withUnicodeWords } from "./unicode-words.js";

export interface CompiledRegex {
  pattern: RegExp;
  /** What `pattern` would be with `--unicode`, if that is another expression. */
  unicodePattern: RegExp | undefined;
  /** `\s` beside `^` or `$` is usually meant to stay on its line, but does not. */
  trimsLines: boolean;
  /** What the expression itself asks for, as opposed to what a class such as `\s` or `[^;]` merely lets in. */
  names: { lineEnd: boolean; cr: boolean };
  /** For a search by line. */
  lineEnds: LineEnds;
  /** The match without the groups that the replacement puts back. */
  replacedText(match: RegExpExecArray): string;
  /** `adapt` gets each piece of the replacement's own text. */
  expand(match: RegExpExecArray, adapt?: (text: string) => string): string;
  usesOwnLineEnds: boolean;
}

const ESCAPE_OR_CLASS = /\\.|\[(?:\\.|[^\]\\])*\]/gs;
const CR = /\r|\\(r|x0d|u000d|u\{0*d\}|cm)/i;
const LF = /\n|\\(n|x0a|u000a|u\{0*a\}|cj)/i;
/** The usual ways to write "any character, line ends too". */
const ANY_CHARACTER = /\[\^\]|\\s\|\\S|\\S\|\\s|\[(\\s\\S|\\S\\s|\\d\\D|\\D\\d|\\w\\W|\\W\\w)\]/;

/** Unicode mode refuses needless escapes such as `\-` and `\"`, which other tools accept. */
function acceptEscapedPunctuation(source: string): string {
  return source.replace(/\\(.)/gs, (whole, character: string) =>
    /[ !"#%&',\-:;<=>@_`~]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : whole,
  );
}

/** JavaScript sees an empty line between the CR and the LF of a Windows line end. */
function keepAnchorsOutOfCrLf(source: string): string {
  return source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|([$^])/gs, (whole, anchor?: string) =>
    anchor ? `${anchor}(?!(?<=\\r)\\n)` : whole,
  );
}

/** A match in which every group of the expression is present and unset. */
function emptyMatch(source: string, typed: string): RegExpExecArray {
  try {
    return new RegExp(`|${new RegExp(source, "u").source}`, "u").exec("") as RegExpExecArray;
  } catch (error) {
    const cause = /.\(\?[a-z]+\)/.test(typed)
      ? "a flag such as (?i) must stand at its start"
      : (error as Error).message.split(": ").at(-1);
    throw new UserError(`the regular expression ${typed} is not valid: ${cause?.toLowerCase()}`);
  }
}

function compileReplacement(
  template: string,
  groups: RegExpExecArray,
): Pick<CompiledRegex, "expand" | "replacedText"> {
  const parts = template.split(/(\$(?:[$&]|\d+|\{\w+\}|<\w+>))/).map((part, index) => {
    if (index % 2 === 0) return part;
    if (part === "$$") return "$";
    const name = part === "$&" ? "0" : part.replace(/\W/g, "");
    if (Number(name) < groups.length) return (match: RegExpExecArray) => match[Number(name)] ?? "";
    if (groups.groups && name in groups.groups) return (match: RegExpExecArray) => match.groups?.[name] ?? "";
    throw new UserError(
      `the replacement uses ${part}, but the regular expression has no such group ` +
        `(write $$ for a dollar sign, and \${1}0 for group 1 followed by a digit)`,
    );
  });
  return {
    expand: (match, adapt) =>
      parts.reduce<string>(
        (text, part) => text + (typeof part === "string" ? (adapt?.(part) ?? part) : part(match)),
        "",
      ),
    replacedText(match) {
      let rest = match[0];
      for (const part of parts) if (typeof part !== "string") rest = rest.replace(part(match), "");
      return rest;
    },
  };
}

/** Lets a real line feed in the expression match CRLF too. The escape `\n` stays that one character. */
function matchOwnLineEnds(source: string): string {
  return source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\n/gs, (whole) => (whole === "\n" ? "(?:\\r?\\n)" : whole));
}

/** The expression without its escaped backslashes, and without its negated classes, which name what must not match. */
export function wantedPart(source: string): string {
  return source.replace(ESCAPE_OR_CLASS, (token) => (/^(\\\\|\[\^.+\])$/s.test(token) ? "" : token));
}

/** Throws a UserError for a mistake in the expression or in the replacement. */
export function compileRegex(search: Search): CompiledRegex {
  const { find, replacement, ignoreCase, boundary, byLine } = search;
  const [flagGroup = "", inlineFlags = ""] = /^\(\?([ims]+)\)/.exec(find) ?? [];
  const typed = acceptEscapedPunctuation(withPosixClasses(find.slice(flagGroup.length)));
  const template = compileReplacement(replacement, emptyMatch(typed, find));
  // An expression that spells out line ends is converting them, or allows for both kinds, so it is not
  // adapted.
  const escapes = find.replaceAll("\\\\", "");
  const spellsLineEnds = CR.test(escapes) || LF.test(escapes.replaceAll("\n", ""));
  const mayAdaptLineEnds = search.ownLineEnds === true && !replacement.includes("\r");
  const usesOwnLineEnds = mayAdaptLineEnds && (byLine || !spellsLineEnds);
  const wanted = wantedPart(typed);
  const namesCr = CR.test(wanted);
  const namesLineEnd = namesCr || LF.test(wanted) || ANY_CHARACTER.test(wanted) || inlineFlags.includes("s");
  const source = byLine ? typed : keepAnchorsOutOfCrLf(usesOwnLineEnds ? matchOwnLineEnds(typed) : typed);
  // Within one line, `.` matches every character, and `^` and `$` only its ends.
  const flags = new Set(`gu${ignoreCase ? "i" : ""}${inlineFlags.replaceAll("m", "")}${byLine ? "s" : "m"}`);
  const [before, after] = boundaryAssertions(boundary);
  const toPattern = (body: string): RegExp => new RegExp(`${before}(?:${body})${after}`, [...flags].join(""));
  const unicode = withUnicodeWords(source);
  return {
    ...template,
    pattern: toPattern(search.unicode ? unicode : source),
    unicodePattern: search.unicode || unicode === source ? undefined : toPattern(unicode),
    trimsLines: !spellsLineEnds && /\\s[*+]\)?\$|\^\(?\\s[*+]/.test(typed),
    names: { lineEnd: namesLineEnd, cr: namesCr },
    lineEnds: namesCr || !search.ownLineEnds ? "lf" : "lf or crlf",
    usesOwnLineEnds,
  };
}
