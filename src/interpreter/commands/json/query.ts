import { JSONPathEnvironment, JSONPathError, type JSONPathNode, JSONPathQuery, jsonpath } from "json-p3";
import { plural } from "../../../text/format.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { RecentResults, whatIsThere } from "../lookup.js";
import { withinTimeLimit } from "../time-limit.js";
import { JsonDocument, MAX_DEPTH } from "./document.js";

const environment = new JSONPathEnvironment({ maxRecursionDepth: MAX_DEPTH + 2 });
const queries = new RecentResults(32, compile);
const documentsOf = attemptState(
  (machine) => new RecentResults(4, (text) => new JsonDocument(text, (size) => machine.allocated(size))),
);

function compile(written: string): JSONPathQuery {
  const path = written.trim();
  if (/\?.*[=<>]\s*-?\d{16}/.test(path)) {
    throw new ScriptError(
      "a filter cannot tell numbers of 16 digits apart: take them with JSN.All, and compare them in the script",
    );
  }
  try {
    return environment.compile(/^\$(?![\w])/.test(path) ? path : `$${/^[.[]/.test(path) ? "" : "."}${path}`);
  } catch (error) {
    if (!(error instanceof JSONPathError)) throw error;
    const hint = 'an element is written [0], and an unusual name ["a b"]';
    throw new ScriptError(`${quote(path)} is no JSONPath: ${error.message} (${hint})`);
  }
}

function select(
  machine: Machine,
  document: JsonDocument,
  query: JSONPathQuery,
  wanted: number,
): JSONPathNode[] {
  const take = (): JSONPathNode[] => {
    const nodes: JSONPathNode[] = [];
    for (const node of query.lazyQuery(document.root)) if (nodes.push(node) === wanted) break;
    return nodes;
  };
  const maySearchLong = query.segments.some(
    (segment) =>
      isDescent(segment) ||
      segment.selectors.some((each) => each instanceof jsonpath.selectors.FilterSelector),
  );
  return maySearchLong ? withinTimeLimit(machine, take) : take();
}

const isDescent = (segment: jsonpath.JSONPathSegment): boolean => String(segment).startsWith("..");

/** Where a path that finds nothing leaves the document, and whether it asks for a name or an index there. */
function deadEnd(
  machine: Machine,
  document: JsonDocument,
  query: JSONPathQuery,
): { cause: string; isNamed: boolean } {
  const { segments } = query;
  const firstOf = (length: number): JSONPathNode | undefined =>
    select(machine, document, new JSONPathQuery(environment, segments.slice(0, length)), 1)[0];
  let length = 0;
  while (firstOf(length + 1)) length++;
  const { value, location } = firstOf(length) as JSONPathNode;
  const segment = segments[length] as jsonpath.JSONPathSegment;
  const [selector] = segment.selectors;
  const name = selector instanceof jsonpath.selectors.NameSelector ? selector.name : undefined;
  const place = location.reduce(
    (text, step) => text + (typeof step === "number" ? `[${step}]` : `.${step}`),
    "$",
  );
  const isContainer = typeof value === "object" && value !== null;
  const keys = isContainer && !Array.isArray(value) ? Object.keys(value) : undefined;
  const cause = keys
    ? `in ${place} ${whatIsThere(name ?? "", keys, keys.length)}`
    : `${place} is ${Array.isArray(value) ? `an array of ${plural(value.length, "element")}` : quote(document.textAt(location))}`;
  return { cause, isNamed: !isDescent(segment) && (name !== undefined || (!isContainer && value !== null)) };
}

const nothingAt = (path: string, cause: string): ScriptError =>
  new ScriptError(`the JSON has nothing at ${quote(path)}: ${cause}`);

export function getFirst(
  machine: Machine,
  text: string,
  path: string,
  result?: Slot,
  fallback?: string,
): void {
  const [document, query] = [documentsOf(machine).of(text), queries.of(path)];
  const [node] = select(machine, document, query, 1);
  const value = node ? document.textAt(node.location) : fallback;
  if (value === undefined) throw nothingAt(path, deadEnd(machine, document, query).cause);
  machine.set(result, machine.checked(value));
}

export function getAll(machine: Machine, text: string, path: string, array: number): void {
  const [document, query] = [documentsOf(machine).of(text), queries.of(path)];
  const nodes = select(machine, document, query, Number.POSITIVE_INFINITY);
  const end = nodes.length === 0 ? deadEnd(machine, document, query) : undefined;
  if (end?.isNamed) throw nothingAt(path, end.cause);
  const values = nodes.map(({ location }) => machine.checked(document.textAt(location)));
  machine.stack.push(storeArray(machine, array, new ValueArray(values)).length);
}
