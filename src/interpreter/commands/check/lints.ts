// Warns of checks that pass whatever happens. A positive check with a mistake fails and so shows itself; a
// negative one, such as TST.NotEqual, stays green, and most of these rules are for those.

import { quote } from "../../script-error.js";
import type { Advice } from "../../syntax/diagnostics.js";
import { isCalculation, isOneVariable, LONGEST_SUSPECT, unquoted } from "../../syntax/lookalikes.js";
import { constantOf } from "../../syntax/template.js";
import {
  COMPOUND_CONDITION,
  EMPTY_PART,
  POINTLESS_CHECK,
  QUOTED_VALUE,
  STRAY_SPACE,
  UNCALCULATED_SUM,
} from "../../warnings/checks.js";
import { FOREIGN_SYNTAX, FOREIGN_VARIABLE } from "../../warnings/variables.js";
import type { Warning } from "../../warnings/warning.js";
import type { Usage } from "../command.js";

type Rule = (
  written: readonly string[],
  isVariable: (name: string) => boolean,
) => (Advice & { warning: Warning; index: number }) | undefined;

const sameTwice: Rule = ([first = "", second]) => {
  if (first !== second || !first.includes("$$")) return undefined;
  return {
    warning: POINTLESS_CHECK,
    index: 1,
    message: `this compares ${first} with itself; write the expected value here`,
  };
};

const sameSides: Rule = ([condition = ""]) => {
  const name = /^(\$\$\w+)[<>]?=\1$/i.exec(condition)?.[1];
  if (!name) return undefined;
  return {
    warning: POINTLESS_CHECK,
    index: 0,
    message: `this compares ${name} with itself; write the expected value on one side`,
  };
};

const emptyPart: Rule = ([, part]) => {
  if (part !== "") return undefined;
  const message =
    "the part is empty, and every text contains that; write the part, with $sp$ for a space and $pipe$ for |";
  return { warning: EMPTY_PART, index: 1, message };
};

const conditionAsMessage: Rule = ([condition = "", message = ""]) => {
  if (message === condition || !/^\s*\$\$\w+ ?(<>|[<>!]=?|=) ?(-?[\d.]+|\$\$\w+)\s*$/.test(message))
    return undefined;
  return {
    warning: COMPOUND_CONDITION,
    index: 1,
    message: `${quote(message)} is only the message of this check; give it a TST.True of its own`,
  };
};

const partAsMessage: Rule = ([, part = "", message = ""]) => {
  const isKeyword = (text: string): boolean => /^[A-Z]{3,}$/.test(text);
  if (!isKeyword(part) || !isKeyword(message)) return undefined;
  return {
    warning: COMPOUND_CONDITION,
    index: 2,
    message: `${message} is only the message of this check; give it a TST.NotContains of its own`,
  };
};

const swapped: Rule = ([text = "", part = ""]) => {
  if (!/^[a-z]+:?$/i.test(text) || !isOneVariable(part)) return undefined;
  return {
    warning: POINTLESS_CHECK,
    index: 0,
    message: `this looks for ${part} in ${quote(text)}; the text comes first: ${part}|${text}`,
  };
};

const pathAsText: Rule = ([text = "", part = ""]) => {
  if (!/^[\w?./\\-]+\.(txt|log|csv|json|xml|ini|out|html?)$/i.test(text) || part.includes("$$"))
    return undefined;
  const message = `this looks in the name ${quote(text)}, not in the file; read it first with FIL.Read|${text}|$$TEXT`;
  return { warning: POINTLESS_CHECK, index: 0, message };
};

const bareName: Rule = ([name = "", other = ""], isVariable) => {
  if (!/^[a-z_]\w*$/i.test(name) || !isVariable(name) || other.includes("$$")) return undefined;
  return {
    warning: FOREIGN_VARIABLE,
    index: 0,
    message: `${name} without $$ is plain text; write $$${name}`,
    replacement: `$$${name}`,
  };
};

