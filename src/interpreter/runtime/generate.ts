// Turns instructions into JavaScript, which V8 compiles to machine code once it runs hot. A bytecode loop or
// a tree of closures pays an indirect call for each operation and stays several times slower.
//
// A script's text never enters the generated source: it is read from constants, k0 and on. The source holds
// only our own fragments and numbers, so scripts that differ only in their texts (have one shape) share a
// function.
//
// Generated code sees m (the Machine), v (its variables), pc, a scratch r, and RUNTIME's functions.

import { placeOf } from "../../results/results.js";
import { debugLog } from "../../text/debug-log.js";
import { mapList } from "../map-list.js";
import type { Comparison } from "../syntax/condition.js";
import type { Expression, FunctionName } from "../syntax/expression.js";
import { constantText, type Reference, type Template } from "../syntax/template.js";
import { RUNTIME } from "./builtins.js";
import type { Machine } from "./machine.js";
import { needsValue } from "./outcome/unset-variables.js";
import type { Argument, Emitter, Instruction, LoopRange } from "./script.js";
import { literalValue } from "./values/values.js";

/**
 * The code of a run of statements. It starts at `machine.pc`, and returns when the script leaves them, has to
 * wait or runs out of fuel.
 */
export type Segment = () => Promise<unknown> | undefined;
type Factory = (machine: Machine, constants: unknown[]) => Segment;

/**
 * Statements in one segment. V8 does not optimize huge functions, and code that never runs need not be
 * compiled.
 */
export const SEGMENT_LENGTH = 256;
/** The fuel that a called command burns. A backward jump burns 1. */
const COMMAND_FUEL = 64;
const MAX_CACHED_SEGMENTS = 256;
const MAX_CACHED_SHAPE_LENGTH = 32 * 1024;

const FUNCTIONS: Record<FunctionName, (args: string) => string> = {
  ABS: (args) => `Math.abs(${args})`,
  INT: (args) => `Math.floor(settle(${args}))`,
  ROUND: (args) => `round(${args})`,
  SQR: (args) => `squareRoot(${args})`,
  MIN: (args) => `Math.min(${args})`,
  MAX: (args) => `Math.max(${args})`,
};

/** Compiled segments by their shape: a text of everything that their source depends on. */
const cache = new Map<string, Factory>();
let privateCopies = 0;
const debug = debugLog("code");

/**
 * Generates the segment that begins at the address `start`. With `isHot` it gets unshared code, in which V8
 * can treat the machine, commands and constants as fixed.
 */
export function generateSegment(machine: Machine, start: number, isHot: boolean): Segment {
  const { instructions, finallyAddress } = machine.script;
  const isObserved = machine.observers.length > 0;
  const generator = new Generator(instructions.length, finallyAddress, isObserved);
  const statements = mapList(instructions.slice(start, start + SEGMENT_LENGTH), (each) =>
    generator.prepare(each),
  );
  // V8 shares the code of equal sources, so a unique number goes into this one.
  if (isHot)
    return compile(generator, statements, start, String(privateCopies++))(machine, generator.constants);
  debug?.(listing(machine.script.path, statements, generator.casesOf(statements, start)));

  const shape = `${start} ${instructions.length} ${finallyAddress} ${isObserved}${shapeOf(statements)}`;
  let factory = cache.get(shape);
  if (!factory) {
    factory = compile(generator, statements, start, "");
    if (cache.size === MAX_CACHED_SEGMENTS) cache.clear();
    if (shape.length <= MAX_CACHED_SHAPE_LENGTH) cache.set(shape, factory);
  }
  return factory(machine, generator.constants);
}

function shapeOf(statements: Prepared[]): string {
  let shape = "";
  for (let position = 0; position < statements.length; position++) {
    const { instruction, values } = statements[position] as Prepared;
    const { command, target, loop, within, exit, seeksBranch, isCounted } = instruction;
    shape += command.block
      ? `;${command.names[0]} ${target} ${loop?.counter} ${loop?.last} ${exit} ${seeksBranch}`
      : `;${command.names[0]}`;
    if (isCounted) shape += " counted";
    if (within) shape += ` in ${within.start} ${within.end}`;
    for (const value of values) shape += ` ${value}`;
  }
  return shape;
}

/** For the debug log: each statement's generated code under its source line. */
function listing(file: string, statements: Prepared[], cases: string[]): string {
  const entries = statements.map(({ instruction: { place } }, index) => {
    const source = place.file.lines[place.line - 1]?.trim();
    return `  // ${placeOf({ file: place.file.path, line: place.line })}: ${source}\n  ${cases[index]?.replace(/\s+/g, " ")}`;
  });
  return `the code of ${file}\n${entries.join("\n")}`;
}

