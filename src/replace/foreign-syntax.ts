// Finds what sed, grep, Perl and other tools give a meaning in a regular expression or its replacement, and mrl does not.
import { wantedPart } from "../files/replace/regex-syntax.js";
import type { Search } from "../files/replace/search.js";

/** A spelling, and what to write instead of it. */
type Habit = [spelling: RegExp, advice: (found: RegExpExecArray) => string];

const passRealCharacter = ([, letter]: RegExpExecArray): string =>
  `for a ${letter === "t" ? "tab" : "line end"}, pass a real one: $'a\\${letter}b' in bash, "a\`${letter}b" in PowerShell`;

const IN_REPLACEMENT: Habit[] = [
  [/\\([1-9])|\\[gk]<(\w+)>/, ([, number, name]) => `for the group, write $${number ?? `<${name}>`}`],
  [/\\([nrt])/, passRealCharacter],
  [
    /\\(?:x[\da-fA-F]{2}|[xu]\{[\da-fA-F]+\}|u[\da-fA-F]{4}|[do]\d{3}|[afv](?![a-z]))/,
    () => "pass the character itself",
  ],
  [
    /\\(?:[ULEl]|u(?![\da-fA-F]{4}|\{))/,
    () => "to change the case, write the text as you want it, or use --pairs or --preserve-case",
  ],
  // Not `&&`, `&amp;`, `a&b` or `this & that`, which are meant as text.
  [/\\0|(?<![$&\\_])(?!(?<= )& )&(?![&\w#])/, () => "for the whole match, write $&"],
  [/\\\$/, () => "for a dollar sign, write $$"],
  [/\\([^\w\s$])/, ([, character]) => `for ${character} alone, write it without the backslash`],
  [/\$[`']|\$\+\{\w+\}/, () => "put that text into a group, and write $1 or $<name>"],
];

function replacementWarnings({ find, replacement }: Search): string[] {
  const groupNames = [...find.matchAll(/\(\?<(\w+)>/g)].map(([, name]) => name);
  const bareName: Habit = [
    new RegExp(`\\$(${groupNames.join("|")})\\b`),
    ([, name]) => `for the group, write $<${name}>`,
  ];
  const text = replacement.replaceAll("$$", "_");
  return [...IN_REPLACEMENT, ...(groupNames.length > 0 ? [bareName] : [])].flatMap(([spelling, advice]) => {
    const found = spelling.exec(text);
    return found ? [`${found[0]} in the replacement is written as it stands; ${advice(found)}`] : [];
  });
}

function expressionWarnings({ find, byLine }: Search): string[] {
  const warnings: string[] = [];
  const tokens: string[] = find.match(/\\.|\[(?:\[:[a-z]+:\]|\\.|[^\]\\])*\]/gs) ?? [];
  if (tokens.includes("\\<") || tokens.includes("\\>"))
    warnings.push("\\< and \\> match the signs < and >; for the edge of a word, write \\b, or add --word");
  const bareClass = tokens.find((token) => /^\[:[a-z]+:\]$/.test(token));
  if (bareClass)
    warnings.push(`${bareClass} matches any one of those characters; for the class, write [${bareClass}]`);
  if (byLine && /\n|\\n(?![?*])/.test(wantedPart(find).replace(/\[.*?\]/gs, "")))
    warnings.push(
      "with --lines the expression never sees a line end, so its \\n cannot match; leave out --lines",
    );
  return warnings;
}

export const foreignSyntaxWarnings = (search: Search): string[] => [
  ...expressionWarnings(search),
  ...replacementWarnings(search),
];
