// Binds a script's values, which are all text, to a statement. In SQLite the text '10' is neither equal to the
// number 10 nor less than any number, unless a column's type converts one of them. A script cannot say which it
// means, so a value that looks like a number has to work as both.

import type Sqlite from "better-sqlite3";

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const BETWEEN = String.raw`(not\s+)?between(\s+\S+\s+and)?`;
/** These match what stands before a `?`. */
const EQUAL_TO_A_CALL = /(?<=\))\s*(==?|!=|<>)\s*$/;
const LISTED_FOR_A_CALL = /\)\s*(not\s+)?in\s*\((?!\s*(select|with|values)\b)([^(),]+,)*\s*$/i;
const COMPARED_WITH_TEXT = /\bas\s+text\s*\)\s*([<>=!]+|(not\s+)?in\s*\([^()]*)\s*$/i;
const COMPARED_WITH_A_CALL = new RegExp(String.raw`\)\s*([<>=!]+|${BETWEEN})\s*$`, "i");
const ORDERED = new RegExp(String.raw`((?<![<>])[<>]=?|\b${BETWEEN})\s*$`, "i");
const LOOK_BEHIND = 200;
/** Matches what follows a `?` that is only a part of its side of the comparison. */
const OPERATOR = /^\s*([-+*/%|&<>]|collate\b)/i;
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

/**
 * Where no column's type is at hand, as in `sum(total) > ?`, a cast on the `?` makes SQLite compare both sides as
 * numbers. That would also make `trim(code) = ?` find '7' for 007, so a test for equality gets the value in both types.
 */
export function prepareWith(
  database: Sqlite.Database,
  sql: string,
  texts: string[],
): Sqlite.Statement<[], unknown[]> {
  const code = codeOf(sql);
  const marks = [...code.matchAll(/\?/g)].map(({ index }) => index);
  let [rewritten, copiedTo] = ["", 0];
  const values = texts.flatMap((text, index) => {
    const value = typed(database, text);
    const at = marks[index];
    if (at === undefined || !DECIMAL.test(text)) return [value];
    const replace = (start: number, replacement: string): void => {
      rewritten += sql.slice(copiedTo, start) + replacement;
      copiedTo = at + 1;
    };
    const before = code.slice(Math.max(0, at - LOOK_BEHIND), at);
    if (COMPARED_WITH_TEXT.test(before)) return [value];
    const isAlone = !OPERATOR.test(code.slice(at + 1));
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
    if (COMPARED_WITH_A_CALL.test(before) || (typeof value === "string" && ORDERED.test(before)))
      replace(at, " cast(? as numeric)");
    return [value];
  });
  const statement = database.prepare<unknown[], unknown[]>(rewritten + sql.slice(copiedTo));
  return statement.bind(values) as Sqlite.Statement<[], unknown[]>;
}
