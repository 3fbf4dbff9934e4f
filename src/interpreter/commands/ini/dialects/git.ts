// The syntax of `git config`.

import type { LineReader } from "../../../../files/line-reader.js";
import type { Dialect, Entry, IniDocument } from "../document.js";

const HEADING = /[ \t]*\[([a-z\d.-]+)([ \t]+"(?:[^"\\]|\\.)*")?\]/isy;
const KEY = /([ \t]*([a-z][a-z\d-]*))[ \t]*(?:(=)[ \t]*|$)/iy;
const UNESCAPED: Record<string, string> = { n: "\n", t: "\t", b: "\b", '"': '"', "\\": "\\" };
const ESCAPED = Object.fromEntries(
  Object.entries(UNESCAPED).map(([letter, meant]) => [meant, `\\${letter}`]),
);

function matchAt(pattern: RegExp, line: string, column: number): RegExpExecArray | null {
  pattern.lastIndex = column;
  return pattern.exec(line);
}

/** Reads the value that starts at `entry.start`, through all lines that a backslash joins. */
function readValue(lines: LineReader, document: IniDocument, entry: Entry): void {
  let isQuoted = false;
  /** Spaces outside quotes belong to the value only if more of it follows. */
  let spaces = "";
  for (let at = entry.start; at < lines.end; at++) {
    const character = lines.text.charAt(at);
    if (!isQuoted && (character === ";" || character === "#")) break;
    if (!isQuoted && (character === " " || character === "\t")) {
      if (entry.value !== "") spaces += character;
      continue;
    }
    entry.value += spaces;
    spaces = "";
    if (character === "\\" && at + 1 === lines.end) {
      entry.end = lines.end;
      if (!lines.next()) break;
      document.continueEntry(lines, entry, 0);
      at = lines.start - 1;
      continue;
    }
    const meant = character === "\\" ? UNESCAPED[lines.text.charAt(++at)] : character;
    if (character === '"') isQuoted = !isQuoted;
    else if (meant === undefined) document.faultyLine ??= lines.line;
    else entry.value += meant;
    entry.end = at + 1;
  }
  if (isQuoted) document.faultyLine ??= lines.line;
}

/** Splits `branch "Fix"`, or `branch.Fix` as on git's command line, into section and subsection. */
function partsOf(name: string): [section: string, subsection: string | undefined] {
  const [, main, quoted] = /^([^\s"]+)\s+"(.*)"$/s.exec(name) ?? [];
  if (main) return [main, quoted?.replace(/\\(.)/gs, "$1")];
  const dot = name.indexOf(".");
  return dot === -1 ? [name, undefined] : [name.slice(0, dot), name.slice(dot + 1)];
}

export const GIT: Dialect = {
  read(lines, document) {
    while (lines.next()) {
      const { current } = lines;
      const [heading = "", section, subsection = ""] = matchAt(HEADING, current, 0) ?? [];
      if (section) document.beginSection(section.toLowerCase() + subsection, lines.end);
      if (/^[ \t]*(?:[;#]|$)/.test(current.slice(heading.length))) continue;
      const [upToValue, upToKeyEnd = "", key = "", sign] = matchAt(KEY, current, heading.length) ?? [];
      if (upToValue === undefined) {
        document.faultyLine ??= lines.line;
        continue;
      }
      const [keyEnd, start] = [
        heading.length + upToKeyEnd.length,
        heading.length + (sign ? upToValue : upToKeyEnd).length,
      ];
      readValue(lines, document, document.addEntry(lines, key, "", { keyEnd, start, end: start }));
    }
  },

  sectionId(name) {
    const [section, subsection] = partsOf(name);
    return subsection === undefined ? section.toLowerCase() : `${section.toLowerCase()}.${subsection}`;
  },

  spellSection(name) {
    const [section, subsection] = partsOf(name);
    return subsection === undefined ? section : `${section} "${subsection.replace(/["\\]/g, "\\$&")}"`;
  },

  spell(value, old) {
    const escaped = Array.from(value, (character) => ESCAPED[character] ?? character).join("");
    return /^ | $|[;#]/.test(value) || old.startsWith('"') ? `"${escaped}"` : escaped;
  },
};
