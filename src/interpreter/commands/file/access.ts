// How commands read and change files: the encoding, the lock, and the words for what goes wrong.

import path from "node:path";
import { gunzip, isGzip } from "../../../files/archives/gzip.js";
import { DataError } from "../../../files/data-error.js";
import { describeBinary } from "../../../files/encodings/binary-formats.js";
import { decodeMixedText } from "../../../files/encodings/decode-mixed.js";
import {
  decodeText,
  describeDoubt,
  encodeText,
  type TextEncoding,
} from "../../../files/encodings/encoding.js";
import { isFolder } from "../../../files/folder-reader.js";
import { FileTooLargeError, readRegularFile } from "../../../files/read-file.js";
import { withFileLock } from "../../../files/writing/file-lock.js";
import { describeError, errorCode } from "../../../text/errors.js";
import { encodingWarningFor } from "../../encoding-warning.js";
import { MAX_TEXT_FILE_BYTES, MAX_VALUE_CHARACTERS, VALUE_TOO_LONG } from "../../limits.js";
import type { Machine } from "../../runtime/machine.js";
import { characterCount } from "../../runtime/values/characters.js";
import { ScriptError } from "../../script-error.js";
import { BINARY_AS_TEXT } from "../../warnings/files.js";
import { encodingChoiceOf } from "./encoding-choice.js";
import { noteGuessedEncoding } from "./guessed-encodings.js";

/**
 * Turns an error into the ScriptError "cannot ACTION: cause". A ScriptError or ScriptEnd is returned
 * unchanged.
 */
export function explained(action: string, error: unknown): unknown {
  if (error instanceof ScriptError || !(error instanceof Error)) return error;
  const line = error instanceof DataError && error.line > 0 ? `, line ${error.line}` : "";
  const cause = error instanceof DataError ? error.withAdvice : describeError(error);
  return new ScriptError(`cannot ${action}${line}: ${cause}`);
}

export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explained(action, error);
  }
}

/** Does `work` under the file's lock. `verb` names the change in an error message. */
export function change(machine: Machine, verb: string, file: string, work: () => void): void | Promise<void> {
  const withFolderHint = (): void => {
    try {
      work();
    } catch (error) {
      const lacksFolder = errorCode(error) === "ENOENT" && !isFolder(path.dirname(file));
      throw lacksFolder ? new Error("its folder does not exist (make it with FIL.MakeDir)") : error;
    }
  };
  return withFileLock(
    file,
    (milliseconds) => machine.sleep(milliseconds),
    () => attempt(`${verb} ${file}`, withFolderHint),
  );
}

export const readInDoubt = (source: string, encoding: TextEncoding): string =>
  `${source} was read as ${encoding.name}, but ${describeDoubt(encoding)}`;

/**
 * Warns if a text's encoding was only guessed. After a wrong guess a search finds nothing, and a check may
 * pass.
 */
export function warnOfDoubt(
  machine: Machine,
  source: string,
  encoding: TextEncoding,
  address?: number,
): void {
  if (!encoding.alternatives) {
    noteGuessedEncoding(machine, source, encoding);
    return;
  }
  machine.warn(
    encodingWarningFor(encoding),
    `${readInDoubt(source, encoding)}; name the right one with FIL.Encoding`,
    address,
  );
}

export function warnOfBinary(machine: Machine, file: string, description: string, address?: number): void {
  const advice = description.startsWith("ZIP")
    ? "take its files out with ZIP.Extract"
    : "unpack or convert it first";
  const message = `${file} was read as text, but it is ${description}, in which a search can miss anything`;
  machine.warn(BINARY_AS_TEXT, `${message}; ${advice}`, address);
}

function warnIfBinary(machine: Machine, file: string, bytes: Buffer): void {
  const description = describeBinary(bytes, encodingChoiceOf(machine).name);
  if (description) warnOfBinary(machine, file, description);
}

/** Decodes a file that may be written back: `encodeText` gives the same bytes again. */
export function decodeFile(machine: Machine, file: string, bytes: Buffer): ReturnType<typeof decodeText> {
  warnIfBinary(machine, file, bytes);
  const decoded = decodeText(bytes, encodingChoiceOf(machine).name);
  warnOfDoubt(machine, file, decoded.encoding);
  return decoded;
}

const beyondAscii = (text: string): string => text.replace(/\p{ASCII}+/gu, "");

/**
 * Encodes an edited text as its original was. If that encoding is in doubt, only edits of ASCII are allowed.
 */
export function encodeEdited(text: string, original: { text: string; encoding: TextEncoding }): Buffer {
  const { encoding } = original;
  if (encoding.alternatives && beyondAscii(text) !== beyondAscii(original.text)) {
    throw new Error(`${describeDoubt(encoding)}; name the right one with FIL.Encoding before it is read`);
  }
  return encodeText(text, encoding);
}

const tooLarge = (file: string): ScriptError => new ScriptError(`${file} is too large: ${VALUE_TOO_LONG}`);

export interface FileContent {
  bytes: Buffer;
  /** Whether the file is gzip. `bytes` are then the unpacked ones. */
  isCompressed: boolean;
}

/** The content of a file that is to become one value. Past the limit it throws a ScriptError, otherwise the system's error. */
export function readContent(machine: Machine, file: string): FileContent {
  try {
    const stored = readRegularFile(file, MAX_TEXT_FILE_BYTES);
    const isCompressed = isGzip(stored);
    const bytes = isCompressed ? gunzip(stored, MAX_VALUE_CHARACTERS) : stored;
    warnIfBinary(machine, file, bytes);
    return { bytes, isCompressed };
  } catch (error) {
    throw error instanceof FileTooLargeError ? tooLarge(file) : error;
  }
}

export function readTextFile(
  machine: Machine,
  file: string,
  bytes = readContent(machine, file).bytes,
): ReturnType<typeof decodeText> {
  const named = encodingChoiceOf(machine).name;
  const decoded = describeBinary(bytes, named) ? decodeText(bytes, named) : decodeMixedText(bytes, named);
  const { text, encoding } = decoded;
  warnOfDoubt(machine, file, encoding);
  if (text.length > MAX_VALUE_CHARACTERS && characterCount(text) > MAX_VALUE_CHARACTERS) throw tooLarge(file);
  return decoded;
}
