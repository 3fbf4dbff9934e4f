import { type Command, command, param } from "./command.js";

export const subroutineCommands: Command[] = [
  command({
    names: ["SUB.Define"],
    origin: "extension",
    summary: "Opens a subroutine with parameters, which the normal flow passes over.",
    details:
      "Its parameters and all variables that it sets are its own, and start without a value at each call. " +
      "It may read the script's other variables, and call itself. Arrays, maps and the stack are shared.",
    example: {
      source: "SUB.Define|Greet|$$WHO\n  PRT.Hello, $$WHO\nSUB.End\nSUB.Call|Greet|world",
      output: "Hello, world",
    },
    block: "subroutine",
    flow: "jump",
    params: [param.literal("Name"), param.repeated(param.output("PARAMETER"))],
    emit: (code) => code.jump(code.target),
  }),
  command({
    names: ["SUB.End"],
    origin: "extension",
    summary: "Closes a subroutine, and returns from it without a value.",
    example: {
      source: "SUB.Call|Greet\nPRT.back\nSUB.Define|Greet\n  PRT.hello\nSUB.End",
      output: "hello\nback",
    },
    block: "endSubroutine",
    flow: "return",
    params: [],
    emit: (code) => code.jump("m.calls.leaveSubroutine()"),
  }),
  command({
    names: ["SUB.Call"],
    origin: "extension",
    summary: "Calls a subroutine, with one value for each of its parameters.",
    example: {
      source: "SUB.Call|Show|tea|3\nSUB.Define|Show|$$ITEM|$$COUNT\n  PRT.$$COUNT x $$ITEM\nSUB.End",
      output: "3 x tea",
    },
    flow: "call",
    params: [param.subroutine("Name"), param.repeated(param.value("value"))],
    emit: (code, address, values) =>
      `m.calls.enterSubroutine(${code.next}, ${address}, ${values}); ${code.jump(Number(address) + 1)}`,
  }),
  command({
    names: ["SUB.Return"],
    origin: "extension",
    summary: "Returns from a subroutine, and pushes the value if there is one.",
    example: {
      source:
        "SUB.Define|Double|$$N\n  CAL.$$N=$$N*2\n  SUB.Return|$$N\nSUB.End\nSUB.Call|Double|21\nPRT.$tos$",
      output: "42",
    },
    block: "return",
    flow: "return",
    params: [param.optional(param.value("value"))],
    emit: (code, value) =>
      `if ((r = ${value}) !== undefined) m.stack.push(r); ${code.jump("m.calls.leaveSubroutine()")}`,
  }),
];
