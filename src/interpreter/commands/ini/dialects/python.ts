// Python's configparser, with its default settings and without interpolation.

import { comparable, type Dialect, type Entry, splitAtSign } from "../document.js";

const DEFAULT_SECTION = "DEFAULT";

export const PYTHON: Dialect = {
  read(lines, document) {
    let open: { entry: Entry; indent: number } | undefined;
    let section: string | undefined;
    /** Blank lines are part of a value if more of it follows. */
    let blankLines = 0;
    while (lines.next()) {
      const { current } = lines;
      const line = current.trim();
      if (line === "") blankLines++;
      if (line === "" || line.startsWith(";") || line.startsWith("#")) continue;
      const indent = current.search(/\S/);
      const heading = /^\[(.+)\]/s.exec(line)?.[1];
      if (open && indent > open.indent) {
        open.entry.value += "\n".repeat(blankLines + 1) + line;
        document.continueEntry(lines, open.entry, indent + line.length);
      } else if (heading !== undefined) {
        section = heading.trim();
        if (section !== DEFAULT_SECTION && document.sectionNamed(section)) document.faultyLine ??= lines.line;
        document.beginSection(section, lines.end);
        open = undefined;
      } else {
        const sign = current.search(/[=:]/);
        const { key, ...columns } = splitAtSign(current, sign);
        const isRepeated = document.sectionNamed(section ?? "")?.entries.has(comparable(key));
        if (section === undefined || sign === -1 || key === "" || isRepeated)
          document.faultyLine ??= lines.line;
        open = {
          entry: document.addEntry(lines, key, current.slice(columns.start, columns.end), columns),
          indent,
        };
      }
      blankLines = 0;
    }
  },
  sectionId: (name) => name,
  spell: (value, _, newLine) => value.replace(/\r?\n/g, newLine),
  defaultSection: DEFAULT_SECTION,
};
