// Binds a script's values, which are all text, to a statement. In SQLite the text '10' is neither equal to the
// number 10 nor less than any number, unless a column's type converts one of them. A script cannot say which it
// means, so a value that looks like a number has to work as both.

import type Sqlite from "better-sqlite3";
import { plural } from "../../../text/format.js";

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const BETWEEN = String.raw`(not\s+)?between(\s+\S+\s+and)?`;
/** These match what stands before a `?`. */
const EQUAL_TO_A_CALL = /(?<=\)|\bend|(?:\|\||->>)\s*[\w.]+)\s*(==?|!=|<>)\s*$/i;
const LISTED_FOR_A_CALL =
  /(?:\)|\bend|(?:\|\||->>)\s*[\w.]+)\s*(not\s+)?in\s*\((?!\s*(select|with|values)\b)([^(),]+,)*\s*$/i;
const COMPARED_WITH_TEXT = /\bas\s+text\s*\)\s*([<>=!]+|(not\s+)?in\s*\([^()]*)\s*$/i;
const COMPARED_WITH_A_CALL = new RegExp(String.raw`\)\s*([<>=!]+|${BETWEEN})\s*$`, "i");
const ORDERED = new RegExp(String.raw`((?<![<>])[<>]=?|\b${BETWEEN})\s*$`, "i");
const LOOK_BEHIND = 200;
/** Matches what follows a `?` that is only a part of its side of the comparison. */
const OPERATOR = /^\s*([-+*/%|&<>]|collate\b)/i;
/** A `?` that is all of the left side of a comparison, with the operator. */
const ON_THE_LEFT =
  /(?<![-+*/%|&<>=~]\s{0,40}|\b(?:between|like|glob|is)\s{1,40})(\?\d+)\s*(==?|!=|<>|<=?|>=?|(?:not\s+)?(?:in|between)\b)\s*/gi;
const MIRRORED: Record<string, string> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
/** Two items for the list of an IN: a number equals only the first, and a text only the second. */
const NUMBER_OR_TEXT = "cast(? as numeric), cast(? as text)";

/**
 * The SQL with blanks for its comments and `_` for what is in quotes, so that all positions stay the same.
 */
const codeOf = (sql: string): string =>
  sql.replace(QUOTED_OR_COMMENT, (found) => (/^[-/]/.test(found) ? " " : "_").repeat(found.length));

export const hasParameter = (sql: string): boolean => /\?|(?<![\w$])[:@$]\w/.test(codeOf(sql));

/**
 * The value to bind: a number only if SQLite would turn it back into the same text, as for `42` but not
 * `007`.
 */
function typed(database: Sqlite.Database, text: string): string | number | bigint {
  if (text.length > 20 || !DECIMAL.test(text)) return text;
  const number = text.includes(".") ? Number(text) : BigInt.asIntN(64, BigInt(text));
  return database.prepare("select cast(? as text)").pluck().get(number) === text ? number : text;
}

/** Gives each `?` its number, as SQLite counts them, so that it can be moved or written twice. */
function numbered(sql: string, count: number): string {
  const code = codeOf(sql);
  const named = /(?<![\w$])[:@$]\w+/.exec(code)?.[0];
  if (named)
    throw new Error(`values cannot be bound to a name such as ${named}; write ?, or ?1, ?2 and so on`);
  let highest = 0;
  const result = sql.replace(/\?(\d*)/g, (mark, digits: string, at: number) => {
    if (code[at] !== "?") return mark;
    const number = digits === "" ? highest + 1 : Number(digits);
    if (number === 0) throw new Error("the values count from ?1");
    highest = Math.max(highest, number);
    return `?${number}`;
  });
  if (highest !== count) throw new Error(`it takes ${plural(highest, "value")}, but got ${count}`);
  return result;
}

/** The end of the operand at `start`: names, calls and brackets, which `||` or `->>` may join. */
function endOfOperand(code: string, start: number): number {
  const step = /\s*(?:\|\||->>)\s*|\s*\(|[\w.?]+/y;
  let end = start;
  for (step.lastIndex = end; ; step.lastIndex = end) {
    const found = step.exec(code)?.[0];
    if (found === undefined) return end;
    end += found.length;
    for (let depth = found.endsWith("(") ? 1 : 0; depth > 0 && end < code.length; end++)
      depth += code[end] === "(" ? 1 : code[end] === ")" ? -1 : 0;
  }
}

/** Rewrites `? = trim(code)` and the like, so that the rules below, which look to the left of a `?`, apply to them. */
function withValuesOnTheRight(sql: string, texts: string[]): string {
  const code = codeOf(sql);
  let [rewritten, copiedTo] = ["", 0];
  for (const { 0: found, 1: mark = "", 2: operator = "", index } of code.matchAll(ON_THE_LEFT)) {
    const start = index + found.length;
    const end = endOfOperand(code, start);
    const [other, otherCode] = [sql.slice(start, end), code.slice(start, end)];
    const isList = /in$/i.test(operator);
    const hasNoType = /\(|\|\||->>/.test(isList ? otherCode.slice(1) : otherCode);
    const isWhole =
      !OPERATOR.test(code.slice(end)) &&
      !/^(not|case|exists)\b/i.test(otherCode) &&
      !/^\s*(filter|over)\b/i.test(code.slice(end));
    if (
      index < copiedTo ||
      !hasNoType ||
      !isWhole ||
      !DECIMAL.test(texts[Number(mark.slice(1)) - 1] as string)
    )
      continue;
    const asText = `cast(${mark} as text) ${operator} ${other}`;
    const replacement = isList
      ? `(${mark} ${operator} ${other} ${/^not/i.test(operator) ? "and" : "or"} ${asText})`
      : /between$/i.test(operator)
        ? `cast(${mark} as numeric) ${operator} ${other}`
        : ` ${other} ${MIRRORED[operator] ?? operator} ${mark} `;
    rewritten += sql.slice(copiedTo, index) + replacement;
    copiedTo = end;
  }
  return rewritten + sql.slice(copiedTo);
}

/**
 * Where no column's type is at hand, as in `sum(total) > ?`, a cast on the `?` makes SQLite compare both sides as
 * numbers. That would also make `trim(code) = ?` find '7' for 007, so a test for equality gets the value in both types.
 */
export function prepareWith(
  database: Sqlite.Database,
  written: string,
  texts: string[],
): Sqlite.Statement<[], unknown[]> {
  const sql = withValuesOnTheRight(numbered(written, texts.length), texts);
  const code = codeOf(sql);
  let [rewritten, copiedTo] = ["", 0];
  const values = [...code.matchAll(/\?(\d+)/g)].flatMap(({ 0: mark, 1: number, index: at }) => {
    const text = texts[Number(number) - 1] as string;
    const value = typed(database, text);
    const replace = (start: number, replacement: string): void => {
      rewritten += sql.slice(copiedTo, start) + replacement;
      copiedTo = at + mark.length;
    };
    const before = code.slice(Math.max(0, at - LOOK_BEHIND), at);
    if (!DECIMAL.test(text) || COMPARED_WITH_TEXT.test(before)) {
      replace(at, "?");
      return [value];
    }
    const isAlone = !OPERATOR.test(code.slice(at + mark.length));
    const equality = isAlone && EQUAL_TO_A_CALL.exec(before);
    if (equality) {
      const operator = equality[1]?.startsWith("=") ? "in" : "not in";
      replace(at - equality[0].length, ` ${operator} (${NUMBER_OR_TEXT})`);
      return [text, text];
    }
    if (isAlone && LISTED_FOR_A_CALL.test(before)) {
      replace(at, NUMBER_OR_TEXT);
      return [text, text];
    }
    const isOrdered =
      COMPARED_WITH_A_CALL.test(before) || (typeof value === "string" && ORDERED.test(before));
    replace(at, isOrdered ? " cast(? as numeric)" : "?");
    return [value];
  });
  const statement = database.prepare<unknown[], unknown[]>(rewritten + sql.slice(copiedTo));
  return statement.bind(values) as Sqlite.Statement<[], unknown[]>;
}
