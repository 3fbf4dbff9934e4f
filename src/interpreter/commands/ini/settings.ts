// INI.Get and INI.Set. One of dialects/ reads the text into a document, and edit.ts changes it. Where the dialect is
// not known, doubts.ts says whether that matters for the key in question.

import fs from "node:fs";
import { binaryFormatOf } from "../../../files/encodings/binary-formats.js";
import type { TextEncoding } from "../../../files/encodings/encoding.js";
import { encodeNewFile } from "../../../files/encodings/new-file.js";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import { FileTooLargeError, readRegularFile } from "../../../files/read-file.js";
import { withSourceFile } from "../../../files/source-file.js";
import { writeFileAtomic } from "../../../files/writing/atomic-write.js";
import { errorCode } from "../../../text/errors.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { DOUBTFUL_DIALECT, NOT_INI } from "../../warnings/queries.js";
import type { Slot } from "../command.js";
import { attempt, change, decodeFile, encodeEdited } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { warnOfMissingPath } from "../file/near-paths.js";
import { whatIsThere } from "../lookup.js";
import { isCommonName, type NameSearch, queryDoubtsOf } from "../query-doubts.js";
import { COMMON } from "./dialects/common.js";
import { GIT } from "./dialects/git.js";
import { PYTHON } from "./dialects/python.js";
import { SYSTEMD } from "./dialects/systemd.js";
import { WINDOWS } from "./dialects/windows.js";
import { assertOneValue, type Dialect, IniDocument } from "./document.js";
import { DialectDoubts, otherFormatOf } from "./doubts.js";
import { type Setting, withSetting } from "./edit.js";
import { type DialectName, iniOptionsOf } from "./options.js";

const MAX_BYTES = 16 * 1024 * 1024;
const DIALECTS: Record<DialectName, Dialect> = {
  git: GIT,
  python: PYTHON,
  systemd: SYSTEMD,
  windows: WINDOWS,
  common: COMMON,
  auto: COMMON,
};
const GIT_FILE = /(?:\.gitconfig|\.gitmodules|[.\\/]git[\\/]config)$/i;
/** The names of sections that hold the same settings for another place. */
const ONE_OF_SEVERAL = /\b(dev|test|stag|prod|local)|\d/i;
const NAME_THE_DIALECT =
  "name the dialect first, as in INI.Options|Dialect=git (or python, systemd, windows, common)";

interface Reading {
  document: IniDocument;
  /** Finds out where other dialects would read the file differently. Undefined if the dialect is known. */
  doubts: DialectDoubts | undefined;
}

interface Parsed extends Reading {
  bytes: Buffer;
  /** What the reading depends on, apart from the bytes. */
  circumstances: string;
  encoding: TextEncoding;
}

function read(machine: Machine, file: string, text: string): Reading {
  const named = iniOptionsOf(machine).dialect;
  const name = named === "auto" && GIT_FILE.test(file) ? "git" : named;
  const document = new IniDocument(text, DIALECTS[name]);
  // Only git's faults are errors. Settings of the other programs can allow what they refuse by default.
  if (name === "git" && document.faultyLine)
    throw new Error(`git cannot read its line ${document.faultyLine}`);
  return { document, doubts: name === "auto" ? new DialectDoubts(document, file) : undefined };
}

/** The file is read each time, as another program may change it, but parsed only when it has changed. */
const lastParsedOf = attemptState((): { parsed?: Parsed } => ({}));

function parse(machine: Machine, file: string, bytes: Buffer): Parsed {
  const last = lastParsedOf(machine);
  const circumstances = [file, encodingChoiceOf(machine).name, iniOptionsOf(machine).dialect].join("\0");
  machine.allocated(bytes.length);
  if (last.parsed?.bytes.equals(bytes) && last.parsed.circumstances === circumstances) return last.parsed;
  const { text, encoding } = decodeFile(machine, file, bytes);
  last.parsed = { bytes, circumstances, encoding, ...read(machine, file, text) };
  return last.parsed;
}

const sectionNamesOf = ({ sections }: IniDocument): string[] =>
  Array.from(sections.values(), ({ name }) => name).filter(Boolean);

const keysOf = (document: IniDocument, section: string): string[] =>
  Array.from(document.sectionNamed(section)?.entries.values() ?? [], ([entry]) => entry?.key ?? "");

function whyMissing(document: IniDocument, file: string, name: string, key: string): string {
  const format = otherFormatOf(document, name);
  if (format) return `there is no key ${quote(key)} in ${file}, which is ${format}`;
  const section = document.sectionNamed(name);
  const names = section ? keysOf(document, name) : sectionNamesOf(document);
  if (!section)
    return `there is no section ${quote(name)} in ${file}: ${whatIsThere(name, names, names.length)}`;
  const place = section.name === "" ? "above the first section" : `in the section ${quote(section.name)}`;
  return `there is no key ${quote(key)} ${place} of ${file}: ${whatIsThere(key, names, names.length)}`;
}

