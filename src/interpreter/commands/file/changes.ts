import fs from "node:fs";
import path from "node:path";
import { gzip } from "../../../files/archives/gzip.js";
import { encodeNewFile } from "../../../files/encodings/new-file.js";
import { isFolder } from "../../../files/folder-reader.js";
import { EncodingDoubtError } from "../../../files/replace/engine.js";
import { type ReplaceResult, replaceInFile } from "../../../files/replace/replace-in-file.js";
import type { Search } from "../../../files/replace/search.js";
import { withSourceFile } from "../../../files/source-file.js";
import { appendText } from "../../../files/writing/append.js";
import { assertWritable, renameOver, writeFileAtomic } from "../../../files/writing/atomic-write.js";
import { describeError, errorCode } from "../../../text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import { toText } from "../../runtime/values/values.js";
import { ScriptError } from "../../script-error.js";
import { BINARY_FILE, OTHER_LINE_ENDS, UNREAD_RESULT } from "../../warnings/files.js";
import type { Slot } from "../command.js";
import { withLineEndsOf } from "../text/line-ends.js";
import { textStateOf } from "../text/text-state.js";
import { isEverRead } from "../variable-reads.js";
import { attempt, change, encodeEdited, warnOfBinary } from "./access.js";
import { encodingChoiceOf } from "./encoding-choice.js";
import { warnOfUnfindable } from "./guessed-encodings.js";

const FLAG = { matchCase: 1, betweenSpaces: 2, firstOnly: 4, wholeWord: 8, all: 15 };
const RESULT = { done: 0, unreadable: 1, unwritable: 2 };

function toSearch(find: string, replacement: string, start: number, flags: number): Search {
  if (find === "") throw new ScriptError("the search text is empty");
  if (!Number.isInteger(flags) || flags < 0 || flags > FLAG.all) {
    throw new ScriptError(`the flags must be a sum of 1, 2, 4 and 8, not ${toText(flags)}`);
  }
  return {
    find,
    replacement,
    start: Math.trunc(start),
    ignoreCase: !(flags & FLAG.matchCase),
    firstOnly: Boolean(flags & FLAG.firstOnly),
    boundary: flags & FLAG.betweenSpaces ? "spaces" : flags & FLAG.wholeWord ? "word" : undefined,
  };
}

export function replace(
  machine: Machine,
  written: string,
  find: string,
  replacement: string,
  start = 0,
  flags = 0,
  result?: Slot,
): void | Promise<void> {
  const search = { ...toSearch(find, replacement, start, flags), encoding: encodingChoiceOf(machine).name };
  if (result !== undefined && machine.paths.whyImpossible(written)) {
    warnOfUnreadResult(machine, result, `cannot read ${written}`);
    return machine.set(result, RESULT.unreadable);
  }
  const file = machine.paths.resolve(written);
  return change(machine, "replace in", file, () => {
    const outcome = replaceInFile(file, search, { checkInterruption: () => machine.checkInterruption() });
    if (outcome.status === "done") {
      warnOfSurprises(machine, file, outcome);
      if (outcome.unfindableIn) warnOfUnfindable(machine, file, outcome.unfindableIn, find);
    } else {
      const verb = outcome.status === "unreadable" ? "read" : "write";
      const hint =
        outcome.error instanceof EncodingDoubtError ? "; name the right one with FIL.Encoding" : "";
      const problem = `cannot ${verb} ${file}: ${describeError(outcome.error)}`;
      if (result === undefined) throw new ScriptError(problem + hint);
      warnOfUnreadResult(machine, result, problem);
    }
    if (result !== undefined) machine.set(result, RESULT[outcome.status]);
  });
}

function warnOfUnreadResult(machine: Machine, result: Slot, problem: string): void {
  const { script } = machine;
  machine.warn(UNREAD_RESULT, () =>
    isEverRead(script, result)
      ? undefined
      : `${problem}, and nothing reads $$${script.slotNames?.[result]}; test it, or leave it out to get an error`,
  );
}

