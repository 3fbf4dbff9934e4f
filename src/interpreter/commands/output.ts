import { POINTLESS_CHECK } from "../warnings/checks.js";
import { type Command, command, param } from "./command.js";

const ICON_BITS = 240;
const ERROR_ICON = 16;

const hasErrorIcon = (style: number): boolean => (style & ICON_BITS) === ERROR_ICON;

export const outputCommands: Command[] = [
  command({
    names: ["PRT."],
    origin: "inferred",
    summary: "Prints the rest of the line.",
    example: { source: "PRT.a|b$tab$c ' a comment", output: "a|b\tc" },
    form: "line",
    prints: true,
    params: [param.optional(param.text("text"))],
    run: (machine, text = "") => machine.print(text),
  }),
  command({
    names: ["DBP."],
    origin: "inferred",
    summary: "Prints the rest of the line, marked as debug output.",
    example: { source: "DBP.step 1", output: "[DBP] step 1" },
    form: "line",
    prints: true,
    params: [param.optional(param.text("text"))],
    run: (machine, text = "") => machine.print(`[DBP] ${text}`),
  }),
  command({
    names: ["MBX."],
    origin: "inferred",
    summary: "Prints the text of a message box, and never blocks.",
    details: "With the error icon (style AND 240 is 16) the script goes on, but ends as failed.",
    example: { source: "MBX.Import complete|Import|64", output: "[MBX] Import complete" },
    params: [
      param.optional(param.text("text")),
      param.optional(param.text("title")),
      param.optional(param.number("style")),
    ],
    failsWith: { parameter: 2, isFailure: hasErrorIcon },
    lint({ written: [, title, style], warn }) {
      if (title !== String(ERROR_ICON) || style !== undefined) return;
      const message = "16 is the title here, so the script does not fail; write text|title|16";
      warn(POINTLESS_CHECK, { message, replacement: "|16" }, 1);
    },
    run(machine, text = "", _title, style = 0) {
      machine.print(`[MBX] ${text}`);
      if (hasErrorIcon(style)) machine.failAtEnd(`a message box reported an error: ${text}`);
    },
  }),
];
