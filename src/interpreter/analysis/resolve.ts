import { plural } from "../../text/format.js";
import { didYouMean, nearest } from "../../text/suggest.js";
import type { ErrorCode } from "../error-codes.js";
import { mapList } from "../map-list.js";
import type { Argument, Instruction } from "../runtime/script.js";
import { toNumber } from "../runtime/values/values.js";
import { quote } from "../script-error.js";
import { splitCondition } from "../syntax/condition.js";
import type { Advice, Diagnostics, Message } from "../syntax/diagnostics.js";
import { parseExpression } from "../syntax/expression.js";
import type { OptionValue } from "../syntax/header.js";
import { parameterPlace } from "../syntax/parse.js";
import { isBlock, type Param, type ParamKind, type Slot } from "../syntax/signature.js";
import { type Span, textOf } from "../syntax/source-file.js";
import { constantText, parseTemplate, type Template } from "../syntax/template.js";
import type { Listing, Statement } from "./listing.js";
import { outputName, type Symbols } from "./symbols.js";
import { isVariableName } from "./variables.js";

const ABSENT: Argument = { kind: "absent" };

const CODES: Partial<Record<ParamKind, ErrorCode>> = {
  number: "not-a-number",
  condition: "bad-condition",
  strictCondition: "bad-condition",
  comparison: "bad-condition",
  expression: "bad-expression",
};

function unknown(what: string, name: string, known: Iterable<{ name: string }>): Advice {
  const replacement = nearest(
    name,
    Array.from(known, (each) => each.name),
  );
  return { message: `unknown ${what} ${quote(name)}${didYouMean(replacement)}`, replacement };
}

/** Turns variable names into slots and labels into addresses. Each parameter may have an error of its own. */
export class Resolver {
  /** The addresses of the statements that have an error. */
  readonly faulty = new Set<number>();
  private statement!: Statement;
  private address = 0;
  private index = 0;
  private templateStart = 0;

  constructor(
    private readonly listing: Listing,
    private readonly symbols: Symbols,
    private readonly diagnostics: Diagnostics,
  ) {}

  instructions(): Instruction[] {
    for (const { address, place } of this.listing.unparsed) {
      if (this.listing.statements[address]?.place === place) this.faulty.add(address);
    }
    return mapList(this.listing.statements, (statement, address) => {
      this.statement = statement;
      this.address = address;
      const { place, command, params } = statement;
      const args = this.diagnostics.gaveUp
        ? []
        : mapList(params, (param, index) => this.argumentFor(param, index));
      const instruction: Instruction = {
        place,
        command,
        args,
        target: 0,
        loop: undefined,
        isCheck: false,
        isCounted: false,
      };
      if (command.block === "subroutine") instruction.locals = [...this.symbols.scopeAt(address).values()];
      return instruction;
    });
  }

  finallyAddress({ text, place }: OptionValue): number | undefined {
    const { labels } = this.listing;
    const address = labels.get(text.toLowerCase())?.address;
    const owner = address === undefined ? undefined : this.symbols.subroutineAt(address);
    if (address === undefined)
      this.diagnostics.report("unknown-label", place, unknown("label", text, labels.values()));
    else if (owner && owner.start !== address) {
      this.diagnostics.report(
        "unknown-label",
        place,
        `the label ${text} is inside the subroutine ${owner.name}`,
      );
    }
    return address;
  }

  private argumentFor(param: Param, index: number): Argument {
    const { written } = this.statement;
    if (param.repeated) {
      return { kind: "list", items: written.slice(index).map((_, at) => this.guarded(param, index + at)) };
    }
    if (isBlock(param)) return this.blockText(param, index);
    const text = written[index];
    if (text === undefined) return ABSENT;
    const isLeftOut = text === "" && param.optional && param.kind !== "text" && param.kind !== "value";
    return isLeftOut ? ABSENT : this.guarded(param, index);
  }

  private blockText({ kind }: Param, index: number): Argument {
    const lines = this.statement.textBlock?.lines ?? [];
    if (kind === "rawBlock") return { kind: "constant", value: lines.map(textOf).join("\n") };
    const template: Template = [];
    for (const [number, line] of lines.entries()) {
      const parts = parseTemplate(textOf(line), (name, offset) =>
        this.noteRead(name, index, line, line.column + offset),
      );
      for (const part of number === 0 ? parts : ["\n", ...parts]) {
        const joinsText = typeof part === "string" && typeof template.at(-1) === "string";
        template.push(joinsText ? `${template.pop()}${part}` : part);
      }
    }
    return { kind: "text", template };
  }

