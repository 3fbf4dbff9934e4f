import type { Diagnostics, SourceFile } from "./diagnostics.js";
import { quote, ScriptError } from "./outcome.js";
import { suggest } from "./suggest.js";
import { toNumberOrNaN } from "./values.js";

/** The options that comments such as `'@timeout 30` set before a script's first statement. */
export interface Header {
  timeoutSeconds?: number;
  retries?: number;
  tags: string[];
  locks: string[];
  keepPrograms: boolean;
}

const OPTION = /^'\s?@([a-z-]+)[\s:=]*(.*)$/is;

function names(option: string, text: string): string[] {
  const found = text.split(/[\s,]+/).filter(Boolean);
  if (found.length === 0) throw new ScriptError(`'@${option} needs a name`);
  return found.map((name) => name.toLowerCase());
}

const SETTERS: Record<string, (header: Header, text: string) => void> = {
  timeout(header, text) {
    header.timeoutSeconds = toNumberOrNaN(text);
    if (header.timeoutSeconds > 0) return;
    throw new ScriptError(`'@timeout needs a number of seconds above 0, not ${quote(text)}`);
  },
  retries(header, text) {
    if (!/^\d{1,4}$/.test(text)) throw new ScriptError(`'@retries needs a whole number, not ${quote(text)}`);
    header.retries = Number(text);
  },
  tag(header, text) {
    header.tags = [...new Set([...header.tags, ...names("tag", text)])];
  },
  lock(header, text) {
    header.locks = [...new Set([...header.locks, ...names("lock", text)])];
  },
  "keep-programs"(header) {
    header.keepPrograms = true;
  },
};

export function isHeaderOption(comment: string): boolean {
  return comment.includes("@") && Object.hasOwn(SETTERS, OPTION.exec(comment)?.[1]?.toLowerCase() ?? "");
}

export function readHeader(file: SourceFile, diagnostics: Diagnostics): Header {
  const header: Header = { tags: [], locks: [], keepPrograms: false };
  for (const [index, written] of file.lines.entries()) {
    const text = written.trim();
    if (text !== "" && !text.startsWith("'")) break;
    const [, option, rest = ""] = OPTION.exec(text) ?? [];
    if (option === undefined) continue;
    const place = { file, line: index + 1 };
    if (isHeaderOption(text)) {
      const value = rest.replace(/(^|\s)'.*/s, "").trim();
      diagnostics.guard(place, () => SETTERS[option.toLowerCase()]?.(header, value));
    } else {
      diagnostics.warn(
        place,
        () => `unknown option '@${option}${suggest(option, Object.keys(SETTERS), "'@")}`,
      );
    }
  }
  return header;
}
