// A compiled script: what the analysis makes and the runtime carries out.

import type { Comparison } from "../syntax/condition.js";
import type { Diagnostic, Place } from "../syntax/diagnostics.js";
import type { Expression } from "../syntax/expression.js";
import type { Header } from "../syntax/header.js";
import type { Param, Slot } from "../syntax/signature.js";
import type { Template } from "../syntax/template.js";
import type { CommandTraits } from "../syntax/traits.js";
import type { Value } from "./values/values.js";

/** The index of a statement, for `Machine.jump`. */
export type Address = number & { readonly brand: "address" };

/** What `emit` may ask of the code generator. */
export interface Emitter {
  /** The address after this statement. */
  readonly next: number;
  /** The address past the script's last statement. */
  readonly end: number;
  /** Where this block statement sends the script: see `linkBlocks`. */
  readonly target: number;
  /** For ELS.If, the address past its block. */
  readonly exit: number;
  /** For FOR. and NEX., JavaScript references to the loop's counter, last value and step. */
  readonly loop: { counter: string; last: string; step: string };
  /** The code for a jump to `address`, which may be a JavaScript expression. */
  jump(address: number | string): string;
}

/** What the runtime knows of a command. It has exactly one of `run`, `test` and `emit`. */
export interface Executable extends CommandTraits {
  names: readonly [string, ...string[]];
  params: readonly Param[];
  run?: unknown;
  test?: unknown;
  emit?(code: Emitter, ...args: string[]): string;
}

export type Argument =
  | { kind: "absent" }
  | { kind: "constant"; value: Value }
  | { kind: "slot" | "address"; value: number }
  | { kind: "text" | "value" | "number" | "numberOrNaN" | "path"; template: Template }
  | { kind: "condition" | "strictCondition" | "comparison"; sides: Comparison<Template> }
  | { kind: "expression"; expression: Expression }
  | { kind: "list"; items: Argument[] };

/** The variables of a loop that counts. */
export interface Loop {
  counter: Slot;
  last: Slot;
  step: Slot;
}

/** The addresses of a FOR. and of its NEX. */
export interface LoopRange {
  start: number;
  end: number;
}

/** A statement whose names have become slots and addresses. */
export interface Instruction {
  place: Place;
  command: Executable;
  args: Argument[];
  /** For block statements: see `linkBlocks`. */
  target: number;
  loop: Loop | undefined;
  /** For a test whose `target` is an ELS.If of the same block. */
  seeksBranch?: boolean | undefined;
  /** For ELS.If: the address past its EIF. */
  exit?: number | undefined;
  /** The innermost loop with a cursor that this statement opens, closes or stands in. */
  within?: LoopRange | undefined;
  /** For SUB.Define: the variables that are the subroutine's own. */
  locals?: Slot[] | undefined;
  /** Whether it is one of the script's `checks`. */
  isCheck: boolean;
  /** Whether it is a condition whose block holds a check, and so chooses what is checked. */
  leadsToCheck?: boolean | undefined;
  /** Whether its executions are counted in `Machine.executions`. */
  isCounted: boolean;
}

export interface CompiledScript {
  path: string;
  header: Header;
  instructions: Instruction[];
  /** The value that each variable starts with, by slot. */
  initialValues: (Value | undefined)[];
  /** Each variable's name as first written, without `$$`, by slot. Hidden slots have none. */
  slotNames?: readonly (string | undefined)[];
  /** The variables that come from outside, such as `--var` and a case's columns, by name as given. */
  givenSlots?: ReadonlyMap<string, Slot>;
  folders: Readonly<Record<string, string>>;
  /** The first desktop command, if there is one. */
  desktopUse: Place | undefined;
  /** The address of the label that `'@finally` names. */
  finallyAddress?: number | undefined;
  /** Whether statements may yet be added at its end, as in the shell. */
  mayGrow?: boolean | undefined;
  /** The addresses of its checks, in order. Absent if it has none. */
  checks?: number[] | undefined;
  /** Whether one of its checks is a comparison: a condition, or a denied equality. */
  checksCompare?: boolean | undefined;
  warnings: Diagnostic[];
}

/** The address of the label or the subroutine that a statement names. */
export function destinationOf({ args }: Instruction): number | undefined {
  for (const argument of args) if (argument.kind === "address") return argument.value;
  return undefined;
}
