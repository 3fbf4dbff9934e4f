// The commands that hold text files in memory: LOF. loads one into a numbered slot, LFT. reads its lines, and
// the TXT. commands work on one text buffer. A slot or the buffer holds a `TextDocument`. load.ts reads a
// file, line-index.ts finds its lines, and line-ends.ts restores its line ends when it is saved.

import { FILE_SLOT_COUNT } from "../../limits.js";
import { toText } from "../../runtime/values/values.js";
import { ScriptError } from "../../script-error.js";
import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { lengthOfNewText } from "./growing-length.js";
import { TextDocument } from "./text-document.js";
import { NOT_LOADED, textStateOf } from "./text-state.js";

const loading = lazyRun(() => import("./load.js"));

function slotIndex(number: number): number {
  if (number >= 0 && number < FILE_SLOT_COUNT) return Math.floor(number);
  const cause =
    number === NOT_LOADED ? "the LOF. that gave it failed" : `they are numbered 0 to ${FILE_SLOT_COUNT - 1}`;
  throw new ScriptError(`there is no file slot ${toText(number)}: ${cause}`);
}

const slot = param.number("slot");
const LOAD_TWO_LINES = "FIL.Write|a.txt|one$lf$two$lf$\nLOF.a.txt|$$IND";

export const textCommands: Command[] = [
  command({
    names: ["LOF."],
    origin: "inferred",
    summary: "Loads a text file into the lowest free of 128 slots, and gives its number.",
    details: "Line ends read as CRLF. If the file cannot be loaded, it sets the timeout flag and gives -1.",
    example: { source: `${LOAD_TWO_LINES}\nPRT.slot $$IND`, output: "slot 0" },
    timeoutFlag: "fails if unread",
    params: [param.text("path"), param.output("SLOT", "loadedFileResult")],
    run: loading((work) => work.loadIntoFreeSlot),
  }),
  command({
    names: ["LOF.!"],
    origin: "inferred",
    summary: "Clears a slot.",
    example: { source: `${LOAD_TWO_LINES}\nLOF.!$$IND\nLFT.$$IND|-1|$$NUM\nPRT.$$NUM`, output: "0" },
    params: [slot],
    run(machine, number) {
      if (number !== NOT_LOADED) textStateOf(machine).slots[slotIndex(number)] = undefined;
    },
  }),
  command({
    names: ["LFT."],
    origin: "inferred",
    summary: "Reads a line of a slot, counting from 1. Line -1 gives the number of lines.",
    details: "A final line end starts no line. A line that does not exist is empty.",
    example: {
      source: `${LOAD_TWO_LINES}\nLFT.$$IND|-1|$$NUM\nLFT.$$IND|$$NUM|$$TXT\nPRT.$$NUM: $$TXT`,
      output: "2: two",
    },
    answers: "always",
    params: [slot, param.number("line"), param.output("RESULT")],
    run(machine, number, line, result) {
      const document = textStateOf(machine).slots[slotIndex(number)];
      machine.set(
        result,
        line === -1 ? (document?.lines.count ?? 0) : (document?.lines.line(Math.floor(line)) ?? ""),
      );
    },
  }),
  command({
    names: ["TXT.gfl", "TXT.Get_from_LOF"],
    origin: "manual",
    summary:
      "Moves a slot into the text buffer, with its file name, encoding and line ends, and clears the slot.",
    example: { source: `${LOAD_TWO_LINES}\nTXT.gfl|$$IND\nTXT.gtl|$$LEN\nPRT.$$LEN`, output: "10" },
    params: [slot],
    run(machine, number) {
      const index = slotIndex(number);
      textStateOf(machine).buffer = textStateOf(machine).slots[index] ?? new TextDocument();
      textStateOf(machine).slots[index] = undefined;
    },
  }),
  command({
    names: ["TXT.tol"],
    origin: "inferred",
    summary: "Moves the text buffer into a slot, and clears the buffer.",
    example: { source: "TXT.Set|one$crlf$two\nTXT.tol|5\nLFT.5|2|$$TXT\nPRT.$$TXT", output: "two" },
    params: [slot],
    run(machine, number) {
      textStateOf(machine).slots[slotIndex(number)] = textStateOf(machine).buffer;
      textStateOf(machine).buffer = new TextDocument();
    },
  }),
  command({
    names: ["TXT.gtl"],
    origin: "inferred",
    summary: "Counts the characters of the text buffer.",
    example: { source: "TXT.Set|a$crlf$b\nTXT.gtl|$$LEN\nPRT.$$LEN", output: "4" },
    params: [param.output("LENGTH")],
    run: (machine, result) => machine.set(result, textStateOf(machine).buffer.length),
  }),
  command({
    names: ["TXT.Load"],
    origin: "extension",
    summary: "Loads a text file into the text buffer. Line ends read as CRLF.",
    example: { source: "FIL.Write|a.txt|a$lf$b\nTXT.Load|a.txt\nTXT.gtl|$$LEN\nPRT.$$LEN", output: "4" },
    params: [param.path("path")],
    run: loading((work) => work.loadIntoBuffer),
  }),
  command({
    names: ["TXT.Set"],
    origin: "extension",
    summary: "Replaces the text of the buffer. Its file name, encoding and line ends stay.",
    example: { source: "TXT.Set|draft\nTXT.Set|final\nTXT.Get|$$TXT\nPRT.$$TXT", output: "final" },
    params: [param.text("text")],
    run(machine, text) {
      const state = textStateOf(machine);
      state.buffer = new TextDocument(
        state.buffer.origin,
        text,
        lengthOfNewText(machine, text, state.buffer),
      );
    },
  }),
  command({
    names: ["TXT.Get"],
    origin: "extension",
    summary: "Copies the text buffer into a variable.",
    example: { source: "FIL.Write|a.txt|hello\nTXT.Load|a.txt\nTXT.Get|$$TXT\nPRT.$$TXT", output: "hello" },
    params: [param.output("RESULT")],
    run: (machine, result) => machine.set(result, machine.checked(textStateOf(machine).buffer.text)),
  }),
];
