import type { Command, Slot } from "../commands/command.js";
import type { LoopRange } from "../runtime/loops.js";
import type { Value } from "../runtime/values.js";
import type { Comparison } from "../syntax/condition.js";
import type { Expression } from "../syntax/expression.js";
import type { Header } from "../syntax/header.js";
import type { Template } from "../syntax/template.js";
import type { Diagnostic, Place } from "./diagnostics.js";

export type Argument =
  | { kind: "absent" }
  | { kind: "constant"; value: Value }
  | { kind: "slot" | "address"; value: number }
  | { kind: "text" | "value" | "number" | "numberOrNaN" | "path"; template: Template }
  | { kind: "condition" | "comparison"; sides: Comparison<Template> }
  | { kind: "expression"; expression: Expression }
  | { kind: "list"; items: Argument[] };

export interface Loop {
  counter: Slot;
  last: Slot;
  step: Slot;
}

/** A statement whose names have become slots and addresses. */
export interface Instruction {
  place: Place;
  command: Command;
  args: Argument[];
  /** For block statements: see `linkBlocks`. */
  target: number;
  loop: Loop | undefined;
  /** The innermost loop with a cursor that this statement opens, closes or stands in. */
  within?: LoopRange | undefined;
  /** For SUB.Define: the variables that are the subroutine's own. */
  locals?: Slot[] | undefined;
  /** The codes of the warnings that are accepted here. */
  allows?: readonly string[] | undefined;
}

export interface CompiledScript {
  path: string;
  header: Header;
  instructions: Instruction[];
  /** One entry a slot. */
  initialValues: (Value | undefined)[];
  folders: Readonly<Record<string, string>>;
  /** The first desktop command, if there is one. */
  desktopUse: Place | undefined;
  /** Of the label that `'@finally` names. */
  finallyAddress?: number | undefined;
  warnings: Diagnostic[];
}
