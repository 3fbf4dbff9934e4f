// The reading for a file whose dialect is not known: what most programs, and most people, would take it to mean.

import { comparable, type Dialect, type Entry, splitAtSign } from "../document.js";

const HEADING = /^\[(.*?)\]\s*(?:[;#].*)?$/;
/** What stands in the brackets of `[1, 2]`, `["a"]` and `[]`. */
const LIST = /,|^\s*(?:["'{]|$)/;
/** An indented line that starts so is a key of its own, not more of the value above it. */
const SETTING = /^[^=<>!~]+=(?!=)/;
const QUOTED = /^(?:"[^"]*"|'[^']*')(?=$|\s+[;#])/;
/** `color = #fff` and `path = a;b` have no comment. */
const COMMENT = /[ \t](?:;|#(?:\s|$))|^[;#][ \t]/;

/** The length of a value as written, in the text after its `=` and the spaces there. */
function writtenLength(rest: string): number {
  const comment = QUOTED.exec(rest)?.[0].length ?? rest.search(COMMENT);
  return (comment === -1 ? rest : rest.slice(0, comment)).trimEnd().length;
}

const unquoted = (written: string): string =>
  QUOTED.exec(written)?.[0] === written ? written.slice(1, -1) : written;

/** Where the key ends: at the first `=`, or at the colon of `key: value`. */
function signIn(line: string): number {
  const equals = line.indexOf("=");
  const colon = equals === -1 ? line.indexOf(":") : line.slice(0, equals).search(/:[ \t]+\S/);
  return colon === -1 ? equals : colon;
}

export const COMMON: Dialect = {
  read(lines, document) {
    let open: { entry: Entry; indent: number } | undefined;
    while (lines.next()) {
      const { current } = lines;
      const line = current.trim();
      if (line === "" || line === "\x1a" || line.startsWith(";") || line.startsWith("#")) continue;
      const indent = current.search(/\S/);
      const above = open && indent > open.indent ? open.entry : undefined;
      const heading = HEADING.exec(line)?.[1];
      if (heading !== undefined && !(above && LIST.test(heading))) {
        document.beginSection(heading.trim(), lines.end);
        open = undefined;
      } else if (above && (above.lastLine > above.line || above.value === "" || !SETTING.test(line))) {
        above.value += (above.value && "\n") + line;
        document.continueEntry(lines, above, indent + line.length);
      } else {
        const sign = signIn(current);
        const { key, keyEnd, start } = splitAtSign(
          sign === -1 ? current.slice(0, indent + writtenLength(line)) : current,
          sign,
        );
        const end = sign === -1 ? start : start + writtenLength(current.slice(start));
        const entry = document.addEntry(lines, key, unquoted(current.slice(start, end)), {
          keyEnd,
          start,
          end,
        });
        open = { entry, indent };
      }
    }
  },

  /** The quoted part of `[branch "Fix"]` keeps its case. */
  sectionId(name) {
    const [, main, quoted] = /^([^\s"]+)\s+(".*")$/.exec(name) ?? [];
    return main && quoted ? `${comparable(main)} ${quoted.normalize()}` : comparable(name);
  },

  /**
   * Writes the value in the quotes that the old one had, or in those that it needs to be read back unchanged.
   */
  spell(value, old) {
    const oldQuote = unquoted(old) === old ? "" : old.charAt(0);
    const readsBack = (text: string): boolean =>
      text === text.trim() && writtenLength(text) === text.length && unquoted(text) === value;
    return [oldQuote, "", '"', "'"].map((mark) => mark + value + mark).find(readsBack) ?? value;
  },
};
