// Warns of conditions written as in other languages, which are valid here but compare something else.

import { quote } from "../../script-error.js";
import { type Comparison, splitCondition } from "../../syntax/condition.js";
import { isCalculation, isNumber, LONGEST_SUSPECT, unquoted } from "../../syntax/lookalikes.js";
import { parameterPlace } from "../../syntax/parse.js";
import { isCondition } from "../../syntax/signature.js";
import { constantOf } from "../../syntax/template.js";
import {
  COMPOUND_CONDITION,
  POINTLESS_CHECK,
  QUOTED_VALUE,
  STRAY_SPACE,
  TEXT_ORDER,
  UNCALCULATED_SUM,
  WRONG_OPERATOR,
} from "../../warnings/checks.js";
import { FOREIGN_VARIABLE } from "../../warnings/variables.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";
import type { Finding } from "./statements.js";

interface Condition extends Comparison<string> {
  /** The operator as written. */
  sign: string;
  isOrder: boolean;
  isVariable(name: string): boolean;
}

/** A variable against a number or a variable. Most conditions are such, and need no further look. */
const PLAINLY_SOUND = /^\$\$\w+(?:<>|[<>]=?|[=!])(?:-?\d+|\$\$\w+)$/;

export function warnOfConditions({ listing: { statements }, symbols, faulty, diagnostics }: Analysis): void {
  for (let address = 0; address < statements.length; address++) {
    const statement = statements[address] as Statement;
    const kind = statement.params[0]?.kind;
    if (!isCondition(kind) || faulty.has(address)) continue;
    const written = statement.written[0] as string;
    if (PLAINLY_SOUND.test(written)) continue;
    const { left, operator, right } = splitCondition(written, kind !== "condition");
    const shortened = (side: string): string => side.slice(0, LONGEST_SUSPECT);
    const condition: Condition = {
      left: shortened(left),
      operator,
      right: shortened(right),
      sign: written.slice(left.length, written.length - right.length),
      isOrder: operator !== "===" && operator !== "!==",
      isVariable: (name) => symbols.variables.slotOf(name, symbols.scopeAt(address)) !== undefined,
    };
    for (const rule of RULES) {
      const finding = rule(condition);
      if (!finding) continue;
      if (written.length > LONGEST_SUSPECT) finding.replacement = undefined;
      diagnostics.report(finding.warning, parameterPlace(statement, 0), finding);
      break;
    }
  }
}

type Rule = (condition: Condition) => Finding | undefined;

const comparesWith = (text: string): string => `this compares with the text ${quote(text)}`;

const foreignOperator: Rule = ({ left, operator, sign, right, isOrder }) => {
  const warning = WRONG_OPERATOR;
  if (isOrder) return undefined;
  if (/^(=(?!=)|==[^=])/.test(right)) {
    const replacement = `${left}${operator === "===" ? "=" : "<>"}${right.replace(/^=+/, "")}`.trim();
    return { warning, message: `${comparesWith(right)}; equal is = and not equal is ! or <>`, replacement };
  }
  if (sign === "=" && /^[<>]\s*(-?\d|\$\$)/.test(right)) {
    const replacement = `${left}${right.charAt(0)}=${right.slice(1)}`.trim();
    return {
      warning,
      message: `${comparesWith(right)}; write <= and >= with the equals sign last`,
      replacement,
    };
  }
  if (sign === "!" && (left.trim() === "" || /^[<>]\s*(-?\d|\$\$)/.test(right))) {
    return {
      warning,
      message: `! only means "not equal", so ${comparesWith(right)}; write the opposite condition, or NVV.`,
    };
  }
  if (/\w ?~$/.test(left) || /^~[ ^/]/.test(right)) {
    return {
      warning,
      message: "~ is part of the text that is compared; for a pattern, write TST.Matches or RGX.Match",
    };
  }
  return undefined;
};