function warnOfSurprises(machine: Machine, file: string, outcome: ReplaceResult & { status: "done" }): void {
  if (outcome.matchesWithOtherLineEnds) {
    const advice =
      "write the file's own ($crlf$ or $lf$), or edit it with TXT.Load, where all read as $crlf$";
    machine.warn(
      OTHER_LINE_ENDS,
      `nothing was replaced, because ${file} has other line ends than the search text; ${advice}`,
    );
  }
  if (outcome.isCompressed) warnOfBinary(machine, file, "gzip data");
  if (outcome.binaryFormat) {
    const message = `${file} is not text but ${outcome.binaryFormat}, which the replacement may have broken`;
    machine.warn(BINARY_FILE, `${message}; change it with a program that knows the format`);
  }
}

export function write(machine: Machine, file: string, text: string): void | Promise<void> {
  return change(machine, "write", file, () =>
    writeFileAtomic(file, encodeNewFile(text, encodingChoiceOf(machine).name)),
  );
}

export function append(machine: Machine, file: string, text: string): void | Promise<void> {
  return change(machine, "append to", file, () => appendText(file, text, encodingChoiceOf(machine).name));
}

export function saveTextBuffer(machine: Machine, given?: string): void | Promise<void> {
  const { content, origin } = textStateOf(machine).buffer;
  const file = given ?? origin?.path;
  if (file === undefined) throw new ScriptError("the text buffer came from no file, so give a path");
  if (!origin) return write(machine, file, content);
  const staysCompressed = origin.isCompressed && (file === origin.path || /\.gz$/i.test(file));
  return change(machine, "write", file, () => {
    const bytes = encodeEdited(withLineEndsOf(origin.text, content), origin);
    writeFileAtomic(file, staysCompressed ? gzip(bytes) : bytes);
  });
}

export function remove(machine: Machine, file: string): void | Promise<void> {
  return change(machine, "delete", file, () => {
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error("it is a folder, and FIL.Delete takes one file");
    if (stats) fs.unlinkSync(file);
    else if (/[*?]/.test(path.basename(file))) throw new Error("FIL.Delete takes one file, not a pattern");
  });
}

export function makeFolder(_machine: Machine, folder: string): void {
  attempt(`make the folder ${folder}`, () => fs.mkdirSync(folder, { recursive: true }));
}

const targetOf = (from: string, to: string): string =>
  isFolder(to) ? path.join(to, path.basename(from)) : to;

function copyContent(machine: Machine, from: string, to: string): void {
  withSourceFile(from, { checkInterruption: () => machine.checkInterruption() }, (source) =>
    source.copyTo(to),
  );
}

export function copy(machine: Machine, from: string, to: string): void | Promise<void> {
  const target = targetOf(from, to);
  return change(machine, `copy ${from} to`, target, () => copyContent(machine, from, target));
}

export function move(machine: Machine, writtenFrom: string, writtenTo: string): void | Promise<void> {
  const [from, to] = [machine.paths.resolve(writtenFrom), machine.paths.resolve(writtenTo)];
  const target = /[\\/]$/.test(writtenTo) ? path.join(to, path.basename(from)) : targetOf(from, to);
  return change(machine, `move ${from} to`, target, () => {
    const source = fs.lstatSync(from);
    const replaced = fs.statSync(target, { throwIfNoEntry: false });
    const isSameFile = replaced?.ino === source.ino && replaced.dev === source.dev;
    if (replaced && !isSameFile) assertWritable(target, replaced);
    try {
      if (source.isFile()) renameOver(from, target);
      else fs.renameSync(from, target);
    } catch (error) {
      if (errorCode(error) !== "EXDEV") throw error;
      if (!source.isFile()) throw new Error("only a file can move to another volume");
      copyContent(machine, from, target);
      fs.utimesSync(target, source.atime, source.mtime);
      fs.chmodSync(target, source.mode);
      fs.unlinkSync(from);
    }
  });
}