function compile(generator: Generator, statements: Prepared[], start: number, mark: string): Factory {
  const constants = generator.constants.map((_, index) => `, k${index} = constants[${index}]`);
  const source = `"use strict"; const { ${Object.keys(RUNTIME)} } = runtime;
    return (function (machine, constants) {
      const m = machine, v = m.variables, at = m.position, executions = m.executions${constants.join("")};
      return (function segment() {
        let pc = m.pc, r;
        for (;;) switch (pc) {
          ${generator.casesOf(statements, start).join("\n")} pc = ${start + statements.length}; // ${mark}
          default: m.pc = pc; return;
        }
      });
    });`;
  return new Function("runtime", source)(RUNTIME);
}

interface Prepared {
  instruction: Instruction;
  /** The arguments, as JavaScript. */
  values: string[];
  callee: string;
}

class Generator implements Emitter {
  readonly constants: unknown[] = [];
  next = 0;
  target = 0;
  exit = 0;
  loop = { counter: "", last: "", step: "" };
  private within: LoopRange | undefined;
  private seeksBranch = false;
  /** Whether the argument being translated should warn of a variable that has no value. */
  private needsValue = false;

  constructor(
    readonly end: number,
    private readonly finallyAddress: number | undefined,
    private readonly isObserved: boolean,
  ) {}

  /** Translates a statement's arguments, and gathers its constants. A cached segment needs nothing more. */
  prepare(instruction: Instruction): Prepared {
    const { command, args } = instruction;
    const values = mapList(args, (argument, index) => {
      this.needsValue = needsValue(command, argument, index);
      return this.argument(argument);
    });
    return { instruction, values, callee: command.emit ? "" : this.constant(command.run ?? command.test) };
  }

  casesOf(statements: Prepared[], start: number): string[] {
    return statements.map((each, index) => this.caseOf(each, start + index));
  }

  private caseOf(statement: Prepared, address: number): string {
    const ending =
      address === this.finallyAddress ? `if (m.endsAtFinally()) { pc = ${this.end}; continue; } ` : "";
    const observing = this.isObserved ? `if (r = m.observe()) { m.pc = ${address}; return r; } ` : "";
    const { isCounted, command } = statement.instruction;
    // The end of a block's part passes through the next ELS.If, without testing its condition.
    const times = command.block === "elseIf" ? "m.seeksBranch ? 1 : 0" : "1";
    const counting = isCounted ? `executions[${address}] += ${times}; ` : "";
    return `case ${address}: ${ending}at[0] = ${address}; ${observing}${counting}${this.statement(statement, address)}`;
  }

  private statement({ instruction, values, callee }: Prepared, address: number): string {
    const { command, args, target, loop, within } = instruction;
    this.within = within;
    this.next = address + 1;
    this.target = target;
    this.exit = instruction.exit ?? 0;
    this.seeksBranch = instruction.seeksBranch ?? false;
    if (loop) this.loop = { counter: `v[${loop.counter}]`, last: `v[${loop.last}]`, step: `v[${loop.step}]` };
    if (within?.end === address) return this.nextRound(within);
    // The NEX. of a FOR.While jumps back to it, so that the condition is tested again.
    if (command.block === "next" && !loop) return this.jump(target - 1);
    if (command.emit) return command.emit(this, ...values);

    // The name in the source keeps V8 from sharing code between commands, so each call site has one callee.
    const call = `/* ${command.names[0]} */ ${callee}(${["m", ...values].join(", ")})`;
    const burn = `m.fuel -= ${COMMAND_FUEL};`;
    const goOn = `m.pc = ${this.next};`;
    if (within?.start === address) {
      return `${burn} if ((r = ${call}) !== undefined) { m.pc = ${within.end}; return r; } ${this.jump(within.end)}`;
    }
    if (command.test) {
      const wait = `{ ${goOn} return m.branch(r, ${target}); }`;
      return `${burn} if ((r = ${call}) === false) ${this.jump(target)} else if (r !== true) ${wait}`;
    }
    if (args.some(({ kind }) => kind === "address")) return `${burn} ${goOn} return ${call};`;
    return `${burn} if ((r = ${call}) !== undefined) { ${goOn} return r; }`;
  }

  /** The code for the NEX. of a loop with a cursor. An error in the cursor is reported at the FOR. */
  private nextRound({ start }: LoopRange): string {
    return `r = m.loops.resume(${start}); at[0] = ${start};
      if ((r = r.cursor.next()) === true) ${this.jump(start + 1)}
      if (r !== false) { m.pc = ${this.next}; return m.awaitRound(r, ${start + 1}); }
      m.loops.closeInnermost();`;
  }

