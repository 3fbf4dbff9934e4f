import fs from "node:fs";
import path from "node:path";
import { describeError } from "../../errors.js";
import { decodeText } from "../../files/encoding.js";
import { FileTooLargeError, readRegularFile } from "../../files/read-file.js";
import { MAX_INCLUDE_DEPTH, MAX_SCRIPT_BYTES } from "../limits.js";
import { ScriptError } from "../runtime/outcome.js";
import { Paths } from "../runtime/paths.js";
import { isHeaderOption } from "../syntax/header.js";
import type { Diagnostics, Place, SourceFile } from "./diagnostics.js";

/** A line that holds a statement, without its indentation and comment. */
export interface SourceLine extends Place {
  text: string;
}

export interface LoadedFile extends SourceFile {
  bytes: number;
}

const TOO_LARGE = "a script with its includes may hold at most 16 MiB";
const INCLUDE = /^#INC:/i;

export function fileFromText(file: string, text: string, bytes = Buffer.byteLength(text)): LoadedFile {
  if (bytes > MAX_SCRIPT_BYTES) throw new ScriptError(TOO_LARGE);
  if (text.includes("\0"))
    throw new ScriptError("this is a binary file, not a script (write $nul$ for a NUL)");
  // DOS editors and `copy /a` end a text file with Ctrl+Z.
  const content = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  const lines = content.split(content.includes("\r") ? /\r\n|\n|\r/ : "\n");
  if (lines.at(-1) === "") lines.pop();
  return { path: file, lines, bytes };
}

export function loadFile(file: string, description = "the script"): LoadedFile {
  let bytes: Buffer;
  let text: string;
  try {
    bytes = readRegularFile(file, MAX_SCRIPT_BYTES);
    text = decodeText(bytes).text;
  } catch (error) {
    if (error instanceof FileTooLargeError) throw new ScriptError(TOO_LARGE);
    throw new ScriptError(`cannot read ${description}: ${describeError(error)}`);
  }
  return fileFromText(file, text, bytes.length);
}

/** Cuts off a trailing comment. `doesn't` and `file 'a b' is gone` are text. */
export function stripComment(text: string): string {
  for (let at = text.indexOf("'", 1); at !== -1; at = text.indexOf("'", at + 1)) {
    if (!/\s/.test(text.charAt(at - 1))) continue;
    const closing = /\S/.test(text.charAt(at + 1)) ? closingQuote(text, at + 1) : -1;
    if (closing === -1) return text.slice(0, at).trimEnd();
    at = closing;
  }
  return text;
}

function closingQuote(text: string, from: number): number {
  const closing = /'(?!\p{L})/gu;
  closing.lastIndex = from;
  return closing.exec(text)?.index ?? -1;
}

/** Lists the statements of a script, with those of its includes in place. */
export class SourceReader {
  readonly lines: SourceLine[] = [];
  /** Every path that an #INC: names, whether it could be read or not. */
  readonly includePaths = new Set<string>();
  private readonly included = new Map<string, LoadedFile>();
  /** The files being read, outermost first. */
  private readonly open: LoadedFile[] = [];
  private totalBytes = 0;

  constructor(
    private readonly folders: Readonly<Record<string, string>>,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(file: LoadedFile, allowed?: Place["allowed"], includedFrom?: Place): void {
    this.totalBytes += file.bytes;
    if (this.totalBytes > MAX_SCRIPT_BYTES) throw new ScriptError(TOO_LARGE);
    let inHeader = this.open.push(file) === 1;
    for (let line = 1; line <= file.lines.length && this.totalBytes <= MAX_SCRIPT_BYTES; line++) {
      const text = (file.lines[line - 1] as string).trim();
      if (text === "") continue;
      if (text.startsWith("'")) {
        if (inHeader || !isHeaderOption(text)) continue;
        const message =
          "this option is ignored: options stand before the first statement of the script itself";
        this.diagnostics.warn({ file, line }, () => message);
        continue;
      }
      inHeader = false;
      const statement = { file, line, text: stripComment(text), allowed, includedFrom };
      if (INCLUDE.test(text)) this.diagnostics.guard(statement, () => this.include(statement));
      else this.lines.push(statement);
    }
    this.open.pop();
  }

  private include(statement: SourceLine): void {
    const { file, text } = statement;
    const written = text.replace(INCLUDE, "").trim();
    const target = new Paths(path.dirname(file.path), this.folders).resolve(written);
    this.includePaths.add(target);
    const loaded = this.included.get(target) ?? loadFile(target, `the include ${written}`);
    this.included.set(target, loaded);
    const start = this.open.findIndex((outer) => isSameFile(outer, loaded));
    if (start !== -1) {
      const cycle = [...this.open.slice(start), loaded].map((each) => path.basename(each.path));
      throw new ScriptError(`the includes form a cycle: ${cycle.join(" -> ")}`);
    }
    if (this.open.length > MAX_INCLUDE_DEPTH) {
      throw new ScriptError(`includes may be nested at most ${MAX_INCLUDE_DEPTH} deep`);
    }
    this.read(loaded, statement.allowed, statement);
  }
}

function isSameFile(a: LoadedFile, b: LoadedFile): boolean {
  if (a.path === b.path) return true;
  if (a.bytes !== b.bytes) return false;
  try {
    return fs.realpathSync.native(a.path) === fs.realpathSync.native(b.path);
  } catch {
    return false; // A source given as text need not be on disk.
  }
}
