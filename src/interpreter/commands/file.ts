import fs from "node:fs";
import path from "node:path";
import { describeError, errorCode } from "../../errors.js";
import { appendText } from "../../files/append.js";
import { writeFileAtomic } from "../../files/atomic-write.js";
import { encodeText, UTF8 } from "../../files/encoding.js";
import { withFileLock } from "../../files/file-lock.js";
import { isFolder } from "../../files/folder-reader.js";
import { findFiles } from "../../files/glob.js";
import { replaceInFile } from "../../files/replace/replace-in-file.js";
import type { Search } from "../../files/replace/search.js";
import { withSourceFile } from "../../files/source-file.js";
import type { Machine } from "../runtime/machine.js";
import { ScriptError } from "../runtime/outcome.js";
import { compareText, toText } from "../runtime/values.js";
import { storeArray } from "./array/index.js";
import { ValueArray } from "./array/value-array.js";
import { type Command, command, param, type Slot } from "./command.js";
import { readTextFile } from "./text/text-document.js";

const FLAG = { matchCase: 1, betweenSpaces: 2, firstOnly: 4, wholeWord: 8, all: 15 };
const RESULT = { done: 0, unreadable: 1, unwritable: 2 };

/** `action` completes "cannot …", and is worked out only for a failure. */
function attempt<T>(action: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof ScriptError || !(error instanceof Error)) throw error;
    throw new ScriptError(`cannot ${action()}: ${describeError(error)}`);
  }
}

function change(machine: Machine, verb: string, file: string, work: () => void): void | Promise<void> {
  const explained = (): void => {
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
    () => attempt(() => `${verb} ${file}`, explained),
  );
}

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

function replace(machine: Machine, written: string, search: Search, result?: Slot): void | Promise<void> {
  if (result !== undefined && machine.paths.whyImpossible(written)) {
    return machine.set(result, RESULT.unreadable);
  }
  const file = machine.paths.resolve(written);
  return change(machine, "replace in", file, () => {
    const outcome = replaceInFile(file, search, { checkInterruption: () => machine.checkInterruption() });
    if (result !== undefined) machine.set(result, RESULT[outcome.status]);
    else if (outcome.status !== "done") {
      const verb = outcome.status === "unreadable" ? "read" : "write";
      throw new ScriptError(`cannot ${verb} ${file}: ${describeError(outcome.error)}`);
    }
  });
}

function remove(file: string): void {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new Error("it is a folder, and FIL.Delete takes one file");
  if (stats) fs.unlinkSync(file);
  else if (/[*?]/.test(path.basename(file))) throw new Error("FIL.Delete takes one file, not a pattern");
}

function copy(machine: Machine, from: string, to: string): void | Promise<void> {
  const target = isFolder(to) ? path.join(to, path.basename(from)) : to;
  const options = { checkInterruption: () => machine.checkInterruption() };
  return change(machine, `copy ${from} to`, target, () =>
    withSourceFile(from, options, (source) => source.copyTo(target)),
  );
}

function list(machine: Machine, written: string): string[] {
  const { scriptFolder } = machine.paths;
  const glob = machine.paths.resolve(written);
  const { files, unreadable } = findFiles(isFolder(glob) ? path.join(glob, "*") : glob, {
    cwd: scriptFolder,
    inFolder: /./,
  });
  if (unreadable[0]) throw new ScriptError(`cannot list ${unreadable[0].path}: ${unreadable[0].reason}`);
  const isRelative = !/^([\\/]|\?[\w-]+([\\/]|$))/.test(written) && !path.isAbsolute(written);
  return files
    .map((file) => (isRelative ? path.relative(scriptFolder, file).replaceAll(path.sep, "/") : file))
    .sort(compareText);
}

const file = param.path("path");
const PRINT_FILE = "FIL.Read|a.txt|$$TXT\nPRT.$$TXT";

