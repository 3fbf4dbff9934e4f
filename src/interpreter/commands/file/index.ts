// The declarations of the file commands. Their code loads at first use: queries.ts reads, changes.ts writes,
// and baseline.ts compares. access.ts holds what they share with other families that touch files.

import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalCount, optionalResult, optionalTime } from "../lookup.js";
import { encodingChoiceOf, parseEncoding } from "./encoding-choice.js";

const changing = lazyRun(() => import("./changes.js"));
const querying = lazyRun(() => import("./queries.js"));
const comparing = lazyRun(() => import("./baseline.js"));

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
    takesDollars: true,
    params: [
      param.text("path"),
      param.oldText,
      param.text("new"),
      param.optional(param.number("start")),
      param.optional(param.number("flags")),
      param.optional(param.output("RESULT")),
    ],
    run: changing((work) => work.replace),
  }),
  command({
    names: ["FIL.Read"],
    origin: "extension",
    summary: "Reads a text file into a variable, with its line ends as they are.",
    example: { source: `FIL.Write|a.txt|hello\n${PRINT_FILE}`, output: "hello" },
    takesDollars: true,
    answers: "fails if missing",
    params: [file, param.output("RESULT", "contentResult")],
    run: querying((work) => work.read),
  }),
  command({
    names: ["FIL.Write"],
    origin: "extension",
    summary:
      "Creates or replaces a file in one step, as UTF-8 unless `FIL.Encoding`, or else an XML declaration in the text, names another.",
    details: "To keep the encoding of an existing file, use `TXT.Load` and `TXT.Save`.",
    example: { source: `FIL.Write|a.txt|draft\nFIL.Write|a.txt|final\n${PRINT_FILE}`, output: "final" },
    takesDollars: true,
    params: [file, param.text("text")],
    run: changing((work) => work.write),
  }),
  command({
    names: ["FIL.Append"],
    origin: "extension",
    summary: "Adds text to the end of a file, in that file's encoding. A new file is as from `FIL.Write`.",
    example: { source: `FIL.Append|a.txt|one\nFIL.Append|a.txt|, two\n${PRINT_FILE}`, output: "one, two" },
    takesDollars: true,
    params: [file, param.text("text")],
    run: changing((work) => work.append),
  }),
  command({
    names: ["FIL.Delete"],
    origin: "extension",
    summary: "Deletes one file, if it exists.",
    example: { source: "FIL.Write|a.txt|x\nFIL.Delete|a.txt\nNEF.a.txt\n  PRT.gone\nEIF.", output: "gone" },
    takesDollars: true,
    params: [file],
    run: changing((work) => work.remove),
  }),
  command({
    names: ["FIL.MakeDir"],
    origin: "extension",
    summary: "Makes a folder, and those above it, unless they exist.",
    example: { source: "FIL.MakeDir|out/logs\nIDI.out/logs\n  PRT.made\nEIF.", output: "made" },
    takesDollars: true,
    params: [file],
    run: changing((work) => work.makeFolder),
  }),
  command({
    names: ["FIL.List"],
    origin: "extension",
    summary: "Puts the files that match a glob into an array, sorted, and pushes their number.",
    details:
      "A folder stands for the files directly in it. A relative glob gives relative paths, with `/` as " +
      "separator. Wildcards do not enter version-control folders, `node_modules` or `.mrl`. " +
      "A folder that does not exist gives no files, and a warning.",
    example: {
      source: "FIL.Write|b.txt|x\nFIL.Write|a.txt|x\nFIL.List|*.txt|1\nARR.Join|1|,|$$TXT\nPRT.$tos$: $$TXT",
      output: "2: a.txt,b.txt",
    },
    takesDollars: true,
    answers: "always",
    params: [param.text("glob"), param.arrayToFill],
    run: querying((work) => work.list),
  }),
  command({
    names: ["COP."],
    origin: "inferred",
    summary: "Copies a file to another name, or into a folder. An existing file is replaced in one step.",
    details: "A new copy has the mode of the original, but is never read-only.",
    example: { source: `FIL.Write|b.txt|hello\nCOP.b.txt|a.txt\n${PRINT_FILE}`, output: "hello" },
    params: [param.path("from"), param.path("to")],
    run: changing((work) => work.copy),
  }),
  command({
    names: ["FIL.Move"],
    origin: "extension",
    summary: "Renames a file or a folder, or moves it into a folder. An existing file is replaced.",
    details: "Only a file can move to another volume. It keeps its time.",
    example: { source: `FIL.Write|b.txt|hello\nFIL.Move|b.txt|a.txt\n${PRINT_FILE}`, output: "hello" },
    takesDollars: true,
    params: [param.text("from"), param.text("to")],
    run: changing((work) => work.move),
  }),
  command({
    names: ["FIL.Size"],
    origin: "extension",
    summary: "Gives the size of a file in bytes.",
    example: { source: "FIL.Write|a.txt|café\nFIL.Size|a.txt|$$NUM\nPRT.$$NUM", output: "5" },
    takesDollars: true,
    answers: "fails if missing",
    params: [file, optionalCount],
    run: querying((work) => work.size),
  }),
  command({
    names: ["FIL.Time"],
    origin: "extension",
    summary: "Gives the time of a file's last change, in whole seconds since 1970.",
    example: {
      source:
        "FIL.Write|a.txt|x\nFIL.Time|a.txt|$$THEN\nDAT.Now|$$NOW\nCAL.$$AGE=$$NOW-$$THEN\nTST.True|$$AGE<3600",
      output: "",
    },
    takesDollars: true,
    answers: "fails if missing",
    params: [file, optionalTime],
    run: querying((work) => work.time),
  }),
  command({
    names: ["FIL.Hash"],
    origin: "extension",
    summary: "Gives the SHA-256 of a file of any size, in lower-case hexadecimal.",
    example: {
      source: "FIL.Write|a.txt|abc\nFIL.Hash|a.txt|$$SUM\nPRT.$$SUM",
      output: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    },
    takesDollars: true,
    answers: "fails if missing",
    params: [file, optionalResult],
    run: querying((work) => work.hash),
  }),
  command({
    names: ["FIL.Encoding"],
    origin: "extension",
    summary: "Names the encoding of files and of programs' input and output, from here on. `auto` goes back.",
    details:
      "A file with a BOM, or one that is UTF-8 beyond ASCII, is still read as what it is. New files are " +
      "written in the named encoding. See [encodings](data.md#encodings).",
    example: {
      source: `FIL.Encoding|windows-1251\nFIL.Write|a.txt|сбой\nFIL.Size|a.txt\nPRT.$tos$ bytes\n${PRINT_FILE}`,
      output: "4 bytes\nсбой",
    },
    takesDollars: true,
    params: [
      param.offering(param.text("name"), [
        "auto",
        "utf-8",
        "utf-16le",
        "windows-1252",
        "windows-1251",
        "cp850",
        "shift_jis",
      ]),
    ],
    lint: (use) => checkConstant(use, 0, parseEncoding),
    run(machine, name) {
      encodingChoiceOf(machine).name = parseEncoding(name);
    },
  }),
  command({
    names: ["FOR.Files"],
    origin: "extension",
    summary: "Opens a loop over the files that match a glob, sorted by name.",
    details: "The files are those of `FIL.List`, found before the first round. A missing folder is an error.",
    example: {
      source: "FIL.Write|b.txt|x\nFIL.Write|a.txt|x\nFOR.Files|*.txt|$$FILE\n  PRT.$$FILE\nNEX.",
      output: "a.txt\nb.txt",
    },
    block: "for",
    params: [param.text("glob"), param.output("FILE", "pathResult")],
    run: querying((work) => work.loopOverFiles),
  }),
  command({
    names: ["TST.File"],
    origin: "extension",
    summary:
      "Fails the script unless a file has the text of a baseline, whatever their encodings and line ends.",
    details:
      "A line end after the last line does not count. A failure shows the lines that differ. " +
      "Binary files are compared byte by byte. " +
      "`--update-baselines` writes the baseline instead.",
    example: {
      source: "FIL.Write|out.txt|a$crlf$b\nFIL.Write|expected.txt|a$lf$b\nTST.File|out.txt|expected.txt",
      output: "",
    },
    check: true,
    params: [param.path("actual"), param.path("baseline"), param.optional(param.message)],
    run: comparing((work) => work.compareWithBaseline),
  }),
  command({
    names: ["TXT.Save"],
    origin: "extension",
    summary: "Saves the text buffer with the encoding and line ends of the file that it came from.",
    details: "Without a path, it saves to that file. Where line ends were mixed, each line keeps its own.",
    example: {
      source: `FIL.Write|a.txt|draft\nTXT.Load|a.txt\nTXT.Set|final\nTXT.Save\n${PRINT_FILE}`,
      output: "final",
    },
    params: [param.optional(file)],
    run: changing((work) => work.saveTextBuffer),
  }),
];
