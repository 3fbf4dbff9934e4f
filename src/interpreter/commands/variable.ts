import { characterCount } from "../runtime/values/characters.js";
import { LONG_TEXT, measured } from "../runtime/values/measured-text.js";
import { toText } from "../runtime/values/values.js";
import { type Command, command, param } from "./command.js";

export const variableCommands: Command[] = [
  command({
    names: ["VAR."],
    origin: "inferred",
    summary: "Sets a variable to the rest of the line. `$$NAME=text` is short for it.",
    example: { source: "VAR.$$WHO=world\n$$MSG=Hello, $$WHO\nPRT.$$MSG", output: "Hello, world" },
    form: "assignment",
    assigns: "text",
    params: [param.output("NAME"), param.value("text")],
    emit: (_, slot, value) =>
      `r = ${value}; if (typeof r === "string" && r.length >= ${LONG_TEXT}) noteAssignment(m, ${slot}, r); v[${slot}] = r;`,
  }),
  command({
    names: ["VAF."],
    origin: "inferred",
    summary: "Sets a variable to an absolute path.",
    example: {
      source: "VAF.$$LOG=?temp\\run.log\nFIL.Write|$$LOG|ok\nFIL.Read|$$LOG|$$TXT\nPRT.$$TXT",
      output: "ok",
    },
    form: "assignment",
    params: [param.output("NAME", "pathResult"), param.text("path")],
    run(machine, slot, path) {
      // An impossible path is kept as written: the command that uses it says what is wrong.
      machine.set(slot, machine.paths.whyImpossible(path) ? path : machine.paths.resolve(path));
    },
  }),
  command({
    names: ["VIC."],
    origin: "inferred",
    summary: "Adds 1, or the given amount, to a variable.",
    example: { source: "VIC.$$SUM\nVIC.$$SUM|10\nPRT.$$SUM", output: "11" },
    assigns: "increment",
    params: [param.output("NAME"), param.optional(param.number("amount"))],
    emit: (_, slot, amount) => `v[${slot}] = settledSum(toNumber(v[${slot}]), ${amount} ?? 1);`,
  }),
  command({
    names: ["CAL."],
    origin: "inferred",
    summary: "Calculates an expression.",
    details:
      "From tightest to loosest: brackets and `ABS INT ROUND SQR MIN MAX`; `^` (right to left); unary minus; " +
      "`* / \\ MOD %`; `+ -`. `\\` divides and drops the fraction, `MOD` and `%` keep the sign of the left side, " +
      "`INT` rounds down, and `ROUND(x[,digits])` rounds halves away from zero.",
    example: { source: "$$NET=80\nCAL.$$SUM=ROUND($$NET * 1.19, 2) + 7 MOD 4\nPRT.$$SUM", output: "98.2" },
    form: "assignment",
    assigns: "calculation",
    params: [param.output("NAME"), param.expression("expression")],
    emit: (_, slot, result) => `v[${slot}] = ${result};`,
  }),
  command({
    names: ["LEN."],
    origin: "inferred",
    summary: "Counts the characters of a text.",
    example: { source: "LEN.Größe|$$LEN\nPRT.$$LEN", output: "5" },
    answers: "always",
    params: [param.text("text"), param.output("LENGTH", "countResult")],
    run: (machine, text, result) =>
      machine.set(result, measured(machine, text)?.characters ?? characterCount(text)),
  }),
  command({
    names: ["PUS."],
    origin: "extension",
    summary: "Pushes a value on the stack.",
    example: { source: "PUS.first\nPUS.second\nPRT.$tos$", output: "second" },
    stack: "push",
    params: [param.optional(param.value("value"))],
    run: (machine, value) => machine.stack.push(value ?? ""),
  }),
  command({
    names: ["POP."],
    origin: "inferred",
    summary: "Moves the top of the stack into a variable. An empty stack is an error.",
    example: { source: "PUS.42\nPOP.$$TOP\nPRT.$$TOP", output: "42" },
    stack: "pop",
    params: [param.output("NAME")],
    run: (machine, result) => machine.set(result, machine.stack.pop()),
  }),
  command({
    names: ["STS.CLEAR"],
    origin: "inferred",
    summary: "Empties the stack.",
    example: { source: "PUS.old\nSTS.CLEAR\nPRT.[$tos$]", output: "[]" },
    params: [],
    run: (machine) => machine.stack.clear(),
  }),
  command({
    names: ["STS.DUMP"],
    origin: "inferred",
    summary: "Prints the stack from the top down.",
    example: { source: "PUS.bottom\nPUS.top\nSTS.DUMP", output: "[STS 1] top\n[STS 2] bottom" },
    params: [],
    run(machine) {
      for (const [index, value] of machine.stack.readAll().entries()) {
        machine.print(`[STS ${index + 1}] ${toText(value)}`);
      }
    },
  }),
];
