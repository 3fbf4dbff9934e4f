import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { checkConstant, optionalResult, optionalTime } from "../lookup.js";
import { toDateFnsFormat } from "./format-letters.js";

const converting = lazyRun(() => import("./convert.js"));

const zone = param.optional(param.text("zone"));

export const dateCommands: Command[] = [
  command({
    names: ["DAT.Now"],
    origin: "extension",
    summary: "Gives the time, in whole seconds since 1970.",
    example: { source: "DAT.Now|$$NOW\nCAL.$$YESTERDAY=$$NOW-24*3600\nTST.True|$$YESTERDAY>0", output: "" },
    answers: "always",
    params: [optionalTime],
    run: (machine, result) => machine.set(result, Math.floor(Date.now() / 1000)),
  }),
  command({
    names: ["DAT.Clock"],
    origin: "extension",
    summary: "Gives the seconds since the attempt began, to the millisecond, from a clock that never steps.",
    details: "The time at a debugger's stop does not count.",
    example: {
      source: "DAT.Clock|$$START\nPAU.0.05\nDAT.Clock|$$END\nCAL.$$TOOK=$$END-$$START\nTST.True|$$TOOK>0.04",
      output: "",
    },
    answers: "always",
    params: [optionalTime],
    run: (machine, result) => machine.set(result, Math.round(machine.clock() - machine.startedAt) / 1000),
  }),
  command({
    names: ["DAT.Parse"],
    origin: "extension",
    summary: "Reads a date, with or without a time, as seconds since 1970.",
    details:
      "Without a format it reads the usual spellings that have one meaning; `03/04/2031` needs one. A text " +
      "that names no time zone is in `zone`, or else in the machine's. See [dates](data.md#dates).",
    example: {
      source:
        "DAT.Parse|2031-04-09T12:00:00Z|$$TIME\nPRT.$$TIME\nDAT.Parse|02/01/1970|$$TIME|dd/MM/yyyy|UTC\nPRT.$$TIME",
      output: "1933502400\n86400",
    },
    answers: "fails if missing",
    params: [param.text("text"), optionalTime, param.optional(param.text("format")), zone],
    lint: (use) => checkConstant(use, 2, (format) => toDateFnsFormat(format, "parse")),
    run: converting((work) => work.parseDate),
  }),
  command({
    names: ["DAT.Format"],
    origin: "extension",
    summary:
      "Writes seconds since 1970 in a Unicode date format, in `zone` or else in the machine's time zone.",
    example: {
      source: "DAT.Format|1933502400|yyyy-MM-dd HH:mm|$$TXT|Europe/Paris\nPRT.$$TXT",
      output: "2031-04-09 14:00",
    },
    answers: "always",
    params: [param.value("seconds"), param.text("format"), optionalResult, zone],
    lint: (use) => checkConstant(use, 1, (format) => toDateFnsFormat(format, "format")),
    run: converting((work) => work.formatDate),
  }),
];
