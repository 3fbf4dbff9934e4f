// An INI file as one dialect reads it. The INI packages either rewrite the whole file or keep no positions, and
// INI.Set must leave every other byte, so each entry knows where it stands in the text.

import { LineReader, piecesOf } from "../../../files/line-reader.js";
import { quote } from "../../script-error.js";

export interface Entry {
  key: string;
  value: string;
  /** The name of its section, as the heading above it has it. */
  heading: string;
  line: number;
  lastLine: number;
  lineStart: number;
  /** Where the key ends, and where the value as written, with its quotes, starts and ends. */
  keyEnd: number;
  start: number;
  end: number;
}

export interface Section {
  name: string;
  /** The section's entries, by `comparable(key)`. */
  entries: Map<string, Entry[]>;
  /** The end of its last line that is no comment. Undefined for an empty top of the file. */
  end: number | undefined;
  last: Entry | undefined;
}

/** How one family of programs reads and writes INI files. */
export interface Dialect {
  /** Adds the headings and entries of all lines to the document. */
  read(lines: LineReader, document: IniDocument): void;
  /** Two names mean the same section if their ids are equal. */
  sectionId(name: string): string;
  /**
   * A value as it is to be written. `old` is the old value as written, and `newLine` begins a further line.
   */
  spell(value: string, old: string, newLine: string): string;
  /** What stands between the brackets of a new heading, if not the name itself. */
  spellSection?(name: string): string;
  /** The section whose keys all other sections inherit. */
  defaultSection?: string;
}

export const comparable = (name: string): string => name.trim().normalize().toLowerCase();

export class IniDocument {
  /** The sections by id. The lines above the first heading form a section with the empty name. */
  readonly sections = new Map<string, Section>();
  readonly entries: Entry[] = [];
  /** The first line that the dialect's own programs would refuse. */
  faultyLine: number | undefined;
  private section!: Section;
  private heading = "";

  constructor(
    readonly text: string,
    readonly dialect: Dialect,
  ) {
    this.beginSection("", undefined);
    dialect.read(new LineReader(piecesOf(text)), this);
  }

  sectionNamed(name: string): Section | undefined {
    return this.sections.get(this.dialect.sectionId(name.trim()));
  }

  ownEntries(section: string, key: string): Entry[] {
    return this.sectionNamed(section)?.entries.get(comparable(key)) ?? [];
  }

  /** The entries of a key, or else those that the section inherits. */
  entriesOf(section: string, key: string): Entry[] {
    const [own, { defaultSection }] = [this.ownEntries(section, key), this.dialect];
    const inherits =
      own.length === 0 && defaultSection && section.trim() !== "" && this.sectionNamed(section);
    return inherits ? this.ownEntries(defaultSection, key) : own;
  }

  /** For `Dialect.read`: a heading, whose line ends at `end`. */
  beginSection(name: string, end: number | undefined): void {
    this.section = this.sectionNamed(name) ?? { name, entries: new Map(), end, last: undefined };
    this.sections.set(this.dialect.sectionId(name), this.section);
    this.section.end = end;
    this.heading = name;
  }

  /** For `Dialect.read`: an entry on the current line. The columns count from that line's start. */
  addEntry(
    lines: LineReader,
    key: string,
    value: string,
    columns: Pick<Entry, "keyEnd" | "start" | "end">,
  ): Entry {
    const { section, heading } = this;
    const { line, start: lineStart } = lines;
    const [keyEnd, start, end] = [
      lineStart + columns.keyEnd,
      lineStart + columns.start,
      lineStart + columns.end,
    ];
    const entry = { key, value, heading, line, lastLine: line, lineStart, keyEnd, start, end };
    if (section.entries.get(comparable(key))?.push(entry) === undefined)
      section.entries.set(comparable(key), [entry]);
    section.last = entry;
    section.end = lines.end;
    this.entries.push(entry);
    return entry;
  }

  /** For `Dialect.read`: the entry's value goes on in the current line, up to the column `end`. */
  continueEntry(lines: LineReader, entry: Entry, end: number): void {
    entry.lastLine = lines.line;
    entry.end = lines.start + end;
    this.section.end = lines.end;
  }
}

/** The columns of `key = value` in a line whose sign is at `sign`, or which has none if that is -1. */
export function splitAtSign(
  line: string,
  sign: number,
): { key: string; keyEnd: number; start: number; end: number } {
  const upToKeyEnd = (sign === -1 ? line : line.slice(0, sign)).trimEnd();
  const start = sign === -1 ? upToKeyEnd.length : line.length - line.slice(sign + 1).trimStart().length;
  return {
    key: upToKeyEnd.trimStart(),
    keyEnd: upToKeyEnd.length,
    start,
    end: Math.max(start, line.trimEnd().length),
  };
}

/** Refuses a key with two different values, as programs disagree on which one counts. */
export function assertOneValue(entries: Entry[]): void {
  const [first] = entries;
  const other = entries.find(({ value }) => value !== first?.value);
  if (other)
    throw new Error(
      `the key ${quote(other.key)} has different values on lines ${first?.line} and ${other.line}`,
    );
}
