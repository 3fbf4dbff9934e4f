import { describeError } from "../../../errors.js";
import { FILE_SLOT_COUNT } from "../../limits.js";
import { characterCount } from "../../runtime/characters.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../runtime/outcome.js";
import { toText } from "../../runtime/values.js";
import { type Command, command, param } from "../command.js";
import { TextDocument } from "./text-document.js";

const NOT_LOADED = -1;

function slotIndex(number: number): number {
  if (number >= 0 && number < FILE_SLOT_COUNT) return Math.floor(number);
  const cause =
    number === NOT_LOADED ? "the LOF. that gave it failed" : `they are numbered 0 to ${FILE_SLOT_COUNT - 1}`;
  throw new ScriptError(`there is no file slot ${toText(number)}: ${cause}`);
}

/** The document, or why it cannot be read. */
function load(machine: Machine, file: string): TextDocument | string {
  let document: TextDocument;
  try {
    document = TextDocument.load(file);
  } catch (error) {
    if (error instanceof ScriptError) throw error;
    return `cannot load ${file}: ${describeError(error)}`;
  }
  machine.allocated(document.size);
  return document;
}

function loadIntoFreeSlot(machine: Machine, written: string): number {
  machine.clearTimeoutFlag();
  let index = 0;
  while (machine.fileSlots[index]) index++;
  const loaded =
    index === FILE_SLOT_COUNT
      ? `all ${FILE_SLOT_COUNT} file slots are in use; free one with LOF.!`
      : (machine.paths.whyImpossible(written) ?? load(machine, machine.paths.resolve(written)));
  if (typeof loaded === "string") {
    machine.setTimeoutFlag(loaded);
    return NOT_LOADED;
  }
  machine.fileSlots[index] = loaded;
  return index;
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
    params: [param.text("path"), param.output("SLOT")],
    run: (machine, written, result) => machine.set(result, loadIntoFreeSlot(machine, written)),
  }),
  command({
    names: ["LOF.!"],
    origin: "inferred",
    summary: "Clears a slot.",
    example: { source: `${LOAD_TWO_LINES}\nLOF.!$$IND\nLFT.$$IND|-1|$$NUM\nPRT.$$NUM`, output: "0" },
    params: [slot],
    run(machine, number) {
      if (number !== NOT_LOADED) machine.fileSlots[slotIndex(number)] = undefined;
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
    params: [slot, param.number("line"), param.output("RESULT")],
    run(machine, number, line, result) {
      const document = machine.fileSlots[slotIndex(number)];
      machine.set(
        result,
        line === -1 ? (document?.lineCount ?? 0) : (document?.line(Math.floor(line)) ?? ""),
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
      machine.textBuffer = machine.fileSlots[index] ?? new TextDocument();
      machine.fileSlots[index] = undefined;
    },
  }),
  command({
    names: ["TXT.tol"],
    origin: "inferred",
    summary: "Moves the text buffer into a slot, and clears the buffer.",
    example: { source: "TXT.Set|one$crlf$two\nTXT.tol|5\nLFT.5|2|$$TXT\nPRT.$$TXT", output: "two" },
    params: [slot],
    run(machine, number) {
      machine.fileSlots[slotIndex(number)] = machine.textBuffer;
      machine.textBuffer = new TextDocument();
    },
  }),
  command({
    names: ["TXT.gtl"],
    origin: "inferred",
    summary: "Counts the characters of the text buffer.",
    example: { source: "TXT.Set|a$crlf$b\nTXT.gtl|$$LEN\nPRT.$$LEN", output: "4" },
    params: [param.output("LENGTH")],
    run: (machine, result) => machine.set(result, characterCount(machine.textBuffer.text)),
  }),
  command({
    names: ["TXT.Load"],
    origin: "extension",
    summary: "Loads a text file into the text buffer. Line ends read as CRLF.",
    example: { source: "FIL.Write|a.txt|a$lf$b\nTXT.Load|a.txt\nTXT.gtl|$$LEN\nPRT.$$LEN", output: "4" },
    params: [param.path("path")],
    run(machine, file) {
      const loaded = load(machine, file);
      if (typeof loaded === "string") throw new ScriptError(loaded);
      machine.textBuffer = loaded;
    },
  }),
  command({
    names: ["TXT.Set"],
    origin: "extension",
    summary: "Replaces the text of the buffer. Its file name, encoding and line ends stay.",
    example: { source: "TXT.Set|draft\nTXT.Set|final\nTXT.Get|$$TXT\nPRT.$$TXT", output: "final" },
    params: [param.text("text")],
    run(machine, text) {
      machine.textBuffer = new TextDocument(text, machine.textBuffer.origin);
    },
  }),
  command({
    names: ["TXT.Get"],
    origin: "extension",
    summary: "Copies the text buffer into a variable.",
    example: { source: "FIL.Write|a.txt|hello\nTXT.Load|a.txt\nTXT.Get|$$TXT\nPRT.$$TXT", output: "hello" },
    params: [param.output("RESULT")],
    run: (machine, result) => machine.set(result, machine.checked(machine.textBuffer.text)),
  }),
];
