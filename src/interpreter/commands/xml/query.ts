// The commands that ask an XML text for values. document.ts reads the text, and xpath/ reads and evaluates an XPath.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { RecentResults, whatIsThere } from "../lookup.js";
import { forgetQueryDoubts } from "../query-doubts.js";
import { withinTimeLimit } from "../time-limit.js";
import { XmlDocument, type XmlNode } from "./document.js";
import { AXES } from "./xpath/axes.js";
import { Evaluation } from "./xpath/evaluate.js";
import { parseXPath } from "./xpath/syntax.js";
import { isNodeSet, scalarText, type XPathValue } from "./xpath/values.js";
import { EvaluationWatch } from "./xpath/watch.js";

/** A shorter text is parsed in a moment. */
const LONG_TEXT = 256 * 1024;
const NODE_BYTES_PER_CHARACTER = 30;

const expressions = new RecentResults(32, parseXPath);

const documentsOf = attemptState(
  (machine) =>
    new RecentResults(4, (text) => {
      const parse = (): XmlDocument => new XmlDocument(text);
      const document = text.length < LONG_TEXT ? parse() : withinTimeLimit(machine, parse, text.length / 200);
      machine.allocated(text.length * NODE_BYTES_PER_CHARACTER);
      return document;
    }),
);

function evaluate(
  machine: Machine,
  document: XmlDocument,
  path: string,
  watch?: EvaluationWatch,
): XPathValue {
  const value = new Evaluation(machine, document, watch).evaluate(expressions.of(path));
  watch?.warnOfMixedTypes();
  return value;
}

/** The spaces and line ends that lay a document out are no part of its values. */
const textOf = (document: XmlDocument, node: XmlNode): string =>
  node.kind === "attribute" ? document.textOf(node) : document.textOf(node).trim();

/**
 * For an error's advice: describes what the longest start of the path that still finds something leads to.
 */
function whatIsNear(machine: Machine, document: XmlDocument, path: string): string {
  const steps = /^[\w\s:.@*/-]*$/.test(path.replace(/\[[^\]]*\]/g, ""))
    ? path.match(/\/*(?:\[[^\]]*\]|[^/[])+/g)
    : null;
  for (let length = (steps?.length ?? 0) - 1; steps && length > 0; length--) {
    const start = steps.slice(0, length).join("");
    const value = evaluate(machine, document, start);
    const [node] = isNodeSet(value) ? value : [];
    if (node) return `in ${start} ${namesIn(document, node, steps[length] as string)}`;
  }
  return `at the top ${namesIn(document, document.root, steps?.[0] ?? "")}`;
}

function namesIn(document: XmlDocument, node: XmlNode, step: string): string {
  const names = new Set(document.attributesOf(node).map(({ name }) => `@${name}`));
  AXES.child(document, node, (child) => {
    if (child.kind === "element") names.add(child.name);
    return true;
  });
  const wanted = step.replace(/^\/+|\[.*/g, "");
  return whatIsThere(names.has(wanted) ? "" : wanted, names, names.size);
}

export function getFirst(
  machine: Machine,
  text: string,
  path: string,
  result?: Slot,
  fallback?: string,
): void {
  const document = documentsOf(machine).of(text);
  const watch = new EvaluationWatch(machine, document, fallback !== undefined);
  const value = evaluate(machine, document, path, watch);
  if (isNodeSet(value)) watch.tookFirstOf(value);
  const found = !isNodeSet(value) ? scalarText(value) : value[0] ? textOf(document, value[0]) : fallback;
  if (found === undefined) {
    forgetQueryDoubts(machine);
    throw new ScriptError(`the XML has nothing at ${quote(path)}: ${whatIsNear(machine, document, path)}`);
  }
  machine.set(result, machine.checked(found));
}

function storeEach(describe: (document: XmlDocument, node: XmlNode) => string) {
  return (machine: Machine, text: string, path: string, array: number): void => {
    const document = documentsOf(machine).of(text);
    const value = evaluate(machine, document, path, new EvaluationWatch(machine, document, false));
    if (!isNodeSet(value)) throw new ScriptError(`${quote(path)} gives one value, not nodes: use XML.Get`);
    const texts = value.map((node) => machine.checked(describe(document, node)));
    machine.stack.push(storeArray(machine, array, new ValueArray(texts, path)).length);
  };
}

export const getAll = storeEach(textOf);

export const getElements = storeEach((_, node) => {
  if (node.kind === "element") return node.xml;
  throw new ScriptError(`the XPath finds ${node.name || `a ${node.kind}`}, which is no element: use XML.All`);
});
