import { suggest } from "../../suggest.js";
import { isWarningCode, WARNINGS, type WarningCode } from "../codes/index.js";
import { MAX_HEADER_NAMES } from "../limits.js";
import { quote, ScriptError } from "../runtime/outcome.js";
import { toNumberOrNaN } from "../runtime/values.js";
import type { Diagnostics, Place, SourceFile } from "./diagnostics.js";

/** The options that comments such as `'@timeout 30` set before a script's first statement. */
export interface Header {
  timeoutSeconds?: number;
  retries?: number;
  tags: string[];
  locks: string[];
  keepPrograms: boolean;
  allowed: WarningCode[];
  strict: boolean;
  /** From `'@continue`. */
  continues: boolean;
  /** The reason. */
  knownFailure?: OptionValue;
  /** The label. */
  finally?: OptionValue;
  /** The path of a CSV file. */
  cases?: OptionValue;
  /** A glob. */
  each?: OptionValue;
  /** The paths of set-up scripts. */
  setups: OptionValue[];
}

/** An option's value as written, and where it stands. */
export interface OptionValue {
  text: string;
  place: Place;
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

function needed(
  option: string,
  what: string,
  text: string,
  place: Place,
  earlier?: OptionValue,
): OptionValue {
  if (text === "") throw new ScriptError(`'@${option} needs ${what}`);
  if (earlier) throw new ScriptError(`'@${option} is already on line ${earlier.place.line}`);
  return { text, place };
}

function refuseBoth(other: OptionValue | undefined): void {
  if (other) throw new ScriptError("a script has either '@cases or '@each, not both");
}

const SETTERS: Record<string, (header: Header, text: string, place: Place) => void> = {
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
  allow(header, text) {
    for (const code of text.toLowerCase().split(/[\s,]+/)) {
      if (!isWarningCode(code))
        throw new ScriptError(
          `no warning has the code ${quote(code)}${suggest(code, Object.keys(WARNINGS))}`,
        );
      header.allowed.push(code);
    }
  },
  strict(header) {
    header.strict = true;
  },
  continue(header) {
    header.continues = true;
  },
  "known-failure"(header, text, place) {
    header.knownFailure = needed("known-failure", "a reason", text, place, header.knownFailure);
  },
  finally(header, text, place) {
    header.finally = needed("finally", "a label", text, place, header.finally);
  },
  cases(header, text, place) {
    refuseBoth(header.each);
    header.cases = needed("cases", "the path of a CSV file", text, place, header.cases);
  },
  each(header, text, place) {
    refuseBoth(header.cases);
    header.each = needed("each", "a glob such as data/*.csv", text, place, header.each);
  },
  setup(header, text, place) {
    header.setups.push(needed("setup", "the path of a script", text, place));
  },
};

export function isHeaderOption(comment: string): boolean {
  return comment.includes("@") && Object.hasOwn(SETTERS, OPTION.exec(comment)?.[1]?.toLowerCase() ?? "");
}

export function readHeader(file: SourceFile, diagnostics: Diagnostics): Header {
  const header: Header = {
    tags: [],
    locks: [],
    keepPrograms: false,
    allowed: [],
    strict: false,
    continues: false,
    setups: [],
  };
  for (const [index, written] of file.lines.entries()) {
    const text = written.trim();
    if (text !== "" && !text.startsWith("'")) break;
    const [, option, rest = ""] = OPTION.exec(text) ?? [];
    if (option === undefined) continue;
    const place = { file, line: index + 1 };
    if (isHeaderOption(text)) {
      const value = rest.replace(/(^|\s)'.*/s, "").trim();
      diagnostics.guard(place, () => SETTERS[option.toLowerCase()]?.(header, value, place), "bad-option");
    } else {
      diagnostics.warn(
        place,
        () => `unknown option '@${option}${suggest(option, Object.keys(SETTERS), "'@")}`,
      );
    }
  }
  return header;
}
