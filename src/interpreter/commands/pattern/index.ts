// The commands that use regular expressions. pattern.ts compiles a script's pattern, match.ts runs it under
// the time limit, and cost.ts tells when it is too quick to need that limit.

import { quote } from "../../script-error.js";
import { COMPOUND_CONDITION, PARTIAL_FIND } from "../../warnings/checks.js";
import { LITERAL_BACKSLASH } from "../../warnings/variables.js";
import { type Command, command, param, type Usage } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalResult } from "../lookup.js";
import { parseMessageOption } from "./message-option.js";

const matching = lazyRun(() => import("./match.js"));

const text = param.text("text");
const pattern = param.pattern;
const array = param.arrayToFill;

function lintRepeatedGroup(use: Usage): void {
  const [, inner] = /(?<!\\)\((\\[dwS]|\[[^\]]+\])\)\+/.exec(use.constant(1) ?? "") ?? [];
  if (inner) use.warn(PARTIAL_FIND, `(${inner})+ keeps only its last character; write (${inner}+)`, 1);
}

export const patternCommands: Command[] = [
  command({
    names: ["RGX.Match"],
    origin: "extension",
    summary:
      "Puts the first match of a pattern and its groups into an array, from element 0, and pushes 1 or 0.",
    details:
      "Without a match the array is emptied. A `|` in a pattern comes from a variable or from `$pipe$`. " +
      "See [patterns](data.md#patterns).",
    example: {
      source: "RGX.Match|GET /orders took 182 ms|took (\\d+) ms|1\nARR.Get|1|1|$$TIME\nPRT.$tos$: $$TIME",
      output: "1: 182",
    },
    takesDollars: true,
    answers: "always",
    params: [text, pattern, array],
    lint: lintRepeatedGroup,
    run: matching((work) => work.matchFirst),
  }),
  command({
    names: ["RGX.All"],
    origin: "extension",
    summary: "Puts every match of a pattern into an array, and pushes their number.",
    details: "With the number of a group, it keeps that group of each match.",
    example: {
      source: "RGX.All|größer als 12|\\w+|1\nARR.Join|1|,|$$ALL\nPRT.$tos$: $$ALL",
      output: "3: größer,als,12",
    },
    takesDollars: true,
    answers: "always",
    params: [text, pattern, array, param.optional(param.number("group"))],
    lint: lintRepeatedGroup,
    run: matching((work) => work.matchAll),
  }),
  command({
    names: ["RGX.Replace"],
    origin: "extension",
    summary:
      "Replaces every match of a pattern. In the new text, `$1` is the first group and `$&` the match.",
    example: { source: "RGX.Replace|Doe, Jane|(\\w+), (\\w+)|$2 $1|$$NAME\nPRT.$$NAME", output: "Jane Doe" },
    takesDollars: true,
    answers: "always",
    params: [text, pattern, param.text("new"), optionalResult],
    lint(use) {
      const sequence = /(?<![\\\w:])\\[1-9nt](?![A-Za-z])/.exec(use.constant(2) ?? "")?.[0];
      const instead = { "\\n": "$lf$", "\\t": "$tab$" }[sequence ?? ""] ?? sequence?.replace("\\", "$");
      if (sequence)
        use.warn(LITERAL_BACKSLASH, `${sequence} stays as it is in the new text; write ${instead}`, 2);
    },
    run: matching((work) => work.replaceMatches),
  }),
  command({
    names: ["TST.Matches"],
    origin: "extension",
    summary: "Fails the script unless a pattern matches somewhere in a text. `^` and `$` pin it to the ends.",
    example: { source: "TST.Matches|DE-10231|^[A-Z]{2}-\\d+$\nPRT.checked", output: "checked" },
    check: true,
    params: [text, pattern, param.optional(param.message)],
    lint(use) {
      const [, written = "", message = ""] = use.written;
      if (/^\^[^()^$]+(\|[^()^$]+)+\$$/.test(use.constant(1) ?? ""))
        use.warn(
          PARTIAL_FIND,
          "^ pins only the first alternative, and $ only the last; put brackets around them",
          1,
        );
      if (!/^[^\s$]+\$$/.test(message) || !/^(\(\?[ims]+\))?\^.*[^$]$/.test(written)) return;
      const advice = "a | in a pattern is written $pipe$";
      use.warn(COMPOUND_CONDITION, `${quote(message)} is only the message of this check; ${advice}`, 2);
    },
    run: matching((work) => work.checkMatch),
  }),
  command({
    names: ["TST.NotMatches"],
    origin: "extension",
    summary: "Fails the script if a pattern matches anywhere in a text.",
    details: "The failure shows the text from the line of the match. The one option is `Message=`.",
    example: { source: "TST.NotMatches|3 files copied|(?i)error$pipe$fatal\nPRT.checked", output: "checked" },
    check: true,
    denies: "match",
    params: [text, pattern, param.optional(param.offering(param.text("options"), ["Message="]))],
    lint: (use) => checkConstant(use, 2, parseMessageOption),
    run: matching((work) => work.checkNoMatch),
  }),
];
