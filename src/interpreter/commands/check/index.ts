// The TST. commands that check values, and those that skip, attach and export. lints.ts finds, before the
// run, checks that could never fail. Checks of files, patterns or windows are declared with their own
// families.

import path from "node:path";
import { readRegularFile } from "../../../files/read-file.js";
import { describeError } from "../../../text/errors.js";
import { clip } from "../../../text/printable.js";
import { mask } from "../../../text/secrets.js";
import { MAX_ATTACHMENT_BYTES } from "../../limits.js";
import type { Machine } from "../../runtime/machine.js";
import { type Compared, SHOWN_LENGTH } from "../../runtime/outcome/failures.js";
import { ScriptEnd } from "../../runtime/outcome/outcome.js";
import { noteRange } from "../../runtime/outcome/value-ranges.js";
import { holds } from "../../runtime/values/conditions.js";
import { startHolding } from "../../runtime/values/measured-text.js";
import { compare, isWithin, toNumberOrNaN, toText, type Value } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Operator } from "../../syntax/condition.js";
import { type Command, command, param } from "../command.js";
import { warnIfUnfindable } from "../file/guessed-encodings.js";
import { mediaTypeOf } from "../media-type.js";
import { warnOfPartInErrors } from "../program/last-run.js";
import { warnOfMissedPart } from "../searches/missed-part.js";
import { findsOf, warnOfPartialFinds } from "../searches/partial-find.js";
import { isWorthASecondLook, textToSearchAgain } from "../searches/watch.js";
import { fromLineAt } from "../text-excerpt.js";
import { noteEquality } from "./empty-sides.js";
import { lintContains, lintEqual, lintNotContains, lintNotEqual, lintTrue } from "./lints.js";
import {
  warnOfEmptyPart,
  warnOfNearEquality,
  warnOfNearPart,
  warnOfUnwantedMessage,
  warnOfValueAsMessage,
  warnOfWideTolerance,
} from "./passed-by-chance.js";
import { addSecret } from "./secret.js";

const RELATIONS: Record<Operator, string> = {
  "===": "",
  "!==": "not ",
  "<": "less than ",
  ">": "more than ",
  "<=": "at most ",
  ">=": "at least ",
};

/** Keeps a file with the script's result. */
export function attachFile(machine: Machine, file: string): void {
  let data: Buffer;
  try {
    data = readRegularFile(file, MAX_ATTACHMENT_BYTES);
  } catch (error) {
    throw new ScriptError(`cannot attach ${file}: ${describeError(error)}`);
  }
  machine.host.attach({ name: path.basename(file), mediaType: mediaTypeOf(file), data });
}

function exportVariable(machine: Machine): void {
  const [argument] = machine.script.instructions[machine.address]?.args ?? [];
  const parts = argument && "template" in argument ? argument.template : [];
  const [variable, ...rest] = parts.filter((part) => typeof part !== "string" || part.trim() !== "");
  const isVariable = typeof variable === "object" && variable.kind === "variable";
  const value = isVariable && rest.length === 0 ? machine.variables[variable.slot] : undefined;
  if (!isVariable || value === undefined) throw new ScriptError("the variable to export has no value");
  machine.exports ??= new Map();
  machine.exports.set(variable.spelling.slice(2), toText(value));
}

const optionalMessage = param.optional(param.message);

const equalTexts = (expected: Value, actual: Value): Compared => ({
  expected: toText(expected),
  actual: toText(actual),
  diff: true,
});

/** Throws unless the value is a number. Empty text, which counts as 0 elsewhere, is none here. */
function requireNumber(value: Value, role: string): void {
  if (!isNumber(value)) throw new ScriptError(`the ${role} ${quote(toText(value))} is not a number`);
}

const isNumber = (value: Value): boolean => value !== "" && !Number.isNaN(toNumberOrNaN(value));

