import path from "node:path";
import { describeError } from "../../errors.js";
import { readRegularFile } from "../../files/read-file.js";
import { clip } from "../../printable.js";
import { MAX_ATTACHMENT_BYTES } from "../limits.js";
import { holds } from "../runtime/conditions.js";
import type { Machine } from "../runtime/machine.js";
import { ScriptEnd, ScriptError } from "../runtime/outcome.js";
import { toText } from "../runtime/values.js";
import type { Operator } from "../syntax/condition.js";
import { type Command, command, param } from "./command.js";

const SHOWN_LENGTH = 4000;
const SHOWN_BEFORE_DIFFERENCE = 200;

const RELATIONS: Record<Operator, string> = {
  "===": "",
  "!==": "not ",
  "<": "less than ",
  ">": "more than ",
  "<=": "at most ",
  ">=": "at least ",
};

const MEDIA_TYPES = new Map([
  [".bmp", "image/bmp"],
  [".csv", "text/csv"],
  [".gif", "image/gif"],
  [".html", "text/html"],
  [".ini", "text/plain"],
  [".jpeg", "image/jpeg"],
  [".jpg", "image/jpeg"],
  [".json", "application/json"],
  [".log", "text/plain"],
  [".pdf", "application/pdf"],
  [".png", "image/png"],
  [".txt", "text/plain"],
  [".xml", "application/xml"],
]);

/** Both values, cut so that the first difference stays in sight however long they are. */
function aroundDifference(expected: string, actual: string): { expected: string; actual: string } {
  let same = 0;
  while (same < expected.length && expected.charCodeAt(same) === actual.charCodeAt(same)) same++;
  const start = same < SHOWN_LENGTH - SHOWN_BEFORE_DIFFERENCE ? 0 : same - SHOWN_BEFORE_DIFFERENCE;
  const cut = (text: string): string => (start > 0 ? "…" : "") + clip(text.slice(start), SHOWN_LENGTH);
  return { expected: cut(expected), actual: cut(actual) };
}

function failWith(machine: Machine, message: string, expected: string, actual: string): never {
  return machine.fail(message, {
    expected: clip(expected, SHOWN_LENGTH),
    actual: clip(actual, SHOWN_LENGTH),
  });
}

/** Keeps a file with the script's result. */
export function attachFile(machine: Machine, file: string): void {
  let data: Buffer;
  try {
    data = readRegularFile(file, MAX_ATTACHMENT_BYTES);
  } catch (error) {
    throw new ScriptError(`cannot attach ${file}: ${describeError(error)}`);
  }
  const mediaType = MEDIA_TYPES.get(path.extname(file).toLowerCase()) ?? "application/octet-stream";
  machine.host.attach({ name: path.basename(file), mediaType, data });
}

const optionalMessage = param.optional(param.text("message"));

export const checkCommands: Command[] = [
  command({
    names: ["TST.Equal"],
    origin: "extension",
    summary: "Fails the script unless two texts are exactly equal.",
    example: { source: "CAL.$$SUM=2+2\nTST.Equal|$$SUM|4|the sum is wrong\nPRT.checked", output: "checked" },
    params: [param.value("actual"), param.value("expected"), optionalMessage],
    run(machine, actual, expected, message) {
      if (actual === expected || toText(actual) === toText(expected)) return;
      machine.fail(message || "the values differ", aroundDifference(toText(expected), toText(actual)));
    },
  }),
  command({
    names: ["TST.Contains"],
    origin: "extension",
    summary: "Fails the script unless a text contains a part. Case matters.",
    example: { source: "TST.Contains|disk is 81% full|81%\nPRT.checked", output: "checked" },
    params: [param.text("text"), param.text("part"), optionalMessage],
    run(machine, text, part, message) {
      if (!text.includes(part))
        failWith(machine, message || "the text does not contain the part", part, text);
    },
  }),
  command({
    names: ["TST.True"],
    origin: "extension",
    summary: "Fails the script unless a condition holds.",
    example: { source: "$$AGE=17\nTST.True|$$AGE>=18|too young", output: "", status: "failed" },
    params: [param.comparison("condition"), optionalMessage],
    run(machine, comparison, message) {
      if (holds(machine, comparison)) return;
      const expected = RELATIONS[comparison.operator] + toText(comparison.right);
      failWith(machine, message || "the condition does not hold", expected, toText(comparison.left));
    },
  }),
  command({
    names: ["TST.Fail"],
    origin: "extension",
    summary: "Fails the script.",
    example: { source: "TST.Fail|the export is missing", output: "", status: "failed" },
    params: [param.text("message")],
    run: (machine, message) => machine.fail(message || "TST.Fail was reached"),
  }),
  command({
    names: ["TST.Skip"],
    origin: "extension",
    summary: "Ends the script as skipped, unless it has failed already.",
    example: { source: "NEF.licence.key\n  TST.Skip|no licence here\nEIF.", output: "", status: "skipped" },
    params: [param.text("reason")],
    run(_, reason) {
      throw new ScriptEnd({ status: "skipped", reason: clip(reason, SHOWN_LENGTH) });
    },
  }),
  command({
    names: ["TST.Attach"],
    origin: "extension",
    summary: "Keeps a file of up to 256 MiB with the script's result.",
    example: { source: "FIL.Write|totals.csv|north,12\nTST.Attach|totals.csv", output: "" },
    params: [param.path("path")],
    run: attachFile,
  }),
];
