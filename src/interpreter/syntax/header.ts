import type { Description } from "../../results/results.js";
import { didYouMean, nearest } from "../../text/suggest.js";
import { MAX_HEADER_NAMES } from "../limits.js";
import { quote, ScriptError } from "../script-error.js";
import { UNKNOWN_OPTION } from "../warnings/flow.js";
import { WARNINGS } from "../warnings/index.js";
import { HIGHEST_STRICT_LEVEL } from "../warnings/warning.js";
import type { Diagnostics } from "./diagnostics.js";
import { type Place, type SourceFile, type Span, spanAt } from "./source-file.js";

/** The options that comments such as `'@timeout 30` set before a script's first statement. */
export interface Header {
  timeoutSeconds?: number;
  retries?: number;
  tags: string[];
  description?: Description;
  locks: string[];
  keepPrograms: boolean;
  /** The codes of the warnings that `'@allow` accepts. */
  allowed: string[];
  strict: boolean;
  /** The level of `'@strict`. Absent if it names none. */
  strictLevel?: number;
  /** From `'@continue`. */
  continues: boolean;
  /** The reason given by `'@known-failure`. */
  knownFailure?: OptionValue;
  /** The label that `'@finally` names. */
  finally?: OptionValue;
  /** The CSV file that `'@cases` names. */
  cases?: OptionValue;
  /** The glob of `'@each`. */
  each?: OptionValue;
  /** The paths of set-up scripts. */
  setups: OptionValue[];
  /** The options that have a wrong value, or that a misspelt one seems to mean. */
  mistaken: string[];
}

/** An option's value as written, and where it stands. */
export interface OptionValue {
  text: string;
  place: Span;
}

/** A comment of the form `'@name value`. */
export interface OptionComment {
  /** The option's name, in lower case. */
  name: string;
  namePlace: Span;
  value: OptionValue;
}

interface Option {
  /** What follows the name, as a reader is shown it. Empty for a switch. */
  value: string;
  summary: string;
  set(header: Header, value: OptionValue): void;
}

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

function single(option: string, what: string, value: OptionValue, earlier?: OptionValue): OptionValue {
  if (value.text === "") throw new ScriptError(`'@${option} needs ${what}`);
  if (earlier) throw new ScriptError(`'@${option} is already on line ${earlier.place.line}`);
  return value;
}

/** The description is stored with each case, so a line that would make it longer than this is left out. */
const MAX_DESCRIPTION_LENGTH = 4000;

/** It never throws: a description is a comment, and must not keep a script from running. */
function describe(header: Header, text: string, change: (earlier: Description) => Description): void {
  const description = { ...header.description, ...change(header.description ?? {}) };
  if (text !== "" && JSON.stringify(description).length <= MAX_DESCRIPTION_LENGTH)
    header.description = description;
}

function refuseBoth(other: OptionValue | undefined): void {
  if (other) throw new ScriptError("a script has either '@cases or '@each, not both");
}

const STRICT_LEVEL = /^[1-9]\d*$/;

export const OPTIONS: Readonly<Record<string, Option>> = {
  timeout: {
    value: "seconds",
    summary: "The time limit of each attempt.",
    set(header, { text }) {
      header.timeoutSeconds = /^\+?(\d+(\.\d*)?|\.\d+)$/.test(text) ? Number(text) : Number.NaN;
      if (header.timeoutSeconds > 0) return;
      throw new ScriptError(`'@timeout needs a number of seconds above 0, not ${quote(text)}`);
    },
  },
  retries: {
    value: "count",
    summary: "How often a script that did not pass is tried again.",
    set(header, { text }) {
      if (!/^\d{1,4}$/.test(text))
        throw new ScriptError(`'@retries needs a whole number, not ${quote(text)}`);
      header.retries = Number(text);
    },
  },
  tag: {
    value: "name...",
    summary: "Tags for `--tag` and the reports.",
    set: (header, { text }) => addNames(header.tags, "tag", text),
  },
  about: {
    value: "text",
    summary: "What the script checks, for the reports. Several lines are joined.",
    set: (header, { text }) =>
      describe(header, text, ({ about }) => ({ about: about ? `${about} ${text}` : text })),
  },
  owner: {
    value: "name",
    summary: "Whom to ask when the script fails, for the reports.",
    set: (header, { text }) =>
      describe(header, text, ({ owner }) => ({ owner: owner ? `${owner}, ${text}` : text })),
  },
  link: {
    value: "URL",
    summary: "A ticket or a runbook, for the reports.",
    set: (header, { text }) => describe(header, text, ({ links = [] }) => ({ links: [...links, text] })),
  },
  lock: {
    value: "name...",
    summary: "Never runs at the same time as another script with this lock.",
    set: (header, { text }) => addNames(header.locks, "lock", text),
  },
  "keep-programs": {
    value: "",
    summary: "Lets the programs that the script starts live on.",
    set(header) {
      header.keepPrograms = true;
    },
  },
  allow: {
    value: "code...",
    summary: "Accepts warnings: in the header for the whole file, elsewhere for one statement.",
    set() {}, // Read before the others, whose warnings it may accept.
  },
  strict: {
    value: "[level]",
    summary: "A warning up to that strict level, 1 by default, keeps the script from passing.",
    set(header, { text }) {
      header.strict = true;
      if (!STRICT_LEVEL.test(text)) return;
      if (Number(text) > HIGHEST_STRICT_LEVEL)
        throw new ScriptError(`this version of mrl has no strict level above ${HIGHEST_STRICT_LEVEL}`);
      header.strictLevel = Math.max(Number(text), header.strictLevel ?? 1);
    },
  },
  continue: {
    value: "",
    summary: "A failed check does not end the script.",
    set(header) {
      header.continues = true;
    },
  },
  "known-failure": {
    value: "reason",
    summary: "A failed check gives `skipped`, and a pass gives `failed`.",
    set(header, value) {
      header.knownFailure = single("known-failure", "a reason", value, header.knownFailure);
    },
  },
  finally: {
    value: "label",
    summary: "The code at this label runs after any ending.",
    set(header, value) {
      header.finally = single("finally", "a label", value, header.finally);
    },
  },
  cases: {
    value: "path",
    summary: "One result for each record of a CSV file, whose columns are variables.",
    set(header, value) {
      refuseBoth(header.each);
      header.cases = single("cases", "the path of a CSV file", value, header.cases);
    },
  },
  each: {
    value: "glob",
    summary: "One result for each file, whose path is `$$FILE`.",
    set(header, value) {
      refuseBoth(header.cases);
      header.each = single("each", "a glob such as data/*.csv", value, header.each);
    },
  },
  setup: {
    value: "path",
    summary: "That script runs once on each machine, before this one.",
    set(header, value) {
      header.setups.push(single("setup", "the path of a script", value));
    },
  },
};

