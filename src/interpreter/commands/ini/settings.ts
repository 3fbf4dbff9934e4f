import fs from "node:fs";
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
import type { Slot } from "../command.js";
import { attempt, change, decodeFile, encodeEdited } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { whatIsThere } from "../lookup.js";
import { comparable, IniDocument } from "./document.js";

const MAX_BYTES = 16 * 1024 * 1024;

interface Parsed {
  bytes: Buffer;
  named: string | undefined;
  encoding: TextEncoding;
  document: IniDocument;
}

/** The file is read each time, as another program may change it, but parsed only when it has changed. */
const lastParsedOf = attemptState((): { parsed?: Parsed } => ({}));

function parse(machine: Machine, file: string, bytes: Buffer): Parsed {
  const last = lastParsedOf(machine);
  const named = encodingChoiceOf(machine).name;
  machine.allocated(bytes.length);
  if (last.parsed?.bytes.equals(bytes) && last.parsed.named === named) return last.parsed;
  const { text, encoding } = decodeFile(machine, file, bytes);
  last.parsed = { bytes, named, encoding, document: new IniDocument(text) };
  return last.parsed;
}

function whyMissing({ sections }: IniDocument, file: string, name: string, key: string): string {
  const section = sections.get(comparable(name));
  if (!section) {
    const names = [...sections.values()].map((each) => each.name).filter(Boolean);
    return `there is no section ${quote(name)} in ${file}: ${whatIsThere(name, names, names.length)}`;
  }
  const keys = Array.from(section.entries.values(), ([entry]) => entry?.key ?? "");
  const place = section.name === "" ? "above the first section" : `in the section ${quote(section.name)}`;
  return `there is no key ${quote(key)} ${place} of ${file}: ${whatIsThere(key, keys, keys.length)}`;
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
      const { document } = parse(machine, file, readRegularFile(file, MAX_BYTES));
      const found = document.entriesOf(section, key)[0]?.value ?? fallback;
      if (found === undefined) throw new ScriptError(whyMissing(document, file, section, key));
      return found;
    } catch (error) {
      if (errorCode(error) === "ENOENT" && fallback !== undefined) return fallback;
      throw error;
    }
  });
  machine.set(result, withStrayBytesRead(value));
}

export function setSetting(
  machine: Machine,
  file: string,
  section: string,
  key: string,
  value: string,
): void | Promise<void> {
  return change(machine, "change", file, () => {
    if (!fs.existsSync(file)) {
      const text = new IniDocument("").withValue(section, key, value);
      return writeFileAtomic(file, encodeNewFile(text, encodingChoiceOf(machine).name));
    }
    withSourceFile(file, {}, (source) => {
      if (source.stats.size > MAX_BYTES) throw new FileTooLargeError(MAX_BYTES);
      const { document, encoding } = parse(machine, file, source.head(source.stats.size));
      const text = document.withValue(section, key, value);
      if (text === document.text) return;
      const bytes = encodeEdited(text, { text: document.text, encoding });
      source.rewrite((write) => write(bytes));
    });
  });
}
