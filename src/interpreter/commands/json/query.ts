// The commands that ask a JSON text for values. parse.ts reads the text into the values of value.ts, and path/ reads
// and follows a JSONPath.

import { plural } from "../../../text/format.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { isEqual } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { RecentResults, whatIsThere } from "../lookup.js";
import { forgetQueryDoubts, warnOfSeveralAnswers } from "../query-doubts.js";
import { warnOfErrorReply, warnOfMeasuredNull } from "./doubts.js";
import { doubledKey, parseJson } from "./parse.js";
import { type JsonNode, keysOf, Selection } from "./path/select.js";
import { parseJsonPath, type Segment } from "./path/syntax.js";
import { SelectionWatch } from "./path/watch.js";
import { isSameValue, JsonObject, type JsonValue, placeOf, toScriptText, typeOf } from "./value.js";

const paths = new RecentResults(32, parseJsonPath);
const documentsOf = attemptState((machine) => new RecentResults(4, (text) => parseJson(machine, text)));

function select(machine: Machine, text: string, path: string, hasDefault: boolean): JsonNode[] {
  const watch = new SelectionWatch(machine, hasDefault);
  const [document, segments] = [documentsOf(machine).of(text), paths.of(path)];
  const nodes = new Selection(machine, document, watch).select(segments);
  if (nodes.length === 0 && hasDefault) watch.searchOtherLevels(segments, document);
  if (nodes.length === 0) warnOfErrorReply(machine, document);
  watch.warnOfMixedTypes();
  return nodes;
}

/**
 * A node's value. Throws if a key on the way to it is doubled, as programs disagree on which value counts.
 */
function certainValue(node: JsonNode): JsonValue {
  for (let inner = node; inner.parent; inner = inner.parent) {
    const [{ value }, name] = [inner.parent, String(inner.key)];
    if (value instanceof JsonObject && value.doubled?.has(name)) throw doubledKey(name);
  }
  return node.value;
}

/** Where a path that finds nothing leaves the document, and whether it asks for a name there, or a part of a value. */
function deadEnd(machine: Machine, text: string, path: string): { cause(): string; isNamed: boolean } {
  const selection = new Selection(machine, documentsOf(machine).of(text));
  const segments = paths.of(path);
  const firstOf = (length: number): JsonNode | undefined => selection.select(segments.slice(0, length))[0];
  let length = 0;
  while (firstOf(length + 1)) length++;
  const node = firstOf(length) as JsonNode;
  const { descends, selectors } = segments[length] as Segment;
  const name = selectors[0]?.kind === "name" ? selectors[0].name : undefined;
  const { value } = node;
  const cause = (): string => {
    const place = placeOf(keysOf(node));
    if (value instanceof JsonObject)
      return `in ${place} ${whatIsThere(name ?? "", value.keys(), value.size)}`;
    return `${place} is ${Array.isArray(value) ? `an array of ${plural(value.length, "element")}` : quote(toScriptText(value))}`;
  };
  const hasNoParts = !["object", "array", "null"].includes(typeOf(value));
  return { cause, isNamed: !descends && (name !== undefined || hasNoParts) };
}

function nothingAt(machine: Machine, text: string, path: string): ScriptError {
  forgetQueryDoubts(machine);
  return new ScriptError(`the JSON has nothing at ${quote(path)}: ${deadEnd(machine, text, path).cause()}`);
}

/** A command that gives what `describe` makes of the first value. */
function firstAnswer(describe: (value: JsonValue) => string) {
  return (machine: Machine, text: string, path: string, result?: Slot, fallback?: string): void => {
    const nodes = select(machine, text, path, fallback !== undefined);
    const [first] = nodes;
    const answer = first ? describe(certainValue(first)) : fallback;
    if (answer === undefined) throw nothingAt(machine, text, path);
    const differs = ({ value }: JsonNode): boolean =>
      !isSameValue(value, first?.value) && !isEqual(describe(value), answer);
    const other = nodes.find(differs);
    if (other)
      warnOfSeveralAnswers(machine, nodes.length, answer, describe(other.value), "name one, or use JSN.All");
    if (first?.value === null && result !== undefined) warnOfMeasuredNull(machine, result);
    machine.set(result, machine.checked(answer));
  };
}

export const getFirst = firstAnswer(toScriptText);
export const getType = firstAnswer(typeOf);

export function getAll(machine: Machine, text: string, path: string, array: number): void {
  const nodes = select(machine, text, path, false);
  if (nodes.length === 0 && deadEnd(machine, text, path).isNamed) throw nothingAt(machine, text, path);
  const values = nodes.map((node) => machine.checked(toScriptText(certainValue(node))));
  machine.stack.push(storeArray(machine, array, new ValueArray(values)).length);
}