export const isOption = (name: string): boolean => Object.hasOwn(OPTIONS, name);

const OPTION = /^('\s?@)([a-z-]+)([\s:=]*)(.*)$/is;

/** Parses an option comment, if it is one. `comment` starts with its `'`, which stands at `column`. */
export function parseOption(comment: string, line: Place, column: number): OptionComment | undefined {
  const match = comment.includes("@") && OPTION.exec(comment);
  if (!match) return undefined;
  const [, mark = "", name = "", gap = "", rest = ""] = match;
  const text = rest.replace(/(^|\s)'.*/s, "").trim();
  const start = column + mark.length;
  return {
    name: name.toLowerCase(),
    namePlace: spanAt(line, start, name.length),
    value: { text, place: spanAt(line, start + name.length + gap.length, text.length) },
  };
}

/** The warning codes that an `'@allow` names. Unknown ones are reported. */
export function allowedBy({ namePlace, value }: OptionComment, diagnostics: Diagnostics): string[] {
  const words = [...value.text.matchAll(/[^\s,]+/g)];
  if (words.length === 0)
    diagnostics.report(UNKNOWN_OPTION, namePlace, "'@allow needs the code of a warning");
  const codes = new Set<string>();
  for (const { 0: word, index } of words) {
    const code = word.toLowerCase();
    if (WARNINGS.has(code)) {
      codes.add(code);
      continue;
    }
    diagnostics.report(UNKNOWN_OPTION, spanAt(value.place, value.place.column + index, word.length), () => {
      const replacement = nearest(code, [...WARNINGS.keys()]);
      const hint = didYouMean(replacement) || "; write codes only, and the reason after another '";
      return { message: `no warning has the code ${quote(word)}${hint}`, replacement };
    });
  }
  return [...codes];
}

export function emptyHeader(): Header {
  return {
    tags: [],
    locks: [],
    keepPrograms: false,
    allowed: [],
    strict: false,
    continues: false,
    setups: [],
    mistaken: [],
  };
}

/** Reads the comments before the first statement. */
export function readHeader(file: SourceFile, diagnostics: Diagnostics): Header {
  const header = emptyHeader();
  const options: OptionComment[] = [];
  for (let index = 0; index < file.lines.length; index++) {
    const written = file.lines[index] as string;
    const text = written.trim();
    if (text !== "" && !text.startsWith("'")) break;
    const option = parseOption(
      text,
      { file, line: index + 1, allowed: header.allowed },
      written.indexOf("'") + 1,
    );
    if (!option && isOption(/^'\s+@([a-z-]+)/i.exec(text)?.[1]?.toLowerCase() ?? "")) {
      const place = { file, line: index + 1, allowed: header.allowed };
      diagnostics.report(
        UNKNOWN_OPTION,
        place,
        "this option is ignored: write it without the spaces before the @",
      );
    }
    if (option?.name !== "allow") {
      if (option) options.push(option);
      continue;
    }
    header.allowed.push(...allowedBy(option, diagnostics).filter((code) => !header.allowed.includes(code)));
  }
  for (const option of options) applyOption(header, option, diagnostics);
  return header;
}

/** Whether a switch has a value other than "on". `'@strict false` must not switch strictness on. */
function isSwitchWithOtherValue(name: string, value: string): boolean {
  const isSwitch = name === "continue" || (name === "strict" && !STRICT_LEVEL.test(value));
  return isSwitch && !/^(|true|yes|on)$/i.test(value);
}

function applyOption(
  header: Header,
  { name, namePlace, value }: OptionComment,
  diagnostics: Diagnostics,
): void {
  if (!isOption(name)) {
    const replacement = nearest(name, Object.keys(OPTIONS));
    if (replacement) header.mistaken.push(replacement);
    const message = `unknown option '@${name}${didYouMean(replacement, "'@")}`;
    diagnostics.report(UNKNOWN_OPTION, namePlace, { message, replacement });
  } else if (isSwitchWithOtherValue(name, value.text)) {
    const message = `this option is ignored: write '@${name} alone to switch it on, or leave the line out`;
    diagnostics.report(UNKNOWN_OPTION, value.place, message);
  } else {
    try {
      OPTIONS[name]?.set(header, value);
    } catch (error) {
      header.mistaken.push(name);
      diagnostics.reportThrown("bad-option", value.text === "" ? namePlace : value.place, error);
    }
  }
}
