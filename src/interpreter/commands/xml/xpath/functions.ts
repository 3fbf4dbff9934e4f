// The functions of XPath 1.0. Texts are counted in characters, so that none is cut in two.

import { characterCount, sliceCharacters } from "../../../runtime/values/characters.js";
import type { XmlDocument, XmlNode } from "../document.js";
import {
  calculate,
  isLongInteger,
  isNodeSet,
  toDouble,
  toNumber,
  type XPathNumber,
  type XPathValue,
} from "./values.js";

/** Where an expression is evaluated. */
export interface Context {
  node: XmlNode;
  /** Counts from 1. */
  position: number;
  size: number;
}

/** The arguments of one call. One that is left out stands for the context's node. */
export interface Call {
  document: XmlDocument;
  context: Context;
  count: number;
  value(index: number): XPathValue;
  nodes(index: number): readonly XmlNode[];
  text(index: number): string;
  number(index: number): XPathNumber;
  holds(index: number): boolean;
}

export interface XPathFunction {
  /** The least and the most arguments. */
  takes: readonly [number, number];
  /** Whether it gives a number, which in a predicate selects by position. */
  givesNumber: boolean;
  call(call: Call): XPathValue;
}

type Body = XPathFunction["call"];
const other = (least: number, most: number, call: Body): XPathFunction => ({
  takes: [least, most],
  givesNumber: false,
  call,
});
const numeric = (least: number, most: number, call: Body): XPathFunction => ({
  ...other(least, most, call),
  givesNumber: true,
});

const rounding = (round: (number: number) => number): XPathFunction =>
  numeric(1, 1, (call) => {
    const number = call.number(0);
    return isLongInteger(number) ? number : round(toDouble(number));
  });

const wordsOf = (text: string): string[] => text.match(/[^ \t\r\n]+/g) ?? [];

function elementsWithIds(call: Call): XmlNode[] {
  const [{ document }, value] = [call, call.value(0)];
  const texts = isNodeSet(value) ? value.map((node) => document.textOf(node)) : [call.text(0)];
  const elements = new Set(texts.flatMap(wordsOf).flatMap((id) => document.elementWithId(id) ?? []));
  return [...elements].sort((a, b) => a.order - b.order);
}

function substring(call: Call): string {
  const text = call.text(0);
  const start = Math.round(toDouble(call.number(1)));
  const end = call.count === 3 ? start + Math.round(toDouble(call.number(2))) : Number.POSITIVE_INFINITY;
  const [from, to] = [Math.max(start, 1) - 1, Math.min(end - 1, characterCount(text))];
  return from < to ? sliceCharacters(text, from, to) : "";
}

function splitAtFirst(call: Call): [before: string, after: string] {
  const [text, mark] = [call.text(0), call.text(1)];
  const at = text.indexOf(mark);
  return at === -1 ? ["", ""] : [text.slice(0, at), text.slice(at + mark.length)];
}

function translate(call: Call): string {
  const [from, to] = [[...call.text(1)], [...call.text(2)]];
  const translated = (character: string): string => {
    const index = from.indexOf(character);
    return index === -1 ? character : (to[index] ?? "");
  };
  return Array.from(call.text(0), translated).join("");
}

function isInLanguage(call: Call): boolean {
  for (let node: XmlNode | undefined = call.context.node; node; node = node.parent) {
    const language = call.document.attributesOf(node).find(({ name }) => name === "xml:lang");
    if (language)
      return `${call.document.textOf(language)}-`.toLowerCase().startsWith(`${call.text(0)}-`.toLowerCase());
  }
  return false;
}

function sum(call: Call): XPathNumber {
  let total: XPathNumber = 0;
  for (const node of call.nodes(0)) total = calculate(total, "+", toNumber(call.document.textOf(node)));
  return total;
}

export const FUNCTIONS: ReadonlyMap<string, XPathFunction> = new Map(
  Object.entries({
    last: numeric(0, 0, ({ context }) => context.size),
    position: numeric(0, 0, ({ context }) => context.position),
    count: numeric(1, 1, (call) => call.nodes(0).length),
    id: other(1, 1, elementsWithIds),
    "local-name": other(0, 1, (call) => call.nodes(0)[0]?.localName ?? ""),
    "namespace-uri": other(0, 1, (call) => call.nodes(0)[0]?.namespace ?? ""),
    name: other(0, 1, (call) => call.nodes(0)[0]?.name ?? ""),
    string: other(0, 1, (call) => call.text(0)),
    concat: other(2, Number.POSITIVE_INFINITY, (call) =>
      Array.from({ length: call.count }, (_, index) => call.text(index)).join(""),
    ),
    "starts-with": other(2, 2, (call) => call.text(0).startsWith(call.text(1))),
    contains: other(2, 2, (call) => call.text(0).includes(call.text(1))),
    "substring-before": other(2, 2, (call) => splitAtFirst(call)[0]),
    "substring-after": other(2, 2, (call) => splitAtFirst(call)[1]),
    substring: other(2, 3, substring),
    "string-length": numeric(0, 1, (call) => characterCount(call.text(0))),
    "normalize-space": other(0, 1, (call) => wordsOf(call.text(0)).join(" ")),
    translate: other(3, 3, translate),
    boolean: other(1, 1, (call) => call.holds(0)),
    not: other(1, 1, (call) => !call.holds(0)),
    true: other(0, 0, () => true),
    false: other(0, 0, () => false),
    lang: other(1, 1, isInLanguage),
    number: numeric(0, 1, (call) => call.number(0)),
    sum: numeric(1, 1, sum),
    floor: rounding(Math.floor),
    ceiling: rounding(Math.ceil),
    round: rounding(Math.round),
  }),
);
