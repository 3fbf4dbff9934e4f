import { Retry } from "../runtime/retry.js";
import type { Emitter } from "../runtime/script.js";
import { toText } from "../runtime/values/values.js";
import { ScriptError } from "../script-error.js";
import { type Command, command, param } from "./command.js";
import { subroutineCommands } from "./subroutine.js";

const STRICT_CONDITION = "The condition is read as in `TST.True`.";

const withinLoop = ({ loop }: Emitter): string =>
  `(${loop.step} > 0 ? r <= ${loop.last} : r >= ${loop.last})`;

const jumps: Command[] = [
  command({
    names: ["JMP."],
    origin: "inferred",
    summary: "Jumps to a label. Any jump may leave any block.",
    example: { source: "JMP.done\nPRT.never\n:done\nPRT.done", output: "done" },
    flow: "jump",
    params: [param.label("label")],
    emit: (code, label) => code.jump(label),
  }),
  command({
    names: ["JIV."],
    origin: "inferred",
    summary: "Jumps if a condition holds.",
    example: { source: ":again\nVIC.$$TRY\nJIV.$$TRY<3|again\nPRT.$$TRY", output: "3" },
    params: [param.condition("condition"), param.label("label")],
    emit: (code, condition, label) => `if (${condition}) ${code.jump(label)}`,
  }),
  command({
    names: ["JNZ."],
    origin: "inferred",
    summary: "Jumps if a number is not 0.",
    example: { source: "$$NUM=2\n:down\nPRT.$$NUM\nVIC.$$NUM|-1\nJNZ.$$NUM|down", output: "2\n1" },
    params: [param.number("number", "count"), param.label("label")],
    emit: (code, number, label) => `if (${number} !== 0) ${code.jump(label)}`,
  }),
  command({
    names: ["JIZ."],
    origin: "extension",
    summary: "Jumps if a number is 0.",
    example: { source: "$$ERR=0\nJIZ.$$ERR|fine\nEND.1\n:fine\nPRT.no errors", output: "no errors" },
    params: [param.number("number", "count"), param.label("label")],
    emit: (code, number, label) => `if (${number} === 0) ${code.jump(label)}`,
  }),
  command({
    names: ["GSB."],
    origin: "inferred",
    summary: "Calls the subroutine at a label. All variables are shared with it.",
    example: { source: "GSB.greet\nPRT.back\nENR.\n:greet\nPRT.hello\nRET.", output: "hello\nback" },
    flow: "call",
    params: [param.label("label")],
    emit: (code, label) => `m.calls.enterLabel(${code.next}); ${code.jump(label)}`,
  }),
  command({
    names: ["RET."],
    origin: "inferred",
    summary: "Returns to the line after the last `GSB.`.",
    example: {
      source: "$$NUM=4\nGSB.double\nPRT.$$NUM\nENR.\n:double\nCAL.$$NUM=$$NUM*2\nRET.",
      output: "8",
    },
    flow: "return",
    params: [],
    emit: (code) => code.jump(`m.isCleaningUp && m.calls.depth === 0 ? ${code.end} : m.calls.leaveLabel()`),
  }),
];

