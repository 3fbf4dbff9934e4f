import { quote } from "../script-error.js";
import type { Diagnostics } from "../syntax/diagnostics.js";
import { paramAt, parameterPlace } from "../syntax/parse.js";
import type { Slot } from "../syntax/signature.js";
import { type Span, spanAt, textOf } from "../syntax/source-file.js";
import { nameAt } from "../syntax/template.js";
import type { Listing, Statement } from "./listing.js";
import { isVariableName, type Scope, Variables } from "./variables.js";

export interface Subroutine {
  name: string;
  namePlace: Span;
  /** The addresses of its SUB.Define and of its SUB.End, or of the last statement if that is missing. */
  start: number;
  end: number;
  /** The parameters as written, with their `$$`. */
  parameters: string[];
  scope: Scope;
}

/** One mention of a variable. */
export interface VariableUse {
  /** `unknown` in a line that could not be parsed. */
  access: "read" | "write" | "unknown";
  slot: Slot;
  /** The name as written, without `$$`. */
  name: string;
  /** Name characters after `name` that count as text, because only the first three name a variable. */
  rest: string;
  /** Where the statement stands. */
  line: Span;
  /** The column of the `$$`. */
  column: number;
  address: number;
  /** The index of the parameter. */
  index: number;
}

export function placeOfUse({ line, column, name }: VariableUse): Span {
  return spanAt(line, column, name.length + 2);
}

/** What the names of a script mean. This is worked out for a script with errors too. */
export class Symbols {
  readonly variables = new Variables();
  /** By lower-case name. */
  readonly subroutines = new Map<string, Subroutine>();
  /**
   * Every mention of a variable, in the statements' order. Those in lines that could not be parsed come
   * first.
   */
  readonly uses: VariableUse[] = [];
  hasNamelessSubroutine = false;
  /** The subroutine that each statement stands in, by address. */
  private readonly owners: (Subroutine | undefined)[] = [];

  subroutineAt(address: number): Subroutine | undefined {
    return this.owners[address];
  }

  scopeAt(address: number): Scope {
    return this.owners[address]?.scope ?? this.variables.ofScript;
  }

  /**
   * Declares all variables and subroutines. It comes first, as what `$$NAME` means depends on what is set
   * anywhere.
   */
  declare({ statements, unparsed }: Listing, diagnostics: Diagnostics): void {
    let current: Subroutine | undefined;
    for (let address = 0; address < statements.length; address++) {
      const statement = statements[address] as Statement;
      const { command, written } = statement;
      if (command.block === "subroutine") current = this.define(statement, address, diagnostics);
      this.owners.push(current);
      for (let index = 0; index < written.length; index++) {
        const name = paramAt(statement, index)?.kind === "output" && outputName(written[index] as string);
        if (name) this.variables.declare(name, current?.scope);
      }
      if (current) current.end = address;
      if (command.block === "endSubroutine") current = undefined;
    }
    for (const { place, address } of unparsed) this.declareAllIn(place, address);
  }

  /**
   * Declares every variable in a line with an error. It may have been meant to set them, so they get no
   * warning.
   */
  private declareAllIn(line: Span, address: number): void {
    const text = textOf(line);
    const scope = this.scopeAt(address);
    for (const { index: offset } of text.matchAll(/\$\$(?!\$)/g)) {
      const name = nameAt(text, offset + 2);
      if (name === "") continue;
      const slot = this.variables.slotOf(name, scope) ?? this.variables.declare(name, scope);
      this.uses.push({
        access: "unknown",
        slot,
        name,
        rest: "",
        line,
        column: line.column + offset,
        address,
        index: 0,
      });
    }
  }

  private define(statement: Statement, address: number, diagnostics: Diagnostics): Subroutine {
    const [name = "", ...parameters] = statement.written.map((text) => text.trim());
    const namePlace = parameterPlace(statement, 0);
    const subroutine = { name, namePlace, start: address, end: address, parameters, scope: new Map() };
    if (statement.params.length === 0) {
      this.hasNamelessSubroutine = true;
      return subroutine;
    }
    const first = this.subroutines.get(name.toLowerCase())?.namePlace;
    if (name === "" || name.includes("$$")) {
      diagnostics.report(
        "bad-subroutine",
        namePlace,
        `a subroutine needs a name before its parameters, not ${quote(name)}`,
      );
    } else if (first) {
      const file = first.file === namePlace.file ? "" : ` of ${first.file.path}`;
      diagnostics.report(
        "bad-subroutine",
        namePlace,
        `the subroutine ${name} is already on line ${first.line}${file}`,
      );
    } else this.subroutines.set(name.toLowerCase(), subroutine);

    const seen = new Set<string>();
    for (const [index, parameter] of parameters.entries()) {
      if (seen.has(parameter.toLowerCase())) {
        diagnostics.report(
          "bad-subroutine",
          parameterPlace(statement, index + 1),
          `two parameters are named ${parameter}`,
        );
      }
      seen.add(parameter.toLowerCase());
    }
    return subroutine;
  }
}

export function outputName(written: string): string | undefined {
  const text = written.trim();
  return text.startsWith("$$") && isVariableName(text.slice(2)) ? text.slice(2) : undefined;
}
