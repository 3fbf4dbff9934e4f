import { charactersBefore, sliceCharacters } from "../runtime/values/characters.js";
import { replaceEach } from "../runtime/values/long-text.js";
import { measured, noteMeasure, startHolding } from "../runtime/values/measured-text.js";
import { toText } from "../runtime/values/values.js";
import { ScriptError } from "../script-error.js";
import { type Command, command, param } from "./command.js";
import { warnIfUnfindable } from "./file/guessed-encodings.js";
import { warnOfMissedPart } from "./searches/missed-part.js";
import { noteFind, textToSearchAgain } from "./searches/watch.js";

const text = param.text("text");
const result = param.output("RESULT");

export const stringCommands: Command[] = [
  command({
    names: ["STR.Upper"],
    origin: "extension",
    summary: "Converts a text to upper case.",
    example: { source: "STR.Upper|café|$$TXT\nPRT.$$TXT", output: "CAFÉ" },
    answers: "always",
    params: [text, result],
    run: (machine, source, slot) => machine.set(slot, machine.checked(source.toUpperCase())),
  }),
  command({
    names: ["STR.Lower"],
    origin: "extension",
    summary: "Converts a text to lower case.",
    example: { source: "STR.Lower|README.TXT|$$TXT\nPRT.$$TXT", output: "readme.txt" },
    answers: "always",
    params: [text, result],
    run: (machine, source, slot) => machine.set(slot, machine.checked(source.toLowerCase())),
  }),
  command({
    names: ["STR.Trim"],
    origin: "extension",
    summary: "Removes white space, line ends included, from both ends of a text.",
    example: { source: "STR.Trim|  a b $crlf$|$$TXT\nPRT.[$$TXT]", output: "[a b]" },
    answers: "always",
    params: [text, result],
    run(machine, source, slot) {
      const measure = measured(machine, source);
      const isTrimmed = measure && /^\S/.test(measure.firstPiece) && /\S/.test(measure.lastPiece.slice(-1));
      const trimmed = isTrimmed ? source : source.trim();
      machine.set(slot, trimmed);
      // Each trimmed character took one UTF-16 unit, so the new length needs no counting.
      if (measure && !isTrimmed)
        noteMeasure(machine, slot, trimmed, measure.characters - source.length + trimmed.length);
    },
  }),
  command({
    names: ["STR.Mid"],
    origin: "extension",
    summary: "Takes up to `count` characters of a text. Positions count from 1.",
    example: { source: "STR.Mid|2031-04-09|6|2|$$MON\nPRT.$$MON", output: "04" },
    answers: "always",
    params: [text, param.number("from"), param.number("count"), result],
    run(machine, source, from, count, slot) {
      if (from < 1) throw new ScriptError(`positions count from 1, so there is no position ${toText(from)}`);
      if (count < 0) throw new ScriptError(`cannot take ${toText(count)} characters`);
      const start = Math.floor(from) - 1;
      const end = start + Math.floor(count);
      const measure = measured(machine, source);
      const part = measure ? measure.slice(start, end) : sliceCharacters(source, start, end);
      machine.set(slot, part);
      if (measure) noteMeasure(machine, slot, part, Math.min(end, measure.characters) - start);
    },
  }),
  command({
    names: ["STR.Find"],
    origin: "extension",
    summary: "Gives the first position of a part, from 1, or 0 if it is absent or empty. Case matters.",
    example: { source: "STR.Find|key=value|=|$$POS\nPRT.$$POS", output: "4" },
    answers: "always",
    params: [text, param.part, param.output("POSITION", "positionResult")],
    run(machine, source, part, slot) {
      const searched = startHolding(machine, source, part);
      const at = part === "" ? -1 : searched.indexOf(part);
      if (at === -1) {
        warnIfUnfindable(machine, source, part);
        warnOfMissedPart(machine, textToSearchAgain(machine, source), part);
      } else noteFind(machine);
      machine.set(slot, at === -1 ? 0 : charactersBefore(searched, at) + 1);
    },
  }),
  command({
    names: ["STR.Replace"],
    origin: "extension",
    summary: "Replaces every occurrence of a part. Case matters, and an empty part is an error.",
    example: { source: "STR.Replace|1,5,9|,|; |$$TXT\nPRT.$$TXT", output: "1; 5; 9" },
    answers: "always",
    params: [text, param.oldText, param.text("new"), result],
    run(machine, source, old, replacement, slot) {
      if (old === "") throw new ScriptError("the text to replace is empty");
      machine.set(slot, machine.checked(replaceEach(source, old, replacement)));
    },
  }),
];