  private guarded({ kind }: Param, index: number): Argument {
    this.index = index;
    try {
      return this.argument(kind, this.statement.written[index] as string);
    } catch (error) {
      this.faulty.add(this.address);
      this.diagnostics.reportThrown(
        CODES[kind] ?? "bad-parameter",
        parameterPlace(this.statement, index),
        error,
      );
      return ABSENT;
    }
  }

  private refuse(code: ErrorCode, message: Message): Argument {
    this.faulty.add(this.address);
    this.diagnostics.report(code, parameterPlace(this.statement, this.index), message);
    return ABSENT;
  }

  private argument(kind: ParamKind, text: string): Argument {
    switch (kind) {
      case "literal":
      case "block":
      case "rawBlock":
        return { kind: "constant", value: text };
      case "output":
        return this.output(text);
      case "label":
        return this.label(text.trim());
      case "subroutine":
        return this.subroutine(text.trim());
      case "expression":
        return { kind, expression: parseExpression(this.template(text, 0)) };
      case "condition":
      case "strictCondition":
      case "comparison": {
        // A condition without an operator is an error, but the variables in it are still noted as used.
        if (!/[=!<>]/.test(text)) this.template(text, 0);
        const { left, operator, right } = splitCondition(text, kind !== "condition");
        const sides = {
          left: this.template(left, 0),
          operator,
          right: this.template(right, text.length - right.length),
        };
        return { kind, sides };
      }
      default: {
        const template = this.template(text, 0);
        const constant = kind === "number" ? constantText(template) : undefined;
        return constant === undefined ? { kind, template } : { kind: "constant", value: toNumber(constant) };
      }
    }
  }

  private output(text: string): Argument {
    const name = outputName(text);
    if (name === undefined) {
      const bare = text.trim().replace(/^\$/, "");
      const message = `a variable such as $$RESULT is needed here, not ${quote(text)}`;
      return this.refuse("not-a-variable", {
        message,
        replacement: isVariableName(bare) ? `$$${bare}` : undefined,
      });
    }
    const { address, index, statement, symbols } = this;
    const slot = symbols.variables.declare(name, symbols.scopeAt(address));
    const column = (statement.columns[index] as number) + text.indexOf("$");
    symbols.uses.push({
      access: "write",
      slot,
      name,
      rest: "",
      line: statement.place,
      column,
      address,
      index,
    });
    return { kind: "slot", value: slot };
  }

  private label(name: string): Argument {
    const { labels } = this.listing;
    const label = labels.get(name.toLowerCase());
    if (label) return { kind: "address", value: label.address };
    const subroutine = this.symbols.subroutines.get(name.toLowerCase());
    return this.refuse("unknown-label", () =>
      subroutine
        ? `${name} is no label; write SUB.Call|${subroutine.name}`
        : unknown("label", name, labels.values()),
    );
  }

  private subroutine(name: string): Argument {
    const { subroutines } = this.symbols;
    const subroutine = subroutines.get(name.toLowerCase());
    if (!subroutine) {
      // A SUB.Define that could not be parsed may have this name.
      if (this.symbols.hasNamelessSubroutine) return ABSENT;
      const isLabel = this.listing.labels.has(name.toLowerCase());
      return this.refuse("unknown-subroutine", () =>
        isLabel ? `${name} is a label; write GSB.${name}` : unknown("subroutine", name, subroutines.values()),
      );
    }
    const { parameters } = subroutine;
    const given = this.statement.written.length - this.index - 1;
    if (given === parameters.length) return { kind: "address", value: subroutine.start };
    const form = [this.statement.command.names[0], subroutine.name, ...parameters].join("|");
    return this.refuse(
      "argument-count",
      `${subroutine.name} takes ${plural(parameters.length, "value")}, not ${given}: ${form}`,
    );
  }

  /** `start` is the offset of `text` in its parameter. */
  private template(text: string, start: number): Template {
    this.templateStart = start;
    return parseTemplate(text, this.lookUp);
  }

  private readonly lookUp = (written: string, offset: number): { slot: Slot; name: string } => {
    const { index, statement } = this;
    const column = (statement.columns[index] as number) + this.templateStart + offset;
    return this.noteRead(written, index, statement.place, column);
  };

  private noteRead(written: string, index: number, line: Span, column: number): { slot: Slot; name: string } {
    const { address, symbols } = this;
    const { variables } = symbols;
    const variable = variables.find(written, symbols.scopeAt(address)) ?? {
      slot: variables.neverSet,
      name: written,
    };
    const { slot, name } = variable;
    const rest = written.slice(name.length);
    symbols.uses.push({ access: "read", slot, name, rest, line, column, address, index });
    return variable;
  }
}
