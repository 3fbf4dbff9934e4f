// What a user types into a debugger is compiled as a little script, and run on copies of the variables.

import { compile } from "../analysis/compile.js";
import { generateSegment } from "../runtime/generate.js";
import type { Host } from "../runtime/host.js";
import { Machine } from "../runtime/machine.js";
import type { CompiledScript } from "../runtime/script.js";
import { toText, type Value } from "../runtime/values/values.js";
import { ScriptError } from "../script-error.js";
import { SHORTENED_NAME, UNSET_VARIABLE } from "../warnings/variables.js";

export interface NamedSlot {
  name: string;
  slot: number;
  isLocal: boolean;
}

/** The variables that a statement sees. */
export interface Scope {
  machine: Machine;
  slots: readonly NamedSlot[];
  values: readonly (Value | undefined)[];
}

const RESULT = "_evaluated";
const knownScopes = new WeakMap<CompiledScript, Map<number, NamedSlot[]>>();

/**
 * The variables visible at an address: a subroutine's own, then those of the script that they do not hide.
 */
export function scopeAt(script: CompiledScript, address: number): NamedSlot[] {
  const known = knownScopes.get(script) ?? new Map<number, NamedSlot[]>();
  knownScopes.set(script, known);
  const slots = known.get(address) ?? findScope(script, address);
  known.set(address, slots);
  return slots;
}

function findScope({ instructions, slotNames = [] }: CompiledScript, address: number): NamedSlot[] {
  const own = instructions.find(
    ({ locals, target }, start) => locals && start < address && address < target,
  )?.locals;
  const anyLocal = new Set<number>(instructions.flatMap(({ locals = [] }) => locals));
  const visible = [...(own ?? []), ...[...slotNames.keys()].filter((slot) => !anyLocal.has(slot))];
  const byName = new Map<string, NamedSlot>();
  for (const slot of visible) {
    const name = slotNames[slot];
    if (name === undefined || byName.has(name.toLowerCase())) continue;
    byName.set(name.toLowerCase(), { name, slot, isLocal: anyLocal.has(slot) });
  }
  return [...byName.values()];
}

/** Throws a ScriptError if `text` is no condition, or names a variable that the statement cannot see. */
export function compileCondition(
  text: string,
  script: CompiledScript,
  address: number,
): (scope: Scope) => boolean {
  const test = compileSnippet(conditionSource(text), script, scopeAt(script, address));
  return (scope) => test(scope) === "true";
}

export function evaluate(text: string, scope: Scope): string {
  const run = (source: string): string => compileSnippet(source, scope.machine.script, scope.slots)(scope);
  const written = oneLine(text);
  const variable = scope.slots.find(({ name }) => `$$${name}`.toLowerCase() === written.toLowerCase());
  if (variable) {
    const value = scope.values[variable.slot];
    if (value === undefined) throw new ScriptError(`${written} has no value`);
    return toText(value);
  }
  if (/[=!<>]/.test(written)) return run(conditionSource(written));
  const rest = written.replace(
    /\$\$[\p{L}\p{Nd}_]+|\$tos\$|#pid#|\b(ABS|INT|ROUND|SQR|MIN|MAX|MOD)\b/giu,
    "",
  );
  const isExpression = /^[\s\d.,()+*/\\%^-]*$/.test(rest) && /[(+*/\\%^-]|\bMOD\b/i.test(written);
  return run(`${isExpression ? "CAL." : ""}$$${RESULT}=${written}\nPUS.$$${RESULT}`);
}

/** An editor may send several lines, which must not become several statements. */
const oneLine = (text: string): string => text.replace(/[\r\n]+/g, " ").trim();

function conditionSource(text: string): string {
  return `FOR.While|${oneLine(text)}\nPUS.true\nENR.\nNEX.\nPUS.false`;
}

/** Compiles a snippet that leaves its result on the stack, into a function that runs it in a scope. */
function compileSnippet(
  source: string,
  { path, folders }: CompiledScript,
  slots: readonly NamedSlot[],
): (scope: Scope) => string {
  const variables = Object.fromEntries(slots.map(({ name }) => [name, ""]));
  const compilation = compile(path, { variables, folders }, source);
  const snippet = compilation.script;
  if (!snippet) throw new ScriptError(compilation.errors[0]?.message);
  const unknown = snippet.warnings.find(
    ({ code }) => code === UNSET_VARIABLE.code || code === SHORTENED_NAME.code,
  );
  if (unknown) throw new ScriptError(unknown.message);

  return ({ machine: { host, stack, processId }, values }) => {
    // The snippet gets its own `position`, so that running it does not move that of the stopped script.
    const ownHost: Host = Object.create(host, { position: { value: new Int32Array(1) } });
    const machine = new Machine(snippet, ownHost, Number.POSITIVE_INFINITY);
    for (const { name, slot } of slots)
      machine.variables[snippet.givenSlots?.get(name) as number] = values[slot];
    machine.stack.push(stack.peek() ?? "");
    machine.processId = processId;
    generateSegment(machine, 0, false)();
    return toText(machine.stack.top());
  };
}