const blocks: Command[] = [
  command({
    names: ["IVV."],
    origin: "extension",
    summary: "Opens a block that runs if a condition holds.",
    example: {
      source: "IVV.10>9\n  PRT.numbers compare as numbers\nEIF.",
      output: "numbers compare as numbers",
    },
    block: "if",
    params: [param.condition("condition")],
    emit: (code, condition) => `if (!${condition}) ${code.jump(code.target)}`,
  }),
  command({
    names: ["NVV."],
    origin: "extension",
    summary: "Opens a block that runs unless a condition holds.",
    example: { source: "NVV.abc=ABC\n  PRT.case matters\nEIF.", output: "case matters" },
    negates: true,
    block: "if",
    params: [param.condition("condition")],
    emit: (code, condition) => `if (${condition}) ${code.jump(code.target)}`,
  }),
  command({
    names: ["ITO."],
    origin: "inferred",
    summary: "Reads the timeout flag, and opens a block that runs if it is set.",
    example: { source: "LOF.missing.txt|$$IND\nITO.\n  PRT.not loaded\nEIF.", output: "not loaded" },
    params: [],
    timeoutFlag: "reads",
    test: (machine) => machine.readTimeoutFlag(),
  }),
  command({
    names: ["NTO."],
    origin: "inferred",
    summary: "Reads the timeout flag, and opens a block that runs if it is clear.",
    example: { source: "FIL.Write|a.txt|x\nLOF.a.txt|$$IND\nNTO.\n  PRT.loaded\nEIF.", output: "loaded" },
    params: [],
    timeoutFlag: "reads",
    test: (machine) => !machine.readTimeoutFlag(),
  }),
  command({
    names: ["ELS.If"],
    origin: "extension",
    summary: "Starts a part of a block that runs if no part before it did, and a condition holds.",
    details: STRICT_CONDITION,
    example: {
      source: "$$N=7\nIVV.$$N<5\n  PRT.small\nELS.If|$$N<10\n  PRT.medium\nELS.\n  PRT.large\nEIF.",
      output: "medium",
    },
    block: "elseIf",
    params: [param.strictCondition("condition")],
    emit: (code, condition) =>
      `if (!m.seeksBranch) ${code.jump(code.exit)} m.seeksBranch = false; if (!${condition}) ${code.jump(code.target)}`,
  }),
  command({
    names: ["ELS."],
    origin: "inferred",
    summary: "Starts the part of a block that runs otherwise.",
    example: { source: "IVV.1=2\n  PRT.yes\nELS.\n  PRT.no\nEIF.", output: "no" },
    block: "else",
    flow: "jump",
    params: [],
    emit: (code) => code.jump(code.target),
  }),
  command({
    names: ["EIF."],
    origin: "inferred",
    summary: "Closes a conditional block.",
    example: { source: "IVV.1=2\n  PRT.inside\nEIF.\nPRT.after", output: "after" },
    block: "endIf",
    params: [],
    emit: () => "",
  }),
  command({
    names: ["FOR."],
    origin: "extension",
    summary: "Opens a loop that counts from one number to another, both included.",
    details:
      "The last value and the step (1 by default) are read once. There is no pass if `from` is past `to`. " +
      "After a loop that ran to its end, the counter is one step past the last pass.",
    example: { source: "FOR.$$NUM|10|0|-5\n  PRT.$$NUM\nNEX.", output: "10\n5\n0" },
    block: "for",
    params: [
      param.output("COUNTER"),
      param.number("from", "bound"),
      param.number("to", "bound"),
      param.optional(param.number("step", "bound")),
    ],
    emit: (code, _, from, to, step) =>
      `r = settle(${from}); ${code.loop.last} = ${to}; ${code.loop.step} = loopStep(${step}); ` +
      `${code.loop.counter} = r; if (!${withinLoop(code)}) ${code.jump(code.target)}`,
  }),
  command({
    names: ["FOR.While"],
    origin: "extension",
    summary: "Opens a loop that goes on while a condition holds.",
    details: STRICT_CONDITION,
    example: { source: "$$N=1\nFOR.While|$$N<100\n  CAL.$$N=$$N*2\nNEX.\nPRT.$$N", output: "128" },
    block: "for",
    repeatsUntilDone: true,
    params: [param.strictCondition("condition")],
    emit: (code, condition) => `if (!${condition}) ${code.jump(code.target)}`,
  }),
  command({
    names: ["FOR.Retry"],
    origin: "extension",
    summary: "Opens a loop that repeats until a round has no failed check, error or unread timeout flag.",
    details:
      "The pauses grow from 20 to 250 ms. When the seconds are over, the last round's failure is the script's. " +
      "A failed round leaves no warning, but what it printed, set and pushed stays.",
    example: { source: "FOR.Retry|5\n  VIC.$$TRY\n  TST.True|$$TRY>=3\nNEX.\nPRT.$$TRY", output: "3" },
    block: "for",
    repeatsUntilDone: true,
    timeoutFlag: "fails if unread",
    params: [param.number("seconds")],
    run(machine, seconds) {
      if (seconds < 0) throw new ScriptError(`FOR.Retry cannot last ${toText(seconds)} seconds`);
      machine.openLoop(new Retry(machine, seconds));
    },
  }),
  command({
    names: ["EXF."],
    origin: "extension",
    summary: "Leaves the innermost `FOR.` loop.",
    example: { source: "FOR.$$NUM|1|9\n  IVV.$$NUM=3\n    EXF.\n  EIF.\nNEX.\nPRT.$$NUM", output: "3" },
    block: "exitFor",
    flow: "jump",
    params: [],
    emit: (code) => code.jump(code.target),
  }),
  command({
    names: ["NEX."],
    origin: "extension",
    summary: "Closes a `FOR.` loop.",
    example: { source: "FOR.$$NUM|1|4\n  VIC.$$SUM|$$NUM\nNEX.\nPRT.$$SUM", output: "10" },
    block: "next",
    params: [],
    emit: (code) =>
      `${code.loop.counter} = r = settledSum(toNumber(${code.loop.counter}), enteredLoop(${code.loop.step})); ` +
      `if (${withinLoop(code)}) ${code.jump(code.target)}`,
  }),
];

const endings: Command[] = [
  command({
    names: ["PAU."],
    origin: "inferred",
    summary: "Waits for some seconds. Fractions are allowed.",
    example: { source: "PAU.0.05\nPRT.rested", output: "rested" },
    params: [param.number("seconds")],
    run(machine, seconds) {
      if (seconds < 0) throw new ScriptError(`a pause cannot last ${toText(seconds)} seconds`);
      return machine.sleep(seconds * 1000);
    },
  }),
  command({
    names: ["ENR."],
    origin: "inferred",
    summary: "Ends the script.",
    example: { source: "PRT.last\nENR.\nPRT.never", output: "last" },
    flow: "end",
    params: [],
    emit: (code) => code.jump(code.end),
  }),
  command({
    names: ["END."],
    origin: "inferred",
    summary: "Ends the script, as failed if the code is not 0.",
    example: { source: "PRT.giving up\nEND.3", output: "giving up", status: "failed" },
    flow: "end",
    failsWith: { parameter: 0, isFailure: (code) => code !== 0 },
    params: [param.optional(param.number("code", "count"))],
    emit: (code, exitCode) =>
      `if (r = ${exitCode}) m.abort("the script ended with code " + toText(r)); ${code.jump(code.end)}`,
  }),
];

export const flowCommands: Command[] = [...jumps, ...blocks, ...subroutineCommands, ...endings];