  jump(address: number | string): string {
    const { within } = this;
    const to = Number(address);
    if (this.seeksBranch && to === this.target) return `{ m.seeksBranch = true; pc = ${to}; continue; }`;
    const leave = within && (to <= within.start || to > within.end) ? `m.leaveLoopsFor(${to}); ` : "";
    if (to >= this.next) return `{ ${leave}pc = ${address}; continue; }`;
    return `{ ${leave}pc = ${address}; if (--m.fuel > 0) continue; m.pc = pc; return; }`;
  }

  private constant(value: unknown): string {
    return `k${this.constants.push(value) - 1}`;
  }

  private argument(argument: Argument): string {
    switch (argument.kind) {
      case "absent":
        return "undefined";
      case "constant":
        return this.constant(argument.value);
      case "slot":
      case "address":
        return String(argument.value);
      case "text":
        return this.text(argument.template);
      case "value":
        return this.value(argument.template);
      case "path":
        return `m.paths.resolve(${this.text(argument.template)})`;
      case "number":
        return `toNumber(${this.operand(argument.template)})`;
      case "numberOrNaN":
        return `toNumberOrNaN(${this.operand(argument.template)})`;
      case "condition":
      case "strictCondition": {
        const { left, operator, right } = this.sides(argument.sides);
        if (operator === "===" || operator === "!==")
          return `(equals(m, ${left}, ${right}) ${operator} true)`;
        return `(order(m, ${left}, ${right}, ${argument.kind === "strictCondition"}) ${operator} 0)`;
      }
      case "comparison": {
        const { left, operator, right } = this.sides(argument.sides);
        return `{ left: ${left}, operator: "${operator}", right: ${right} }`;
      }
      case "expression":
        return `settle(${this.expression(argument.expression)})`;
      case "list":
        return `[${argument.items.map((item) => this.argument(item)).join(", ")}]`;
    }
  }

  private sides({ left, operator, right }: Comparison<Template>): Comparison<string> {
    return { left: this.value(left), operator, right: this.value(right) };
  }

  private text(template: Template): string {
    const parts = mapList(template, (part) =>
      typeof part === "string" ? this.constant(part) : `toText(${this.referenceOrSpelling(part)})`,
    );
    return constantText(template) === undefined ? `m.checked(${parts.join(" + ")})` : (parts[0] ?? '""');
  }

  private value(template: Template): string {
    const constant = constantText(template);
    if (constant !== undefined) return this.constant(literalValue(constant));
    return template.length === 1 ? this.referenceOrSpelling(template[0] as Reference) : this.text(template);
  }

  /** Like `value`, but an unset variable stays undefined, which counts as 0. */
  private operand(template: Template): string {
    const only = template[0];
    if (template.length !== 1 || typeof only !== "object") return this.value(template);
    if (only.kind !== "variable" || !this.needsValue) return reference(only);
    return `(${reference(only)} || unsetAsNumber(m, ${this.constant(only.spelling)}, ${only.slot}))`;
  }

  private referenceOrSpelling(part: Reference): string {
    if (part.kind !== "variable") return reference(part);
    const spelling = this.constant(part.spelling);
    return `(${reference(part)} ?? ${this.needsValue ? `unsetAsText(m, ${spelling}, ${part.slot})` : spelling})`;
  }

  private expression(node: Expression): string {
    switch (node.kind) {
      case "number":
        return String(node.value);
      case "negate":
        return `(-${this.expression(node.operand)})`;
      case "call":
        return FUNCTIONS[node.name](node.args.map((each) => this.expression(each)).join(", "));
      case "binary": {
        const [left, right] = [this.expression(node.left), this.expression(node.right)];
        if (node.operator === "+") return `add(${left}, ${right})`;
        if (node.operator === "-") return `add(${left}, 0 - ${right})`;
        if (node.operator === "^") return `(${left} ** ${right})`;
        if (node.operator === "\\") return `Math.trunc(settle(${left} / divisor(${right})))`;
        if (node.operator === "%") return `remainder(${left}, divisor(${right}))`;
        return `(${left} ${node.operator} ${node.operator === "/" ? `divisor(${right})` : right})`;
      }
      default:
        return `toNumber(${reference(node)})`;
    }
  }
}

function reference(part: Reference): string {
  if (part.kind === "variable") return `v[${part.slot}]`;
  return part.kind === "stackTop" ? "m.stack.top()" : "m.processId";
}