const severalParts: Rule = ({ right, isOrder }) => {
  const hasSeveral =
    /\s(AND|OR|&&)\s[^=!<>]*[=!<>]/.test(right) ||
    /(\s(and|or)\s|&&)\s*\(?\$\$\w+\s*[=!<>]/i.test(right) ||
    /^\s*(-?[\d.]+|\$\$\w+) (AND|OR) (-?[\d.]+|\$\$\w+)\s*$/.test(right) ||
    (isOrder && /[<>]/.test(right));
  if (!hasSeveral) return undefined;
  const message = `a condition has one operator, so ${comparesWith(right)}; write one statement for each condition`;
  return { warning: COMPOUND_CONDITION, message };
};

const foreignKeyword: Rule = ({ left, sign, right }) => {
  const warning = WRONG_OPERATOR;
  if (/^\s*NOT\s+\(?\$\$/i.test(left) && !/^\s*not\s/i.test(right)) {
    return {
      warning,
      message: `NOT is part of the text ${quote(left)}; write the opposite condition, or NVV.`,
    };
  }
  if (/^\s*\([^)]*$/.test(left) && /^[^(]*\)\s*$/.test(right)) {
    const replacement = `${left}${sign}${right}`.trim().slice(1, -1).trim();
    return { warning, message: "the brackets are part of the two values; leave them out", replacement };
  }
  const ending = /(\sTHEN|\s\{|\s(\/\/|#) .*)\s*$/.exec(right) ?? /(?<=\d)(\sthen|[;:])\s*$/i.exec(right);
  if (!ending) return undefined;
  const hint = ending[2] ? "a comment starts with '" : `leave out ${quote(ending[0].trim())}`;
  return { warning, message: `${comparesWith(right)}; ${hint}` };
};

const calculation: Rule = ({ left, right, isOrder }) => {
  const isMonth = (side: string): boolean => /^\s*\d{4}-\d\d\s*$/.test(side);
  const sum = [left, right].find(
    (side, index) =>
      !isMonth(side) &&
      isCalculation(side, isOrder || (side.includes("$$") && isNumber(index === 0 ? right : left))),
  );
  if (sum === undefined) return undefined;
  const advice = /^\s*LEN/i.test(sum) ? "calculate it with LEN. first" : "calculate it with CAL. first";
  return {
    warning: UNCALCULATED_SUM,
    message: `${quote(sum)} is compared as text; ${advice}`,
  };
};

const quotes: Rule = ({ left, sign, right, isOrder }) => {
  const [innerLeft, innerRight] = [unquoted(left), unquoted(right)];
  if (innerLeft === undefined && innerRight === undefined) return undefined;
  if (innerLeft !== undefined && innerRight !== undefined && !isOrder) return undefined;
  const replacement = `${innerLeft ?? left.trim()}${sign}${innerRight ?? right.trim()}`;
  const side = (innerLeft === undefined ? right : left).trim();
  return {
    warning: QUOTED_VALUE,
    message: `the quotes in ${side} are part of the value; write ${replacement}`,
    replacement,
  };
};

const bareName: Rule = ({ left, sign, right, isVariable }) => {
  const name = left.trim();
  if (`${left}${right}`.includes("$") || !/^[a-z_]\w*$/i.test(name) || !isVariable(name)) return undefined;
  const message = `${name} without $$ is plain text; write $$${name}`;
  return { warning: FOREIGN_VARIABLE, message, replacement: `$$${name}${sign}${right}`.trim() };
};

/** A `*` that is meant as a wildcard. `Untitled*` is no such case: that is how editors mark a title. */
const wildcard: Rule = ({ left, right, isOrder }) => {
  if (isOrder || !/^(\*?[A-Z]{3,}|\*[A-Za-z][\w ]+)\*$/.test(right) || !left.includes("$")) return undefined;
  return {
    warning: POINTLESS_CHECK,
    message: `${comparesWith(right)}, as * is no wildcard; write STR.Find or RGX.Match on a line before`,
  };
};

const textOrder: Rule = ({ left, right, isOrder }) => {
  if (!isOrder) return undefined;
  for (const [side, other] of [
    [left, right],
    [right, left],
  ] as const) {
    const text = constantOf(side)?.trim();
    // `${N}` and its like have their own warning.
    if (!text || isNumber(text) || /^[$%{]+[a-z_]/i.test(text)) continue;
    const isAmount = /^[$€£]?-?\d[\d.]*((,\d+)+(\.\d+)?|e\d+|(,\d+)? ?([%€]|[KMGT]i?B|k|ms|s|min|h))$/i.test(
      text,
    );
    if (!isAmount && !isNumber(other)) continue;
    const hint = isAmount ? "write only digits and a point" : "write both sides in the same form";
    return {
      warning: TEXT_ORDER,
      message: `${quote(text)} is not a number, so this is no order of numbers; ${hint}`,
    };
  }
  return undefined;
};

const spaces: Rule = ({ left, sign, right }) => {
  if (isNumber(left) || isNumber(right)) return undefined;
  const padding = (side: string): string =>
    side.trim() === "" ? "" : `${/^ /.test(side)} ${/ $/.test(side)}`;
  const hasSpace = (side: string): boolean => padding(side).includes("true");
  if ((!hasSpace(left) && !hasSpace(right)) || padding(left) === padding(right)) return undefined;
  const replacement = `${left.trim()}${sign}${right.trim()}`;
  const message = `the spaces are part of the two values if they are compared as text; write ${replacement}, and $sp$ for a space that is meant`;
  // The span is trimmed, so a replacement cannot take away the outer spaces.
  return {
    warning: STRAY_SPACE,
    message,
    replacement: /^ /.test(left) || / $/.test(right) ? undefined : replacement,
  };
};

/** Only the first rule that finds something is reported, so the likelier causes come first. */
const RULES = [
  foreignOperator,
  severalParts,
  foreignKeyword,
  calculation,
  quotes,
  bareName,
  wildcard,
  textOrder,
  spaces,
];
