// What the parser needs to know of a command: its names and its parameters.

import type { CommandTraits, ParamRole } from "./traits.js";

/** The index of a variable, for `Machine.set`. */
export type Slot = number & { readonly brand: "slot" };

export type ParamKind =
  | "text"
  | "value"
  | "number"
  | "numberOrNaN"
  | "path"
  | "literal"
  | "output"
  | "label"
  | "subroutine"
  | "condition"
  | "strictCondition"
  | "comparison"
  | "expression"
  /**
   * The lines up to STR.End, with variables and constants put in, or as they stand. Always the last
   * parameter.
   */
  | "block"
  | "rawBlock";

/** One parameter. `T` is what the implementation receives. */
export interface Param<T = unknown> {
  readonly kind: ParamKind;
  readonly name: string;
  readonly role?: ParamRole | undefined;
  readonly optional?: boolean;
  readonly repeated?: boolean;
  /** Words, modes or options that an editor offers here. */
  readonly choices?: readonly string[];
  readonly receives?: T;
}

export interface Signature {
  /** The main name, then any aliases. A plain command's name ends with its dot: `PRT.`, but `ARR.Get`. */
  names: readonly [string, ...string[]];
  params: readonly Param[];
  /** `line`: one parameter, the rest of the line. `assignment`: `$$NAME=`, then the rest of the line. */
  form?: "line" | "assignment";
  /** The syntax to show in the reference, if it cannot be made from `params`. */
  syntax?: string;
  /** For a command whose parameters depend on its mode: replaces `params`. Throws a ScriptError for a bad mode. */
  paramsFor?(written: readonly string[]): readonly Param[];
  /** A wrong number of parameters is a warning and the statement does nothing. */
  ignoresWrongCount?: boolean;
}

/** The language's commands, as the parser is given them. */
export interface CommandTable<C extends Signature> {
  find(name: string): C | undefined;
  /**
   * Advice for a line that starts with no command. `meant` is parsed in its place, so a block keeps both
   * ends.
   */
  explainUnknown(text: string): {
    name: string;
    message: string;
    replacement?: string | undefined;
    meant?: C | undefined;
  };
}

export const isBlock = (param: Param | undefined): boolean =>
  param?.kind === "block" || param?.kind === "rawBlock";

export function isCondition(kind: ParamKind | undefined): boolean {
  return kind === "condition" || kind === "strictCondition" || kind === "comparison";
}

/** Whether a parameter decides the result or the flow: it is in a check, a condition or a loop's bounds. */
export function decides({ check }: CommandTraits, param: Param | undefined): boolean {
  const role = param?.role;
  if (isCondition(param?.kind) || role === "bound" || role === "count") return true;
  return check === true && role !== "message" && role !== "commandLine";
}

export function syntaxOf({ names: [name], params: all, form, syntax }: Signature): string {
  if (syntax) return syntax;
  const params = all.filter((param) => !isBlock(param));
  const shown = params.map(({ kind, name }) => (kind === "output" ? `$$${name}` : name));
  if (form === "assignment") return name + shown.join("=");
  const parts = params.map(({ optional, repeated }, index) => {
    const separator = index === 0 && /[.!]$/.test(name) ? "" : "|";
    const text = `${separator}${shown[index]}${repeated ? "..." : ""}`;
    return optional ? `[${text}]` : text;
  });
  return name + parts.join("");
}
