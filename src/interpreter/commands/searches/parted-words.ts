// Finds the words of a phrase where a text has them as a name and its value: `battery=low` for `battery low`.

const PHRASE = /^((?:[A-Za-z]+ ){0,2}[A-Za-z]{3,}) (\w+)$/;
/** Not the end of a longer name, an option, or a part of a URL. */
const NAME_STARTS = "(?<![\\w.?&/-])";
const CONTEXT = 200;
const IN_A_COMMENT = /(^|\n)[ \t]*(#|;|\/\/|-- ).*$/;

/** The first match that stands in no comment. */
export function findOutsideComments(text: string, regex: RegExp): string | undefined {
  for (const { 0: found, index } of text.matchAll(regex))
    if (!IN_A_COMMENT.test(text.slice(Math.max(0, index - CONTEXT), index))) return found;
  return undefined;
}

/** Undefined if the part is not a few plain words. */
export function partedWordsFinder(part: string): ((text: string) => string | undefined) | undefined {
  const [, name, value] = PHRASE.exec(part) ?? [];
  if (!name) return undefined;
  // The last word must be the whole value: `tests: failed 0` and `drop: table missing` say something else.
  const forms = [`=${value}(?![^\\s,;])`, `["']? ?[:=] ?(?:"${value}"|'${value}'|${value}(?= ?(?:[,;}]|$)))`];
  const parted = new RegExp(`${NAME_STARTS}${name}(?:${forms.join("|")})`, "gim");
  return (text) => findOutsideComments(text, parted);
}
