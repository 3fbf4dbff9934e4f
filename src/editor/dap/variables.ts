import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Debugger, NamedValue } from "../../interpreter/debug/debugger.js";
import { type Collection, toText, type Value } from "../../interpreter/runtime/values/values.js";
import { formatCount, plural } from "../../text/format.js";
import { clip, printableLine } from "../../text/printable.js";

const VALUE_LENGTH = 2000;
/** The most variables that a client gets if it does not ask for a page. */
const MOST_AT_ONCE = 10_000;

type Variable = DebugProtocol.Variable;
/** Lists `count` variables from `start`. */
type Source = (start: number, count: number) => Variable[];

function variable(name: string, value: Value | undefined): Variable {
  // A value is shown in quotes, so that a stray space or line end is visible.
  const shown = value === undefined ? "(no value)" : JSON.stringify(clip(toText(value), VALUE_LENGTH));
  return { name: printableLine(clip(name, VALUE_LENGTH)), value: shown, variablesReference: 0 };
}

const listOf =
  (values: NamedValue[]): Source =>
  (start, count) =>
    values
      .slice(start, start + count)
      .map(({ name, value }) => ({ ...variable(name, value), evaluateName: name }));

const entriesOf =
  (collection: Collection): Source =>
  (start, count) => {
    const page: Variable[] = [];
    let index = 0;
    for (const [key, value] of collection.entries()) {
      if (index++ >= start && page.push(variable(String(key), value)) === count) break;
    }
    return page;
  };

/** The scopes and variables that the editor can unfold while a script is stopped. Valid for one stop. */
export class StoppedState {
  private readonly sources: Source[] = [];

  constructor(readonly debug: Debugger) {}

  scopes(frame: number): DebugProtocol.Scope[] {
    const variables = this.debug.variables(frame);
    const locals = variables.filter(({ isLocal }) => isLocal);
    const stack = this.debug.stack();
    const collections = this.debug.collections();
    const scope = (name: string, source: Source): DebugProtocol.Scope => ({
      name,
      variablesReference: this.sources.push(source),
      expensive: false,
    });
    const ofKind = (name: string, kind: Collection["kind"]): DebugProtocol.Scope[] => {
      const listed = collections.filter((each) => each.kind === kind).map((each) => this.summaryOf(each));
      return listed.length > 0 ? [scope(name, (start, count) => listed.slice(start, start + count))] : [];
    };
    const fromTop: Source = (start, count) =>
      stack
        .slice(start, start + count)
        .map((value, at) => variable(start + at ? String(start + at) : "top", value));
    return [
      ...(locals.length > 0 ? [scope("Subroutine", listOf(locals))] : []),
      scope("Variables", listOf(variables.filter(({ isLocal }) => !isLocal))),
      { ...scope("Stack", fromTop), indexedVariables: stack.length },
      ...ofKind("Arrays", "array"),
      ...ofKind("Maps", "map"),
    ];
  }

  variables({ variablesReference, filter, start = 0, count }: DebugProtocol.VariablesArguments): Variable[] {
    // Clients use a filter only on lists with indexed entries, and those have no named entries.
    if (filter === "named") return [];
    const page = this.sources[variablesReference - 1]?.(start, count || MOST_AT_ONCE + 1) ?? [];
    if (count || page.length <= MOST_AT_ONCE) return page;
    return page.with(-1, {
      name: "…",
      value: `only the first ${formatCount(MOST_AT_ONCE)} are shown`,
      variablesReference: 0,
    });
  }

  private summaryOf(collection: Collection): Variable {
    const { kind, name, size } = collection;
    return {
      name: printableLine(clip(name, VALUE_LENGTH)),
      value: plural(size, kind === "array" ? "element" : "key"),
      variablesReference: this.sources.push(entriesOf(collection)),
      indexedVariables: size,
    };
  }
}
