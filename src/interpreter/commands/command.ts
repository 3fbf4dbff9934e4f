// How a command is declared: `command()` takes its names, parameters, traits, docs and implementation, and
// `param` makes its parameters. CONTRIBUTING.md shows an example.

import type { Machine } from "../runtime/machine.js";
import type { Address, Emitter, Executable } from "../runtime/script.js";
import type { Value } from "../runtime/values/values.js";
import type { Comparison } from "../syntax/condition.js";
import type { Advice } from "../syntax/diagnostics.js";
import { type Param, type ParamKind, type Signature, type Slot, syntaxOf } from "../syntax/signature.js";
import type { BlockRole, CommandTraits, ParamRole } from "../syntax/traits.js";
import type { Warning } from "../warnings/warning.js";

export { type Address, type Emitter, type Param, type Slot, syntaxOf };

export type Origin = "manual" | "inferred" | "extension";

/**
 * Parameters with these names always have a role, so the types refuse them outside `param.message` and its
 * like.
 */
type NameWithRole = "message" | "delimiter" | "part" | "old" | "pattern" | "array";

const ofKind =
  <T>(kind: ParamKind) =>
  <Name extends string>(
    name: Name extends NameWithRole
      ? "use param.message, .delimiter, .part, .oldText, .pattern, .arrayToFill or .arrayToRead"
      : Name,
    role?: ParamRole,
  ): Param<T> => ({ kind, name, role });

const withRole = <T>(kind: ParamKind, name: NameWithRole, role: ParamRole): Param<T> => ({
  kind,
  name,
  role,
});

export const param = {
  text: ofKind<string>("text"),
  /** Like `text`, but a number stays a number. For a value that is only stored or compared. */
  value: ofKind<Value>("value"),
  number: ofKind<number>("number"),
  /** A number, with NaN instead of an error for other text. */
  numberOrNaN: ofKind<number>("numberOrNaN"),
  /** An absolute path. Where a missing file is no error, take text and ask `Paths.whyImpossible` first. */
  path: ofKind<string>("path"),
  /** The text as written, with nothing substituted: for a mode. */
  literal: ofKind<string>("literal"),
  /** A variable that the command sets. */
  output: ofKind<Slot>("output"),
  label: ofKind<Address>("label"),
  /** The address of the SUB.Define of that name. The parameters after it are the values of the call. */
  subroutine: ofKind<Address>("subroutine"),
  condition: ofKind<boolean>("condition"),
  /** A condition by the rules of TST.True. */
  strictCondition: ofKind<boolean>("strictCondition"),
  /** A condition whose two sides the command wants to see. */
  comparison: ofKind<Comparison>("comparison"),
  expression: ofKind<number>("expression"),
  message: withRole<string>("text", "message", "message"),
  delimiter: withRole<string>("text", "delimiter", "delimiter"),
  part: withRole<string>("text", "part", "part"),
  oldText: withRole<string>("text", "old", "oldText"),
  pattern: withRole<string>("text", "pattern", "pattern"),
  arrayToFill: withRole<number>("number", "array", "arrayToFill"),
  arrayToRead: withRole<number>("number", "array", "arrayToRead"),
  /**
   * An optional parameter is undefined when left out. If written empty, it is "" for a text or value, else
   * undefined.
   */
  optional: <T>(inner: Param<T>): Param<T | undefined> => ({ ...inner, optional: true }),
  /**
   * Adds what an editor offers for a parameter, such as modes or `Delimiter=tab`. Other values stay allowed.
   */
  offering: <T>(inner: Param<T>, choices: readonly string[]): Param<T> => ({ ...inner, choices }),
  /** All remaining parameters, of which there may be none. */
  repeated: <T>({ kind, name, role, choices }: Param<T>): Param<T[]> => ({
    kind,
    name,
    role,
    choices,
    optional: true,
    repeated: true,
  }),
};

type Arguments<P extends readonly Param[]> = { [I in keyof P]: P[I] extends Param<infer T> ? T : never };

/** One use of a command, as its `lint` sees it before the run. Parameters count from 0. */
export interface Usage {
  /** The parameters as written. */
  readonly written: readonly string[];
  /** A parameter's text with constants such as `$tab$` put in. Undefined if it is left out or has a variable. */
  constant(index: number): string | undefined;
  /** For a parameter that is the variable of a STR.Block above: the block's text, unless that is raw. */
  blockText(index: number): string | undefined;
  /** Whether the script has a variable of this name, written without its `$$`. */
  isVariable(name: string): boolean;
  /** The main names of the commands whose blocks enclose the statement, each once. */
  enclosing(): string[];
  /**
   * Warns at the parameter `index`, or at the whole statement. The message should say what to write instead.
   */
  warn(warning: Warning, message: string | Advice, index?: number): void;
  /** Reports an error, which keeps the script from starting. */
  error(message: string, index?: number): void;
}

interface Description extends Omit<Signature, "params">, CommandTraits {
  origin: Origin;
  summary: string;
  /** More for the reference, in Markdown. */
  details?: string;
  /**
   * The tests run the example in an empty folder and compare what it prints. `status` is `passed` unless
   * given.
   */
  example: {
    source: string;
    output: string;
    status?: "failed" | "skipped";
    /** Files that the example finds in its folder, in base64: those that no script can write. */
    files?: Record<string, string>;
  };
  /** Looks for mistakes before the run, in a statement that has no errors. It does no I/O. */
  lint?(usage: Usage): void;
}

type Implementation<A extends readonly unknown[]> =
  /** Returns a promise only if it has to wait, and waits through `Machine.sleep` or `Machine.until`. */
  | { run(machine: Machine, ...args: A): void | Promise<void> }
  /** Opens an ELS./EIF. block, whose first part runs if the answer is true. */
  | { test(machine: Machine, ...args: A): boolean | Promise<boolean> }
  /** Control flow and arithmetic: returns JavaScript, given the arguments as JavaScript. See generate.ts. */
  | { emit(code: Emitter, ...args: { [I in keyof A]: string }): string };

/** A command of the `TST.` family must say whether it is a check, so that the trait cannot be forgotten. */
type Named<Name extends string> = { names: readonly [Name, ...string[]] } & (Name extends `TST.${string}`
  ? { check: boolean }
  : unknown);

export type Command = Description & Signature & Executable;

/** Gives all commands the same properties in the same order, which lets V8 read them quickly. */
function blankCommand(block: BlockRole | undefined): Record<keyof Command, unknown> {
  const _ = undefined;
  return {
    names: _,
    origin: _,
    summary: _,
    details: _,
    example: _,
    timeoutFlag: _,
    desktop: _,
    form: _,
    syntax: _,
    params: _,
    paramsFor: _,
    ignoresWrongCount: _,
    block,
    flow: _,
    repeatsUntilDone: _,
    check: _,
    alwaysFails: _,
    failsWith: _,
    denies: _,
    assigns: _,
    answers: _,
    readsRow: _,
    negates: _,
    prints: _,
    stack: _,
    takesDollars: _,
    lint: _,
    run: _,
    test: _,
    emit: _,
  };
}

/** Declares a command. The compiler, `mrl check`, lane routing and the reference all read this. */
export function command<const P extends readonly Param[], Name extends string>(
  declaration: Description & Named<Name> & { params: P } & Implementation<Arguments<P>>,
): Command {
  return Object.assign(
    blankCommand("test" in declaration ? "if" : undefined),
    declaration,
  ) as unknown as Command;
}
