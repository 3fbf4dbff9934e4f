import { UserError } from "../../text/errors.js";
import { boundaryAssertions, type Search } from "./search.js";
import { withUnicodeWords } from "./unicode-words.js";

export interface CompiledRegex {
  pattern: RegExp;
  /** What `pattern` would be with `--unicode`, if that is another expression. */
  unicodePattern: RegExp | undefined;
  /** `\s` beside `^` or `$` is usually meant to stay on its line, but does not. */
  trimsLines: boolean;
  /** `adapt` gets each piece of the replacement's own text. */
  expand(match: RegExpExecArray, adapt?: (text: string) => string): string;
  usesOwnLineEnds: boolean;
}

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
    const cause = (error as Error).message.split(": ").at(-1);
    throw new UserError(`the regular expression ${typed} is not valid: ${cause?.toLowerCase()}`);
  }
}

function compileReplacement(template: string, groups: RegExpExecArray): CompiledRegex["expand"] {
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
  return (match, adapt) =>
    parts.reduce<string>(
      (text, part) => text + (typeof part === "string" ? (adapt?.(part) ?? part) : part(match)),
      "",
    );
}

/** Only a real line feed: `\n` means that one character. */
function matchOwnLineEnds(source: string): string {
  return source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\n/gs, (whole) => (whole === "\n" ? "(?:\\r?\\n)" : whole));
}

/** Throws a UserError for a mistake in the expression or in the replacement. */
export function compileRegex(search: Search): CompiledRegex {
  const { find, replacement, ignoreCase, boundary } = search;
  const typed = acceptEscapedPunctuation(find);
  const expand = compileReplacement(replacement, emptyMatch(typed, find));
  // Whoever spells out line ends is converting them, or has allowed for both kinds.
  const spellsLineEnds = /\r|\\([rn]|x0[ad]|u000[ad]|u\{0*[ad]\}|c[jm])/i.test(find.replaceAll("\\\\", ""));
  const usesOwnLineEnds = search.ownLineEnds === true && !spellsLineEnds && !replacement.includes("\r");
  const source = keepAnchorsOutOfCrLf(usesOwnLineEnds ? matchOwnLineEnds(typed) : typed);
  const [before, after] = boundaryAssertions(boundary);
  const toPattern = (body: string): RegExp =>
    new RegExp(`${before}(?:${body})${after}`, ignoreCase ? "gimu" : "gmu");
  const unicode = withUnicodeWords(source);
  return {
    pattern: toPattern(search.unicode ? unicode : source),
    unicodePattern: search.unicode || unicode === source ? undefined : toPattern(unicode),
    trimsLines: !spellsLineEnds && /\\s[*+]\)?\$|\^\(?\\s[*+]/.test(find),
    expand,
    usesOwnLineEnds,
  };
}