const quotedValue: Rule = ([first = "", second = ""]) => {
  const [innerFirst, innerSecond] = [unquoted(first), unquoted(second)];
  if ((innerFirst === undefined) === (innerSecond === undefined)) return undefined;
  const replacement = innerFirst ?? innerSecond;
  const message = `the quotes are part of the value; write ${replacement || "nothing, for empty text"}`;
  return { warning: QUOTED_VALUE, index: innerFirst === undefined ? 1 : 0, message, replacement };
};

const spacedBars: Rule = ([first = "", second = ""]) => {
  if (!/^ .* $|^\$\$\w+ $/.test(first) || !second.startsWith(" ")) return undefined;
  return {
    warning: STRAY_SPACE,
    index: 1,
    message: "the spaces around | are part of the values; leave them out",
  };
};

const spacedValue: Rule = ([first = "", second = ""]) => {
  if (!isOneVariable(first) || !/^ \S|\S $/.test(second)) return undefined;
  const message = `this compares with ${quote(second)}; leave out the space, or write $sp$ if it is meant`;
  return { warning: STRAY_SPACE, index: 1, message };
};

const sum: Rule = (written) => {
  const index = written.slice(0, 2).findIndex((text) => text.includes("$$") && isCalculation(text, false));
  if (index === -1) return undefined;
  return {
    warning: UNCALCULATED_SUM,
    index,
    message: `${quote(written[index] as string)} is compared as text; calculate it with CAL. first`,
  };
};

const patternAsPart: Rule = ([, part = ""]) => {
  if (
    !/^\*\w[\w ]*\*$|^\^\w|^\/[A-Z]+\/i?$|^[A-Z]{3,}(\*|(, ?| OR )[A-Z]{3,})$|\w\.[*+]\w|\\d[+{]|^\(\?i\)/.test(
      constantOf(part) ?? "",
    )
  )
    return undefined;
  return {
    warning: POINTLESS_CHECK,
    index: 1,
    message: `${quote(part)} is looked for letter by letter; for a pattern, write RGX.Match`,
  };
};

/** `ERROR // no errors`, `5 # five`, `ERROR;`. Other words before a `;` may well be source code. */
const foreignEnding: Rule = ([, value = "", message]) => {
  if (
    message !== undefined ||
    !/^[\w$.]+ +(\/\/|#) \S|^(-?\d+|ERROR|FATAL|FAIL(ED)?|WARN(ING)?);$/.test(value)
  )
    return undefined;
  return {
    warning: FOREIGN_SYNTAX,
    index: 1,
    message: `all of ${quote(value)} is the value; write no ; and a comment after '`,
  };
};

const conditionAsValue: Rule = ([first = "", second = ""]) => {
  if (!/^\$\$\w+ ?(=|!=|<>|,) ?[\w$]+$/.test(first) || !/^[^$=,]+ [^$=,]+$/.test(second)) return undefined;
  return {
    warning: POINTLESS_CHECK,
    index: 0,
    message: `this compares ${first} with the message; put a | between the two values`,
  };
};

/** A `lint` that reports the first of these rules that finds something. */
const firstOf =
  (...rules: Rule[]) =>
  ({ written, isVariable, warn }: Usage): void => {
    if (written.reduce((length, text) => length + text.length, 0) > LONGEST_SUSPECT) return;
    for (const rule of rules) {
      const finding = rule(written, isVariable);
      if (!finding) continue;
      warn(finding.warning, finding, finding.index);
      return;
    }
  };

export const lintEqual = firstOf(sameTwice);
export const lintTrue = firstOf(sameSides, conditionAsMessage);
export const lintContains = firstOf(emptyPart, sameTwice);
export const lintNotEqual = firstOf(
  bareName,
  quotedValue,
  spacedBars,
  spacedValue,
  sum,
  conditionAsValue,
  foreignEnding,
);
export const lintNotContains = firstOf(
  bareName,
  swapped,
  pathAsText,
  spacedBars,
  patternAsPart,
  partAsMessage,
  foreignEnding,
);
