import { quote, ScriptError } from "../../script-error.js";
import type { Comparison } from "../../syntax/condition.js";
import { STRAY_LINE_END, TEXT_ORDER, UNLIKE_VALUES } from "../../warnings/checks.js";
import type { Machine } from "../machine.js";
import type { Instruction } from "../script.js";
import { readBy } from "../tracing/references.js";
import { noteDifference } from "./differing-values.js";
import { warnOfCaseOrSpaces, warnOfFlagAgainstWord } from "./near-equality.js";
import { compare, isDecimal, isEqual, toText, type Value } from "./values.js";

/** A date, a time of day or a version. These sort as text if they are written alike. */
const SORTABLE = /^\s*(\d{4}-\d\d\b|\d\d?:\d\d|v?\d+\.\d+\.\d|v\d|\d+[-/]\d+[-/]\d)/i;
/** `1,200`, `$9.50`, `80%`, `12 ms`. */
const QUANTITY = /^\s*\p{Sc}?\s*\d[\d.,:' ]*\s?(\p{Sc}|%|\p{L}{0,3})\s*$/u;
const VERSION = /^\s*v?\d+(\.\d+){2,}\s*$/i;
const YEAR_LAST = /^\s*\d\d?[-./]\d\d?[-./]\d{4}\b/;
const YEAR_FIRST = /^\d{4}[-/]\d\d\b/;
const LONGEST_QUANTITY = 40;
const CARRIAGE_RETURN = 13;

export function equals(machine: Machine, left: Value, right: Value): boolean {
  if (typeof left === "number" && typeof right === "number") return left === right;
  return equalsSlowly(machine, left, right);
}

function equalsSlowly(machine: Machine, left: Value, right: Value): boolean {
  noteWork(machine, left, right);
  if (isEqual(left, right)) return true;
  warnOfFlagAgainstWord(machine, left, right);
  if (typeof left === "string" && typeof right === "string") {
    if (warnOfLineEnd(machine, left, right)) return false;
    const { isCheck, leadsToCheck } = machine.script.instructions[machine.address] as Instruction;
    if (isCheck || leadsToCheck) warnOfCaseOrSpaces(machine, left, right);
  }
  noteDifference(machine, left, right);
  return false;
}

/** Warns and gives true if two texts differ only by a last line end, which output and files keep unseen. */
export function warnOfLineEnd(machine: Machine, left: string, right: string): boolean {
  const extra = Math.abs(left.length - right.length);
  if (extra !== 1 && extra !== 2) return false;
  const longer = left.length > right.length ? left : right;
  const shorter = left.length > right.length ? right : left;
  // A quick test first, as most texts do not end in a line end.
  if (longer.charCodeAt(longer.length - 1) > CARRIAGE_RETURN) return false;
  if (!/^(\r?\n|\r)$/.test(longer.slice(-extra)) || !longer.startsWith(shorter) || shorter.trim() === "")
    return false;
  machine.warn(
    STRAY_LINE_END,
    () => `${quote(longer)} differs from ${quote(shorter)} only by its line end; take that off with STR.Trim`,
  );
  return true;
}

/**
 * Compares for `<` and `>`: negative, zero or positive. A number against other text is an error if
 * `isStrict`, and else a warning.
 */
export function order(machine: Machine, left: Value, right: Value, isStrict: boolean): number {
  if (typeof left === "number" && typeof right === "number") return left < right ? -1 : left > right ? 1 : 0;
  return orderSlowly(machine, left, right, isStrict);
}

function orderSlowly(machine: Machine, left: Value, right: Value, isStrict: boolean): number {
  noteWork(machine, left, right);
  const isLeftNumber = isDecimal(left);
  if (isLeftNumber !== isDecimal(right)) {
    const [number, text] = isLeftNumber ? [left, right] : [right, left];
    objectToMixing(machine, number, text as string, isStrict);
  } else if (!isLeftNumber && sortsWrongly(left as string, right as string)) {
    machine.warn(
      TEXT_ORDER,
      () =>
        `${quote(toText(left))} and ${quote(toText(right))} are no numbers, so they are ordered as text, ` +
        "character by character; make numbers of them first, as with STR.Replace or DAT.Parse",
    );
  } else if (!isLeftNumber && areOfTwoForms(left as string, right as string)) {
    machine.warn(
      UNLIKE_VALUES,
      () =>
        `${quote(toText(left))} and ${quote(toText(right))} are ordered as text, but are not written alike`,
    );
  }
  return compare(left, right);
}

export function holds(machine: Machine, { left, operator, right }: Comparison<Value>): boolean {
  if (operator === "===" || operator === "!==") return equals(machine, left, right) === (operator === "===");
  const sign = order(machine, left, right, true);
  return sign === 0 ? operator.endsWith("=") : operator.startsWith(sign < 0 ? "<" : ">");
}

/** Counts a comparison of texts towards the next check of the limits, as one of long texts is slow. */
function noteWork(machine: Machine, left: Value, right: Value): void {
  if (typeof left === "string") machine.allocated(left.length);
  if (typeof right === "string") machine.allocated(right.length);
}

function objectToMixing(machine: Machine, number: Value, text: string, isStrict: boolean): void {
  const cause = (): string => `${text === "" ? "an empty text" : quote(text)} is not a number`;
  const other = (): string => quote(toText(number).trim()).slice(1, -1);
  if (SORTABLE.test(text)) {
    machine.warn(
      TEXT_ORDER,
      () => `${cause()}, so it is ordered against ${other()} as text; write both sides in the same form`,
    );
  } else if (isStrict) {
    throw new ScriptError(`${cause()}, so it cannot be ordered against ${other()}${hintFor(text)}`);
  } else {
    const { script, address } = machine;
    const message = (): string | undefined => {
      // A variable without a value has its own warning.
      const reads = readBy(script, script.instructions[address] as Instruction);
      if (reads.some((mention) => mention.name === text && machine.peek(mention) === undefined)) return;
      const hint = hintFor(text) || "; test for such a value with = first";
      return `${cause()}, so it is ordered against ${other()} as text${hint}`;
    };
    machine.warnings.add(TEXT_ORDER, message, address);
  }
}

function hintFor(text: string): string {
  if (text.length > 200) return "";
  if (/\$\$\w/.test(text)) return "; a variable without a value reads as its own name";
  if (/^\s*(\$\{?[a-z_]\w*\}?|%\w+%)\s*$/i.test(text)) return "; a variable is written $$NAME";
  if (/[<>]|\s(AND|OR|&&)\s/i.test(text)) return "; a condition has one operator, so write two";
  if (/^\s*["'].*["']\s*$/.test(text)) return "; quotes are part of a value, so leave them out";
  if (/^[\s\d.]+([-+*/][\s\d.]+)+$/.test(text)) return "; calculate it with CAL. first";
  if (/\d/.test(text))
    return "; a number has only a sign, digits and a point, so take the rest out with STR.Replace";
  return "";
}

/** Whether a reader would take these texts for amounts, versions or dates whose order is not that of text. */
function sortsWrongly(left: string, right: string): boolean {
  if (left.length > LONGEST_QUANTITY || right.length > LONGEST_QUANTITY) return false;
  if (!/^\D{0,2}\d/.test(left) || !/^\D{0,2}\d/.test(right)) return false;
  const both = (form: RegExp): boolean => form.test(left) && form.test(right);
  if (both(YEAR_LAST)) return true;
  const digits = both(VERSION) ? /\d+/g : both(QUANTITY) ? /\d+(?:[.,' ]\d{3}(?!\d))*/ : undefined;
  if (!digits) return false;
  const padded = (text: string): string =>
    text.replace(digits, (run) => run.replace(/\D/g, "").padStart(LONGEST_QUANTITY, "0"));
  return padded(left) < padded(right) !== left < right;
}

/** Whether a date meets a date of another form, or an amount one of another unit. */
function areOfTwoForms(left: string, right: string): boolean {
  if (left === "" || right === "" || Math.max(left.length, right.length) > LONGEST_QUANTITY) return false;
  const [isLeftDate, isRightDate] = [YEAR_FIRST.test(left), YEAR_FIRST.test(right)];
  if (isLeftDate || isRightDate) return isLeftDate !== isRightDate || left[4] !== right[4];
  const unitOf = (text: string): string => text.replace(/[\d\s.,:']/g, "");
  return QUANTITY.test(left) && QUANTITY.test(right) && unitOf(left) !== unitOf(right);
}
