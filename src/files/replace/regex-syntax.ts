import { UserError } from "../../errors.js";
import { boundaryAssertions, type Search } from "./search.js";

export interface CompiledRegex {
  pattern: RegExp;
  expand(match: RegExpExecArray): string;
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
    if (index % 2 === 0) return () => part;
    if (part === "$$") return () => "$";
    const name = part === "$&" ? "0" : part.replace(/\W/g, "");
    if (Number(name) < groups.length) return (match: RegExpExecArray) => match[Number(name)] ?? "";
    if (groups.groups && name in groups.groups) return (match: RegExpExecArray) => match.groups?.[name] ?? "";
    throw new UserError(
      `the replacement uses ${part}, but the regular expression has no such group ` +
        `(write $$ for a dollar sign, and \${1}0 for group 1 followed by a digit)`,
    );
  });
  return (match) => parts.reduce((text, part) => text + part(match), "");
}

/** Throws a UserError for a mistake in the expression or in the replacement. */
export function compileRegex({ find, replacement, ignoreCase, boundary }: Search): CompiledRegex {
  const source = acceptEscapedPunctuation(find);
  const expand = compileReplacement(replacement, emptyMatch(source, find));
  const [before, after] = boundaryAssertions(boundary);
  const pattern = new RegExp(
    `${before}(?:${keepAnchorsOutOfCrLf(source)})${after}`,
    ignoreCase ? "gimu" : "gmu",
  );
  return { pattern, expand };
}
