import { decodeText } from "../../files/encodings/encoding.js";
import { borrowRegularFile, FileTooLargeError } from "../../files/read-file.js";
import { realPath } from "../../files/real-path.js";
import { describeError } from "../../text/errors.js";
import { MAX_SCRIPT_BYTES } from "../limits.js";
import { ScriptError } from "../script-error.js";
import { fileFromText, SCRIPT_TOO_LARGE, type SizedFile } from "../syntax/source-file.js";

/** The analysis reads files only through this, so that an editor can give it unsaved ones. */
export interface SourceProvider {
  /** A file's text. Throws if it cannot be read. */
  read(path: string): { text: string; bytes?: number };
  /** A key that is equal for all paths that lead to one file. */
  identify(path: string): string;
}

const BEYOND_PLAIN_ASCII = /[^\t\n\r -~]/;

export const DISK: SourceProvider = {
  read(path) {
    const bytes = borrowRegularFile(path, MAX_SCRIPT_BYTES);
    // Most scripts are ASCII, and so need no search for their encoding.
    const ascii = bytes.toString("latin1");
    return { text: BEYOND_PLAIN_ASCII.test(ascii) ? decodeText(bytes).text : ascii, bytes: bytes.length };
  },
  identify(path) {
    try {
      return realPath(path);
    } catch {
      return path; // A source given as text need not be on disk.
    }
  },
};

/** Sources from the disk, except for the files for which `textOf` gives a text. */
export function overDisk(textOf: (path: string) => string | undefined): SourceProvider {
  return {
    read(path) {
      const text = textOf(path);
      return text === undefined ? DISK.read(path) : { text };
    },
    identify: DISK.identify,
  };
}

/** Throws a ScriptError that names the file by `description`. */
export function loadFile(sources: SourceProvider, path: string, description: string): SizedFile {
  let source: ReturnType<SourceProvider["read"]>;
  try {
    source = sources.read(path);
  } catch (error) {
    if (error instanceof FileTooLargeError) throw new ScriptError(SCRIPT_TOO_LARGE);
    throw new ScriptError(`cannot read ${description}: ${describeError(error)}`);
  }
  return fileFromText(path, source.text, source.bytes);
}
