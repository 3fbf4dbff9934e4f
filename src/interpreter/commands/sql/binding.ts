// Binds a script's values, which are all text, to a statement. In SQLite the text '10' is neither equal to the
// number 10 nor less than any number, unless a column's type converts one of them. A script cannot say which it
// means, so a value that looks like a number has to work as both.

import type Sqlite from "better-sqlite3";

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const BETWEEN = String.raw`(not\s+)?between(\s+\S+\s+and)?`;
/** These two match what stands before a `?`. */
const COMPARED_WITH_A_CALL = new RegExp(String.raw`\)\s*([<>=!]+|${BETWEEN})\s*$`, "i");
const ORDERED = new RegExp(String.raw`((?<![<>])[<>]=?|\b${BETWEEN})\s*$`, "i");
const LOOK_BEHIND = 200;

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

/**
 * Where no column's type is at hand, as in `strftime('%Y', day) = ?` or `price * 2 > ?`, a cast on the `?` makes
 * SQLite compare both sides as numbers.
 */
export function prepareWith(
  database: Sqlite.Database,
  sql: string,
  texts: string[],
): Sqlite.Statement<[], unknown[]> {
  const values = texts.map((text) => typed(database, text));
  const code = codeOf(sql);
  let index = -1;
  const withCasts = sql.replace(/\?/g, (mark, at: number) => {
    if (code[at] !== "?" || !DECIMAL.test(texts[++index] ?? "")) return mark;
    const before = code.slice(Math.max(0, at - LOOK_BEHIND), at);
    const needsCast =
      COMPARED_WITH_A_CALL.test(before) || (typeof values[index] === "string" && ORDERED.test(before));
    return needsCast ? " cast(? as numeric)" : mark;
  });
  return database.prepare<unknown[], unknown[]>(withCasts).bind(values) as Sqlite.Statement<[], unknown[]>;
}
