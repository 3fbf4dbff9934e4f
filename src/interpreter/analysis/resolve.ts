import { suggest } from "../../suggest.js";
import type { Param, Slot } from "../commands/command.js";
import { quote, ScriptError } from "../runtime/outcome.js";
import { toNumber } from "../runtime/values.js";
import { conditionPitfall, splitCondition } from "../syntax/condition.js";
import { parseExpression } from "../syntax/expression.js";
import type { ParsedScript, Statement } from "../syntax/parse.js";
import { constantText, parseTemplate, type Template } from "../syntax/template.js";
import type { Argument, Instruction } from "./compiled-script.js";
import type { Diagnostics, Place } from "./diagnostics.js";
import { isVariableName, type Variables } from "./variables.js";

const ABSENT: Argument = { kind: "absent" };

/** Turns variable names into slots and labels into addresses. */
export function resolve(script: ParsedScript, variables: Variables, diagnostics: Diagnostics): Instruction[] {
  // What `$$NAME` means depends on what the script sets anywhere, so all outputs come first.
  for (const { params, written } of script.statements) {
    params.forEach(({ kind }, index) => {
      const name = kind === "output" ? outputName(written[index] ?? "") : undefined;
      if (name) variables.declare(name);
    });
  }
  // A line with an error may have been meant to set its variables; warning of those would only distract.
  for (const { text } of script.unparsed) {
    for (const [, name = ""] of text.matchAll(/\$\$(\w+)/g)) variables.declare(name);
  }
  const resolver = new Resolver(script, variables, diagnostics);
  return script.statements.map((statement) => ({
    place: statement.place,
    command: statement.command,
    args: diagnostics.guard(statement.place, () => resolver.argumentsOf(statement)) ?? [],
    target: 0,
    loop: undefined,
  }));
}

function outputName(written: string): string | undefined {
  const text = written.trim();
  return text.startsWith("$$") && isVariableName(text.slice(2)) ? text.slice(2) : undefined;
}

class Resolver {
  private readonly warnedOf = new Set<string>();

  constructor(
    private readonly script: ParsedScript,
    private readonly variables: Variables,
    private readonly diagnostics: Diagnostics,
  ) {}

  argumentsOf({ params, written, place }: Statement): Argument[] {
    return params.map((param, index): Argument => {
      if (param.repeated) {
        return { kind: "list", items: written.slice(index).map((text) => this.argument(param, text, place)) };
      }
      const text = written[index];
      if (text === undefined) return ABSENT;
      const isLeftOut = text === "" && param.optional && param.kind !== "text" && param.kind !== "value";
      return isLeftOut ? ABSENT : this.argument(param, text, place);
    });
  }

  private argument({ kind }: Param, text: string, place: Place): Argument {
    switch (kind) {
      case "literal":
        return { kind: "constant", value: text };
      case "output":
        return { kind: "slot", value: this.output(text) };
      case "label":
        return { kind: "address", value: this.label(text.trim()) };
      case "expression":
        return { kind, expression: parseExpression(this.template(text, place)) };
      case "condition":
      case "comparison": {
        const { left, operator, right } = splitCondition(text);
        const pitfall = conditionPitfall({ left, operator, right });
        if (pitfall) this.diagnostics.warn(place, () => pitfall);
        return {
          kind,
          sides: { left: this.template(left, place), operator, right: this.template(right, place) },
        };
      }
      default: {
        const template = this.template(text, place);
        const constant = kind === "number" ? constantText(template) : undefined;
        return constant === undefined ? { kind, template } : { kind: "constant", value: toNumber(constant) };
      }
    }
  }

  private output(text: string): Slot {
    const name = outputName(text);
    if (name) return this.variables.declare(name);
    throw new ScriptError(`a variable such as $$RESULT is needed here, not ${quote(text)}`);
  }

  private label(name: string): number {
    const { labels } = this.script;
    const label = labels.get(name.toLowerCase());
    if (label) return label.address;
    const known = Array.from(labels.values(), (each) => each.name);
    throw new ScriptError(`unknown label ${quote(name)}${suggest(name, known)}`);
  }

  private template(text: string, place: Place): Template {
    return parseTemplate(text, (name) => {
      const variable = this.variables.find(name);
      if (variable) return variable;
      if (!this.warnedOf.has(name.toLowerCase())) {
        this.warnedOf.add(name.toLowerCase());
        this.diagnostics.warn(
          place,
          () => `$$${name} is never set${suggest(name, this.variables.names, "$$")}`,
        );
      }
      return { slot: this.variables.neverSet, name };
    });
  }
}
