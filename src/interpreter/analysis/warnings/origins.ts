// Warns of comparisons that cannot come out as meant, given where a variable gets its value.

import { isCalculation, isNumber, LONGEST_SUSPECT, unquoted } from "../../syntax/lookalikes.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import type { Slot } from "../../syntax/signature.js";
import { isCondition } from "../../syntax/signature.js";
import type { ParamRole } from "../../syntax/traits.js";
import { POINTLESS_CHECK, QUOTED_VALUE, UNCALCULATED_SUM } from "../../warnings/checks.js";
import { CANNOT_SEE } from "../../warnings/desktop.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";
import { type Finding, nameOf } from "./statements.js";

/** A variable that is the whole of one side, as in `$$A<5`. */
interface Compared {
  name: string;
  /** The operator; `in` for TST.NotContains, and `matches` for TST.NotMatches. */
  sign: string;
  other: string;
  /** The check passes if the other side is not found in the variable, or is not its value. */
  isDenied?: boolean;
}

type Rule = (source: Statement, compared: Compared) => Finding | undefined;

const assigned = (source: Statement): string =>
  source.command.assigns === "text" ? (source.written[1] as string).slice(0, LONGEST_SUSPECT) : "";

const gives = ({ params }: Statement, result: ParamRole): boolean =>
  params.some(({ role }) => role === result);

/** Rules that warn at a statement which sets the variable, whatever else sets it too. */
const OF_ANY_SOURCE: Rule[] = [
  (source, { sign, other }) => {
    const replacement = unquoted(assigned(source));
    if (replacement === undefined || sign === "in" || sign === "matches" || /["'“]/.test(other))
      return undefined;
    const message = `the quotes are part of the value, which is later compared; write ${replacement || "nothing, for empty text"}`;
    return { warning: QUOTED_VALUE, message, replacement };
  },
  (source, { other }) => {
    const value = assigned(source);
    if (!isNumber(other) || !value.includes("$$") || !isCalculation(value, true)) return undefined;
    // A variable that is added to itself gets its warning in spellings.ts.
    if (value.startsWith(source.written[0] as string) && /[+*]| - /.test(value)) return undefined;
    return {
      warning: UNCALCULATED_SUM,
      message: `this only joins texts; write CAL.${source.written.join("=")}`,
    };
  },
];

const OF_ALL_SOURCES: Rule[] = [
  (source, { isDenied }) => {
    if (!isDenied || !gives(source, "recognisedResult")) return undefined;
    return {
      warning: CANNOT_SEE,
      message: `${nameOf(source)} may miss or misread a text, so this proves nothing; check for what should be there instead`,
    };
  },
  (source, { name, sign, other }) => {
    const isForMinusOne = other === "-1" || (other === "0" && (sign === ">=" || sign === "<"));
    if (!gives(source, "positionResult") || !isForMinusOne) return undefined;
    return {
      warning: POINTLESS_CHECK,
      message: `${nameOf(source)} gives 0 for a missing part, never -1; write $$${name}=0 or $$${name}>0`,
    };
  },
  (source, { other }) => {
    if (!gives(source, "flagResult") || !/^(true|false|yes|no)$/i.test(other)) return undefined;
    return {
      warning: POINTLESS_CHECK,
      message: `${nameOf(source)} gives 1 or 0, never ${other}; compare with one of those`,
    };
  },
  (source, compared) => {
    if (compared.sign === "in" && gives(source, "loadedFileResult")) {
      return {
        warning: POINTLESS_CHECK,
        message: `$$${compared.name} is the number of a loaded file, not its text; read that with FIL.Read`,
      };
    }
    const isPath =
      gives(source, "pathResult") || /^[\w?./\\-]+\.(txt|log|csv|json|xml|out)$/i.test(assigned(source));
    return isPath ? pathAsText(compared) : undefined;
  },
];

/** Warns of a search for error words in a file's path. Searching a path for other words may well be meant. */
function pathAsText({ name, sign, other }: Compared): Finding | undefined {
  if (sign !== "in" || !/error|fail|fatal|exception|warn|todo/i.test(other)) return undefined;
  return {
    warning: POINTLESS_CHECK,
    message: `$$${name} is the file's path, not its text; read it first with FIL.Read|$$${name}|$$TEXT`,
  };
}

function comparedIn(statement: Statement): Compared[] | undefined {
  const { denies } = statement.command;
  const [first = "", second = ""] = statement.written;
  if (denies === "match") return sideOf(first, "matches", "").map((side) => ({ ...side, isDenied: true }));
  if (denies) {
    const sign = denies === "equality" ? "<>" : "in";
    const sides = [...sideOf(first, sign, second), ...(sign === "in" ? [] : sideOf(second, sign, first))];
    return sides.map((side) => ({ ...side, isDenied: true }));
  }
  if (!isCondition(paramAt(statement, 0)?.kind)) return undefined;
  const [, left = "", sign = "", right = ""] = /^([^=!<>]*)([=!<>]+)(.*)/s.exec(first) ?? [];
  // The right side counts as compared by `=`, as the rules about other operators expect the variable on the
  // left.
  return [...sideOf(left, sign, right), ...sideOf(right, "=", left)];
}

function sideOf(side: string, sign: string, other: string): Compared[] {
  return /^\$\$\w+$/.test(side) ? [{ name: side.slice(2), sign, other }] : [];
}

/** The most statements that set a variable to look at. All of them could take quadratic time. */
const MAX_SOURCES = 20;

export function warnOfOrigins(analysis: Analysis): void {
  const {
    listing: { statements },
    symbols,
    script,
    diagnostics,
  } = analysis;
  let sourcesBySlot: Map<Slot, Statement[]> | undefined;
  for (let address = 0; address < statements.length; address++) {
    const statement = statements[address] as Statement;
    if (!statement.command.denies && !isCondition(statement.params[0]?.kind)) continue;
    for (const compared of comparedIn(statement) ?? []) {
      const slot = symbols.variables.slotOf(compared.name, symbols.scopeAt(address));
      if (slot === undefined) continue;
      sourcesBySlot ??= findSources(analysis);
      const sources = sourcesBySlot.get(slot) ?? [];
      for (const source of sources) {
        for (const rule of OF_ANY_SOURCE) {
          const finding = rule(source, compared);
          if (finding) diagnostics.report(finding.warning, parameterPlace(source, 1), finding);
        }
      }
      const [first] = sources;
      const isEachFile = !first && script.header.each && slot === script.givenSlots?.get("FILE");
      const rule =
        first &&
        sources.length < MAX_SOURCES &&
        OF_ALL_SOURCES.find((each) => sources.every((source) => each(source, compared)));
      const finding = rule ? rule(first, compared) : isEachFile ? pathAsText(compared) : undefined;
      if (finding) diagnostics.report(finding.warning, parameterPlace(statement, 0), finding);
    }
  }
}

function findSources({ symbols, listing }: Analysis): Map<Slot, Statement[]> {
  const bySlot = new Map<Slot, Statement[]>();
  for (const { access, slot, address } of symbols.uses) {
    if (access !== "write") continue;
    const sources = bySlot.get(slot) ?? [];
    if (sources.length < MAX_SOURCES) sources.push(listing.statements[address] as Statement);
    bySlot.set(slot, sources);
  }
  return bySlot;
}
