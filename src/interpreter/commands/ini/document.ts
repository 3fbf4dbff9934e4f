// The INI packages either rewrite the whole file or keep no positions, and INI.Set must leave every other byte.

import { LineReader, piecesOf } from "../../../files/line-reader.js";
import { quote, ScriptError } from "../../script-error.js";

export interface Entry {
  key: string;
  value: string;
  line: number;
  lineStart: number;
  /** Where the key ends, and where the value as written, with its quotes, starts and ends. */
  keyEnd: number;
  start: number;
  end: number;
}

export interface Section {
  name: string;
  /** By comparable key. */
  entries: Map<string, Entry[]>;
  /** The end of its last line that is no comment. Undefined for an empty top of the file. */
  end: number | undefined;
  last: Entry | undefined;
}

const HEADING = /^\[(.*?)\]\s*(?:[;#].*)?$/;
/** An indented line that starts so is a key of its own, not more of the value above it. */
const SETTING = /^[^=<>!~]+=(?!=)/;
const QUOTED = /^(?:"[^"]*"|'[^']*')(?=$|\s+[;#])/;
/** `color = #fff` and `path = a;b` have no comment. */
const COMMENT = /[ \t](?:;|#(?:\s|$))|^[;#][ \t]/;

export const comparable = (name: string): string => name.trim().normalize().toLowerCase();

/** The length of a value as written, in the text after its `=` and the spaces there. */
function writtenLength(rest: string): number {
  const comment = QUOTED.exec(rest)?.[0].length ?? rest.search(COMMENT);
  return (comment === -1 ? rest : rest.slice(0, comment)).trimEnd().length;
}

const unquoted = (written: string): string =>
  QUOTED.exec(written)?.[0] === written ? written.slice(1, -1) : written;

export class IniDocument {
  /** By comparable name. The lines above the first heading have the empty name. */
  readonly sections = new Map<string, Section>();
  private lastEntry: Entry | undefined;

  constructor(readonly text: string) {
    const lines = new LineReader(piecesOf(text));
    let section = this.sectionNamed("");
    let open: { entry: Entry; indent: number; isContinued: boolean } | undefined;
    while (lines.next()) {
      const line = lines.current.trim();
      if (line === "" || line === "\x1a" || line.startsWith(";") || line.startsWith("#")) continue;
      const indent = lines.current.search(/\S/);
      const heading = HEADING.exec(line)?.[1];
      if (heading !== undefined) {
        section = this.sectionNamed(heading.trim());
        open = undefined;
      } else if (
        open &&
        indent > open.indent &&
        (open.isContinued || open.entry.value === "" || !SETTING.test(line))
      ) {
        open.isContinued = true;
        open.entry.value += (open.entry.value && "\n") + line;
        open.entry.end = lines.start + indent + line.length;
      } else open = { entry: this.addEntry(section, lines, indent), indent, isContinued: false };
      section.end = lines.end;
    }
  }

  /** Throws if the key has different values, as programs disagree on which of them counts. */
  entriesOf(section: string, key: string): Entry[] {
    const entries = this.sections.get(comparable(section))?.entries.get(comparable(key)) ?? [];
    const other = entries.find(({ value }) => value !== entries[0]?.value);
    if (other)
      throw new Error(
        `the key ${quote(key)} has different values on lines ${entries[0]?.line} and ${other.line}`,
      );
    return entries;
  }

  /** The whole text, with the value set. */
  withValue(section: string, key: string, value: string): string {
    const entries = this.entriesOf(section, key);
    if (entries.length === 0) return this.withNewKey(section.trim(), key.trim(), value);
    if (entries[0]?.value === value) return this.text;
    let edited = "";
    let done = 0;
    for (const { keyEnd, start, end } of entries) {
      const hasNoSign = start === keyEnd;
      const space = /[ \t][=:]$/.test(this.text.slice(keyEnd, start)) ? " " : "";
      const beforeComment = start === end && /[;#]/.test(this.text.charAt(end)) ? " " : "";
      edited += this.text.slice(done, start) + (hasNoSign ? "=" : space);
      edited += spelled(value, start < end ? this.text.slice(start, end) : "") + beforeComment;
      done = end;
    }
    return edited + this.text.slice(done);
  }

  /** It is written like the key before it. */
  private withNewKey(name: string, key: string, value: string): string {
    if (!/^[^[;#=\r\n][^=\r\n]*$/.test(key))
      throw new ScriptError(`${quote(key)} cannot be a key of an INI file`);
    if (/[\]\r\n]/.test(name)) throw new ScriptError(`${quote(name)} cannot be a section of an INI file`);
    const { text } = this;
    const section = this.sections.get(comparable(name));
    const model = section?.last ?? this.lastEntry;
    const indent = model ? (/^\s*/.exec(text.slice(model.lineStart, model.keyEnd))?.[0] ?? "") : "";
    const sign = model && /^\s/.test(text.slice(model.keyEnd, model.start)) ? " = " : "=";
    const line = indent + key + sign + spelled(value, "");
    const lineEnd = /\r\n|\n|\r/.exec(text)?.[0] ?? (process.platform === "win32" ? "\r\n" : "\n");
    if (section?.end !== undefined)
      return text.slice(0, section.end) + lineEnd + line + text.slice(section.end);
    if (section) return line + lineEnd + text;
    const gap = text === "" ? "" : /[\r\n]$/.test(text) ? lineEnd : lineEnd + lineEnd;
    return `${text}${gap}[${name}]${lineEnd}${line}${lineEnd}`;
  }

  private sectionNamed(name: string): Section {
    const section = this.sections.get(comparable(name)) ?? {
      name,
      entries: new Map(),
      end: undefined,
      last: undefined,
    };
    this.sections.set(comparable(name), section);
    return section;
  }

  private addEntry(section: Section, lines: LineReader, indent: number): Entry {
    const line = lines.current;
    const sign = signIn(line);
    const key = line.slice(indent, sign === -1 ? indent + writtenLength(line.slice(indent)) : sign).trimEnd();
    const keyEnd = lines.start + indent + key.length;
    const rest = sign === -1 ? "" : line.slice(sign + 1).trimStart();
    const start = sign === -1 ? keyEnd : lines.end - rest.length;
    const written = rest.slice(0, writtenLength(rest));
    const entry = {
      key,
      value: unquoted(written),
      line: lines.line,
      lineStart: lines.start,
      keyEnd,
      start,
      end: start + written.length,
    };
    if (section.entries.get(comparable(key))?.push(entry) === undefined)
      section.entries.set(comparable(key), [entry]);
    section.last = this.lastEntry = entry;
    return entry;
  }
}

/** The first `=`, or the colon of `key: value`. */
function signIn(line: string): number {
  const equals = line.indexOf("=");
  const colon = equals === -1 ? line.indexOf(":") : line.slice(0, equals).search(/:[ \t]+\S/);
  return colon === -1 ? equals : colon;
}

/** In the quotes that the old value had, or in those that it needs to be read back as it is. */
function spelled(value: string, old: string): string {
  if (/[\r\n]/.test(value)) throw new ScriptError("a value of an INI file cannot hold a line end");
  const oldQuote = unquoted(old) === old ? "" : old.charAt(0);
  const candidates = [oldQuote, "", '"', "'"].map((mark) => mark + value + mark);
  const fitting = candidates.find(
    (text) => text === text.trim() && writtenLength(text) === text.length && unquoted(text) === value,
  );
  if (fitting === undefined)
    throw new ScriptError(`${quote(value)} cannot be written so that it reads back the same`);
  return fitting;
}