/** Keeps what was looked for, for the warning about near misses. */
function noteSearch(
  machine: Machine,
  document: IniDocument,
  section: string,
  key: string,
  wasFound: boolean,
): void {
  const note = (noun: string, name: string, isThere: boolean, others: () => string[]): NameSearch => {
    const search = queryDoubtsOf(machine).searchFor(noun, name.trim());
    search.hasDefault = true;
    search.wasFound ||= isThere;
    if (!search.wasFound) for (const other of others()) search.sawInstead(other);
    return search;
  };
  const hasSection = document.sectionNamed(section) !== undefined;
  const ofSection = note("section", section, hasSection, () => sectionNamesOf(document));
  const search = hasSection ? note("key", key, wasFound, () => keysOf(document, section)) : ofSection;
  if (search.wasFound || search.wasSoughtElsewhere) return;
  search.wasSoughtElsewhere = true;
  const holder = otherSectionWith(document, section, key);
  if (holder !== undefined)
    search.elsewhere = `${quote(key)} ${holder === "" ? "above the first section" : `in the section ${quote(holder)}`}`;
}

/** The one other section that has a key, unless the key is of a kind that each section has for itself. */
function otherSectionWith(document: IniDocument, section: string, key: string): string | undefined {
  const [holder, ...more] = ["", ...sectionNamesOf(document)].filter(
    (name) => document.entriesOf(name, key).length > 0,
  );
  if (holder === undefined || more.length > 0 || isCommonName(key.trim())) return undefined;
  const sharesKeys = keysOf(document, holder).some((other) => document.entriesOf(section, other).length > 0);
  return sharesKeys || ONE_OF_SEVERAL.test(`${holder} ${section}`) ? undefined : holder;
}

function valueIn(machine: Machine, file: string, section: string, key: string, fallback?: string): string {
  const { document, doubts } = parse(machine, file, readRegularFile(file, MAX_BYTES));
  const entries = document.entriesOf(section, key);
  assertOneValue(entries);
  const [entry] = entries;
  const doubt = doubts?.aboutReading(section, key);
  const value = entry?.value ?? fallback;
  if (value === undefined)
    throw new ScriptError(
      whyMissing(document, file, section, key) + (doubt ? `. ${doubt}: ${NAME_THE_DIALECT}` : ""),
    );
  const format = entry ? undefined : otherFormatOf(document, section);
  if (format) machine.warn(NOT_INI, `${file} is ${format}, so the default is given`);
  else if (doubt)
    machine.warn(
      DOUBTFUL_DIALECT,
      `the key ${quote(key)} of ${file} is in doubt, as ${doubt}: ${NAME_THE_DIALECT}`,
    );
  else noteSearch(machine, document, section, key, entry !== undefined);
  return value;
}

export function getSetting(
  machine: Machine,
  file: string,
  section: string,
  key: string,
  result?: Slot,
  fallback?: string,
): void {
  const value = attempt(`read ${file}`, () => {
    try {
      return valueIn(machine, file, section, key, fallback);
    } catch (error) {
      if (errorCode(error) !== "ENOENT" || fallback === undefined) throw error;
      warnOfMissingPath(machine, file);
      return fallback;
    }
  });
  machine.set(result, withStrayBytesRead(value));
}

function textWith({ document, doubts }: Reading, setting: Setting): string {
  const refuse = (doubt: string | undefined): void => {
    if (doubt) throw new Error(`the key ${quote(setting.key)} is in doubt, as ${doubt}: ${NAME_THE_DIALECT}`);
  };
  refuse(doubts?.aboutLines(setting.section, setting.key));
  const { text } = withSetting(document, setting);
  refuse(doubts?.aboutChange(text, setting));
  return text;
}

export function setSetting(
  machine: Machine,
  file: string,
  section: string,
  key: string,
  value: string,
): void | Promise<void> {
  const setting = { section, key, value };
  return change(machine, "change", file, () => {
    if (!fs.existsSync(file)) {
      const text = textWith(read(machine, file, ""), setting);
      return writeFileAtomic(file, encodeNewFile(text, encodingChoiceOf(machine).name));
    }
    withSourceFile(file, {}, (source) => {
      if (source.stats.size > MAX_BYTES) throw new FileTooLargeError(MAX_BYTES);
      const stored = source.head(source.stats.size);
      const format = binaryFormatOf(stored);
      if (format) throw new Error(`it is ${format} data, which a setting would damage`);
      const parsed = parse(machine, file, stored);
      const text = textWith(parsed, setting);
      if (text === parsed.document.text) return;
      const bytes = encodeEdited(text, { text: parsed.document.text, encoding: parsed.encoding });
      source.rewrite((write) => write(bytes));
    });
  });
}