export const fileCommands: Command[] = [
  command({
    names: ["FIL.Replace in File", "FIL.Rif"],
    origin: "manual",
    summary: "Replaces text in a file. Every byte outside the matches stays as it was.",
    details:
      "`start` is the character at which the search begins, from 1; a negative one counts from the end. " +
      "`flags` is a sum of 1 (match case), 2 (only between white space or the file's ends), 4 (first match " +
      "only) and, as an extension, 8 (not beside a letter, digit or `_`). The result is 0 (done, or no " +
      "match), 1 (cannot read) or 2 (cannot write). Without a result variable, 1 and 2 are errors. " +
      "See [how files are changed](replace.md#how-files-are-changed).",
    example: {
      source: `FIL.Write|a.txt|Old old olden old\nFIL.Rif|a.txt|old|new|0|3\n${PRINT_FILE}`,
      output: "Old new olden new",
    },
    params: [
      param.text("path"),
      param.text("old"),
      param.text("new"),
      param.optional(param.number("start")),
      param.optional(param.number("flags")),
      param.optional(param.output("RESULT")),
    ],
    run: (machine, written, find, replacement, start, flags, result) =>
      replace(machine, written, toSearch(find, replacement, start ?? 0, flags ?? 0), result),
  }),
  command({
    names: ["FIL.Read"],
    origin: "extension",
    summary: "Reads a text file into a variable, with its line ends as they are.",
    example: { source: `FIL.Write|a.txt|hello\n${PRINT_FILE}`, output: "hello" },
    params: [file, param.output("RESULT")],
    run(machine, source, result) {
      const { text } = attempt(
        () => `read ${source}`,
        () => readTextFile(source),
      );
      machine.set(result, machine.checked(text));
    },
  }),
  command({
    names: ["FIL.Write"],
    origin: "extension",
    summary: "Creates or replaces a file in one step, as UTF-8.",
    details: "To keep the encoding of an existing file, use `TXT.Load` and `TXT.Save`.",
    example: { source: `FIL.Write|a.txt|draft\nFIL.Write|a.txt|final\n${PRINT_FILE}`, output: "final" },
    params: [file, param.text("text")],
    run: (machine, target, text) =>
      change(machine, "write", target, () => writeFileAtomic(target, encodeText(text, UTF8))),
  }),
  command({
    names: ["FIL.Append"],
    origin: "extension",
    summary: "Adds text to the end of a file, in that file's encoding. A new file is UTF-8.",
    example: { source: `FIL.Append|a.txt|one\nFIL.Append|a.txt|, two\n${PRINT_FILE}`, output: "one, two" },
    params: [file, param.text("text")],
    run: (machine, target, text) => change(machine, "append to", target, () => appendText(target, text)),
  }),
  command({
    names: ["FIL.Delete"],
    origin: "extension",
    summary: "Deletes one file, if it exists.",
    example: { source: "FIL.Write|a.txt|x\nFIL.Delete|a.txt\nNEF.a.txt\n  PRT.gone\nEIF.", output: "gone" },
    params: [file],
    run: (machine, target) => change(machine, "delete", target, () => remove(target)),
  }),
  command({
    names: ["FIL.MakeDir"],
    origin: "extension",
    summary: "Makes a folder, and those above it, unless they exist.",
    example: { source: "FIL.MakeDir|out/logs\nIDI.out/logs\n  PRT.made\nEIF.", output: "made" },
    params: [file],
    run: (_machine, folder) =>
      attempt(
        () => `make the folder ${folder}`,
        () => void fs.mkdirSync(folder, { recursive: true }),
      ),
  }),
  command({
    names: ["FIL.List"],
    origin: "extension",
    summary: "Puts the files that match a glob into an array, sorted, and pushes their number.",
    details:
      "A folder stands for the files directly in it. A relative glob gives relative paths, with `/` as " +
      "separator. Wildcards do not enter version-control folders, `node_modules` or `.mrl`.",
    example: {
      source: "FIL.Write|b.txt|x\nFIL.Write|a.txt|x\nFIL.List|*.txt|1\nARR.Join|1|,|$$TXT\nPRT.$tos$: $$TXT",
      output: "2: a.txt,b.txt",
    },
    params: [param.text("glob"), param.number("array")],
    run: (machine, glob, array) =>
      machine.stack.push(storeArray(machine, array, new ValueArray(list(machine, glob))).length),
  }),
  command({
    names: ["COP."],
    origin: "inferred",
    summary: "Copies a file to another name, or into a folder. An existing file is replaced in one step.",
    details: "A new copy has the mode of the original, but is never read-only.",
    example: { source: `FIL.Write|b.txt|hello\nCOP.b.txt|a.txt\n${PRINT_FILE}`, output: "hello" },
    params: [param.path("from"), param.path("to")],
    run: copy,
  }),
  command({
    names: ["TXT.Save"],
    origin: "extension",
    summary: "Saves the text buffer with the encoding and line ends of the file that it came from.",
    details: "Without a path, it saves to that file.",
    example: {
      source: `FIL.Write|a.txt|draft\nTXT.Load|a.txt\nTXT.Set|final\nTXT.Save\n${PRINT_FILE}`,
      output: "final",
    },
    params: [param.optional(file)],
    run(machine, given) {
      const { textToSave, origin } = machine.textBuffer;
      const target = given ?? origin.path;
      if (target === undefined) throw new ScriptError("the text buffer came from no file, so give a path");
      return change(machine, "write", target, () =>
        writeFileAtomic(target, encodeText(textToSave, origin.encoding)),
      );
    },
  }),
];
