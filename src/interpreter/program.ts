import type { Command, Slot } from "./command.js";
import type { Comparison } from "./condition.js";
import type { Diagnostic, Place } from "./diagnostics.js";
import type { Expression } from "./expression.js";
import type { Header } from "./header.js";
import type { Template } from "./template.js";
import type { Value } from "./values.js";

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
}

export interface Program {
  path: string;
  header: Header;
  instructions: Instruction[];
  /** One entry a slot. */
  initialValues: (Value | undefined)[];
  folders: Readonly<Record<string, string>>;
  /** The first desktop command, if there is one. */
  desktopUse: Place | undefined;
  warnings: Diagnostic[];
}
