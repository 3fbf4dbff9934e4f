// A JSON value in memory. JavaScript's own values would round long numbers and reorder members with numeric names.

import { compareDecimals, expandExponent } from "../decimal-text.js";

/** A number that a double would print in another way, such as `1.10` or `9007199254740993`. */
export class SpelledNumber {
  constructor(readonly text: string) {}
}

export class JsonObject extends Map<string, JsonValue> {
  /** The names that the text has twice, with different values. The map holds the last. */
  doubled: Set<string> | undefined;
}

export type JsonNumber = number | SpelledNumber;
export type JsonValue = string | JsonNumber | boolean | null | JsonValue[] | JsonObject;
export type JsonType = "string" | "number" | "boolean" | "null" | "array" | "object";
/** The name of a member, or the index of an element. */
export type Key = string | number;

export function numberOf(written: string): JsonNumber {
  const number = Number(written);
  return String(number) === written ? number : new SpelledNumber(written);
}

export const isNumber = (value: unknown): value is JsonNumber =>
  typeof value === "number" || value instanceof SpelledNumber;

export function typeOf(value: JsonValue): JsonType {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value as JsonType;
  return Array.isArray(value) ? "array" : value instanceof JsonObject ? "object" : "number";
}

/** Negative, zero or positive, by all digits. */
export function compareNumbers(left: JsonNumber, right: JsonNumber): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  return compareDecimals(toJson(left), toJson(right));
}

/** The order of members and the spelling of a number do not count. */
export function isSameValue(left: JsonValue, right: JsonValue | undefined): boolean {
  if (left === right) return true;
  if (isNumber(left)) return isNumber(right) && compareNumbers(left, right) === 0;
  if (Array.isArray(left)) {
    if (!Array.isArray(right) || left.length !== right.length) return false;
    return left.every((element, index) => isSameValue(element, right[index]));
  }
  if (!(left instanceof JsonObject && right instanceof JsonObject) || left.size !== right.size) return false;
  for (const [name, member] of left) if (!isSameValue(member, right.get(name))) return false;
  return true;
}

/** Compact JSON, with numbers as they were written. */
export function toJson(value: JsonValue): string {
  if (value instanceof SpelledNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  if (!(value instanceof JsonObject)) return JSON.stringify(value);
  return `{${Array.from(value, ([name, member]) => `${JSON.stringify(name)}:${toJson(member)}`).join()}}`;
}

/** What a script gets: a string without its quotes, a number without an exponent, and anything else as JSON. */
export function toScriptText(value: JsonValue): string {
  if (typeof value === "string") return value;
  const json = toJson(value);
  const [, sign, whole, fraction = "", exponent] = /^(-?)(\d+)(?:\.(\d+))?e([-+]?\d{1,3})$/i.exec(json) ?? [];
  return whole ? sign + expandExponent(whole, fraction, Number(exponent)) : json;
}

/** The JSONPath of a place, for a message. */
export function placeOf(keys: readonly Key[]): string {
  const step = (key: Key): string =>
    typeof key === "string" && /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(key)
      ? `.${key}`
      : `[${JSON.stringify(key)}]`;
  return `$${keys.map(step).join("")}`;
}
