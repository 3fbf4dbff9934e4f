import { suggest } from "../../suggest.js";
import type { Diagnostics, SourceFile } from "../analysis/diagnostics.js";
import { MAX_HEADER_NAMES } from "../limits.js";
import { quote, ScriptError } from "../runtime/outcome.js";
import { toNumberOrNaN } from "../runtime/values.js";

/** The options that comments such as `'@timeout 30` set before a script's first statement. */
export interface Header {
  timeoutSeconds?: number;
  retries?: number;
  tags: string[];
  locks: string[];
  keepPrograms: boolean;
}

const OPTION = /^'\s?@([a-z-]+)[\s:=]*(.*)$/is;

function addNames(names: string[], option: string, text: string): void {
  const found = text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  if (found.length === 0) throw new ScriptError(`'@${option} needs a name`);
  for (const name of found) {
    if (names.includes(name)) continue;
    if (names.length === MAX_HEADER_NAMES)
      throw new ScriptError(`a script may have at most ${MAX_HEADER_NAMES} ${option}s`);
    names.push(name);
  }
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
    addNames(header.tags, "tag", text);
  },
  lock(header, text) {
    addNames(header.locks, "lock", text);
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
