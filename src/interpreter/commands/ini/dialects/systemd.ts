// The unit files of systemd: a backslash at the end joins the next line with a space, and quotes are part of a value.

import { type Dialect, type Entry, splitAtSign } from "../document.js";

/** Two backslashes are an escaped one. */
const isContinued = (line: string): boolean => /(?<!\\)\\(?:\\\\)*$/.test(line);
const withoutContinuation = (text: string): string => (isContinued(text) ? `${text.slice(0, -1)} ` : text);

export const SYSTEMD: Dialect = {
  read(lines, document) {
    let open: Entry | undefined;
    while (lines.next()) {
      const { current } = lines;
      const line = current.trim();
      if (line.startsWith(";") || line.startsWith("#")) continue;
      const heading = /^\[(.*)\]$/s.exec(line)?.[1];
      if (open && line !== "") {
        open.value += withoutContinuation(current);
        document.continueEntry(lines, open, current.trimEnd().length);
      } else if (heading !== undefined) document.beginSection(heading.trim(), lines.end);
      else if (line !== "") {
        const { key, ...columns } = splitAtSign(current, current.indexOf("="));
        open = document.addEntry(lines, key, withoutContinuation(current.slice(columns.start)), columns);
      }
      if (!isContinued(current)) open = undefined;
    }
    for (const entry of document.entries) entry.value = entry.value.trim();
  },
  sectionId: (name) => name,
  spell: (value) => value,
};