export const checkCommands: Command[] = [
  command({
    names: ["TST.Equal"],
    origin: "extension",
    summary: "Fails and ends the script unless two texts are exactly equal.",
    details:
      "Texts of several lines are shown as a line diff. With `'@continue`, no failed check ends the script.",
    example: { source: "CAL.$$SUM=2+2\nTST.Equal|$$SUM|4|the sum is wrong\nPRT.checked", output: "checked" },
    check: true,
    lint: lintEqual,
    params: [param.value("actual"), param.value("expected"), optionalMessage],
    run(machine, actual, expected, message) {
      if (actual === expected || toText(actual) === toText(expected)) return noteEquality(machine, actual);
      machine.fail(message || "the values differ", equalTexts(expected, actual));
    },
  }),
  command({
    names: ["TST.NotEqual"],
    origin: "extension",
    summary: "Fails and ends the script if two texts are exactly equal.",
    example: { source: "$$ID=17\nTST.NotEqual|$$ID|0|no id was given\nPRT.checked", output: "checked" },
    check: true,
    denies: "equality",
    lint: lintNotEqual,
    params: [param.value("actual"), param.value("unwanted"), optionalMessage],
    run(machine, first, second, message) {
      const actual = toText(first);
      const unwanted = toText(second);
      if (actual === unwanted)
        machine.fail(message || "the values are equal", { expected: `not ${unwanted}`, actual });
      warnOfNearEquality(machine, actual, unwanted);
      if (actual === message) warnOfUnwantedMessage(machine, actual, message);
      if (message && actual.startsWith(unwanted)) warnOfValueAsMessage(machine, actual, unwanted, message);
      warnIfUnfindable(machine, actual, unwanted);
    },
  }),
  command({
    names: ["TST.Contains"],
    origin: "extension",
    summary: "Fails and ends the script unless a text contains a part. Case matters.",
    example: { source: "TST.Contains|disk is 81% full|81%\nPRT.checked", output: "checked" },
    check: true,
    lint: lintContains,
    params: [param.text("text"), param.part, optionalMessage],
    run(machine, text, part, message) {
      warnOfEmptyPart(machine, part);
      if (startHolding(machine, text, part).includes(part)) {
        if (isWorthASecondLook(machine, text)) warnOfPartialFinds(machine, text, findsOf(text, part), true);
        return warnOfValueAsMessage(machine, text, part, message);
      }
      machine.fail(message || "the text does not contain the part", { expected: part, actual: text });
    },
  }),
  command({
    names: ["TST.NotContains"],
    origin: "extension",
    summary: "Fails and ends the script if a text contains a part. Case matters.",
    details: "The failure shows the text from the line that has the part.",
    example: { source: "TST.NotContains|3 files copied|ERROR\nPRT.checked", output: "checked" },
    check: true,
    denies: "part",
    lint: lintNotContains,
    params: [param.text("text"), param.part, optionalMessage],
    run(machine, text, part, message) {
      if (part === "") throw new ScriptError("the part is empty, and every text contains that");
      if (!text.includes(part)) {
        warnIfUnfindable(machine, text, part);
        warnOfPartInErrors(machine, text, part);
        warnOfNearPart(machine, text, part);
        const again = textToSearchAgain(machine, text);
        if (message) warnOfUnwantedMessage(machine, again, message);
        return warnOfMissedPart(machine, again, part);
      }
      const shown = mask(text);
      const { place, rest } = fromLineAt(shown, Math.max(shown.indexOf(mask(part)), 0));
      machine.fail(message || `the text contains the part${place}`, { expected: `no ${part}`, actual: rest });
    },
  }),
  command({
    names: ["TST.True"],
    origin: "extension",
    summary: "Fails and ends the script unless a condition holds.",
    details: "`!=` means not equal here. To order a number against something that is no number is an error.",
    example: { source: "$$AGE=17\nTST.True|$$AGE>=18|too young", output: "", status: "failed" },
    check: true,
    lint: lintTrue,
    params: [param.comparison("condition"), optionalMessage],
    run(machine, comparison, message) {
      if (holds(machine, comparison)) return noteRange(machine, comparison);
      const { left, operator, right } = comparison;
      const compared = { expected: RELATIONS[operator] + toText(right), actual: toText(left) };
      machine.fail(
        message || "the condition does not hold",
        operator === "===" ? equalTexts(right, left) : compared,
      );
    },
  }),
  command({
    names: ["TST.Near"],
    origin: "extension",
    summary: "Fails and ends the script unless a value is a number, at most the tolerance away from another.",
    details: "The distance is exact, however long the numbers are. An empty value is no number.",
    example: { source: "CAL.$$THIRD=1/3\nTST.Near|$$THIRD|0.33|0.01\nPRT.checked", output: "checked" },
    check: true,
    lint: lintEqual,
    params: [param.value("actual"), param.value("expected"), param.value("tolerance"), optionalMessage],
    run(machine, actual, expected, tolerance, message) {
      requireNumber(expected, "expected value");
      requireNumber(tolerance, "tolerance");
      if (compare(tolerance, 0) < 0)
        throw new ScriptError(`the tolerance ${toText(tolerance).trim()} is negative`);
      if (isNumber(actual) && isWithin(actual, expected, tolerance))
        return warnOfWideTolerance(machine, actual, expected, tolerance);
      machine.fail(
        message || (isNumber(actual) ? "the numbers are too far apart" : "the value is not a number"),
        {
          expected: `${toText(expected).trim()} ± ${toText(tolerance).trim()}`,
          actual: toText(actual),
        },
      );
    },
  }),
  command({
    names: ["TST.Fail"],
    origin: "extension",
    summary: "Fails and ends the script.",
    example: { source: "TST.Fail|the export is missing", output: "", status: "failed" },
    check: true,
    alwaysFails: true,
    params: [param.message],
    run: (machine, message) => machine.fail(message || "TST.Fail was reached"),
  }),
  command({
    names: ["TST.Skip"],
    origin: "extension",
    summary: "Ends the script as skipped, unless it has failed already.",
    example: { source: "NEF.licence.key\n  TST.Skip|no licence here\nEIF.", output: "", status: "skipped" },
    check: false,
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
    check: false,
    params: [param.path("path")],
    run: attachFile,
  }),
  command({
    names: ["TST.Secret"],
    origin: "extension",
    summary:
      "Masks a value that the script has obtained, such as a session token, in all that its attempt stores.",
    details:
      "It is masked as [`--secret`](suites.md#secrets) is, and in a set-up also for the scripts that get it " +
      "by `TST.Export`. A script may have 1,000 secrets.",
    example: { source: "$$TOKEN=k3y-4-t0day\nTST.Secret|$$TOKEN\nPRT.got $$TOKEN", output: "got ***" },
    check: false,
    params: [param.text("value")],
    run: addSecret,
  }),
  command({
    names: ["TST.Export"],
    origin: "extension",
    summary:
      "In a set-up, hands a variable with its present value to the scripts that name it with `'@setup`.",
    details: "In any other script it does nothing.",
    example: { source: "$$URL=http://localhost:8080\nTST.Export|$$URL", output: "" },
    check: false,
    syntax: "TST.Export|$$NAME",
    params: [param.value("variable", "exported")],
    lint(use) {
      if (/^\$\$[\p{L}\p{Nd}_]+$/u.test(use.written[0]?.trim() ?? "")) return;
      use.error("TST.Export needs one variable, as in TST.Export|$$URL", 0);
    },
    run: exportVariable,
  }),
];
