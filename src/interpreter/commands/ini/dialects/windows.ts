// GetPrivateProfileString of Windows: each line stands by itself, and a value has no comment after it.

import { comparable, type Dialect, splitAtSign } from "../document.js";

const unquoted = (written: string): string =>
  /^(["']).*\1$/s.test(written) ? written.slice(1, -1) : written;

export const WINDOWS: Dialect = {
  read(lines, document) {
    while (lines.next()) {
      const { current } = lines;
      const line = current.trim();
      const heading = /^\[(.*)\]/s.exec(line)?.[1];
      if (heading !== undefined) document.beginSection(heading.trim(), lines.end);
      else if (line !== "" && line !== "\x1a" && !line.startsWith(";")) {
        const { key, ...columns } = splitAtSign(current, current.indexOf("="));
        document.addEntry(lines, key, unquoted(current.slice(columns.start, columns.end)), columns);
      }
    }
  },
  sectionId: comparable,
  spell(value, old) {
    const oldQuote = unquoted(old) === old ? "" : old.charAt(0);
    const mark = oldQuote || (unquoted(value.trim()) === value ? "" : '"');
    return mark + value + mark;
  },
};
