import { didYouMean, nearest } from "../../../text/suggest.js";
import type { Advice } from "../../syntax/diagnostics.js";
import { paramAt } from "../../syntax/parse.js";
import type { Slot } from "../../syntax/signature.js";
import { isCondition } from "../../syntax/signature.js";
import type { CommandTraits } from "../../syntax/traits.js";
import { LOCAL_VARIABLE, SHORTENED_NAME, UNSET_VARIABLE } from "../../warnings/variables.js";
import type { Statement } from "../listing.js";
import { placeOfUse, type Subroutine, type VariableUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";
import { decidesAt } from "./statements.js";

/**
 * The most shortened names to look into. Each needs a search among all names, and a script may have very
 * many.
 */
const MAX_SHORTENED_NAMES = 200;

/** Short names are all near each other: `$$COUNT` is two edits from `$$OUT`. */
const nearestName = (name: string, names: string[]): string | undefined =>
  nearest(name, names, name.length < 8 ? 1 : 2);

export function warnOfVariables(analysis: Analysis): void {
  const { symbols, diagnostics } = analysis;
  // An include or a table of cases that could not be read may be what sets the variables.
  if (diagnostics.errors.some(({ code }) => code === "bad-include" || code === "bad-option")) return;
  let warnedOf: Set<string> | undefined;
  let meanings: Map<string, string | undefined> | undefined;
  for (let position = 0; position < symbols.uses.length; position++) {
    const use = symbols.uses[position] as VariableUse;
    if (use.slot === symbols.variables.neverSet) {
      warnedOf ??= new Set();
      if (warnedOf.has(use.name.toLowerCase())) continue;
      diagnostics.report(UNSET_VARIABLE, placeOfUse(use), () => {
        warnedOf?.add(use.name.toLowerCase());
        return neverSet(use, analysis);
      });
    } else if (use.rest !== "") {
      meanings ??= new Map();
      warnOfShortened(use, meanings, analysis);
    }
  }
  if (diagnostics.errors.length > 0) return;
  if (readsBeforeSetting(analysis)) warnOfEarlyReads(analysis);
  if (symbols.subroutines.size > 0) warnOfLocals(analysis);
}

function neverSet({ name, address }: VariableUse, { symbols }: Analysis): Advice {
  const owner = [...symbols.subroutines.values()].find(({ scope }) => scope.has(name.toLowerCase()));
  if (owner) {
    return {
      message: `$$${name} is never set here: the subroutine ${owner.name} has its own; hand it over with SUB.Return and POP.`,
    };
  }
  const meant = nearestName(name, symbols.variables.namesIn(symbols.scopeAt(address)));
  const hint = didYouMean(meant, "$$") || `; set it first, or give it with --var ${name}=...`;
  return { message: `$$${name} is never set${hint}`, replacement: meant && `$$${meant}` };
}

/** `$$FIL_old` is sound. `$$MAX_AGE` is not, if there is a `$$MAXAGE`, or if a number is needed. */
function warnOfShortened(
  use: VariableUse,
  meanings: Map<string, string | undefined>,
  analysis: Analysis,
): void {
  const { listing, symbols, diagnostics } = analysis;
  const { name, rest } = use;
  const whole = name + rest;
  if (!meanings.has(whole) && meanings.size < MAX_SHORTENED_NAMES) {
    const longNames = symbols.variables.slotNames.filter(
      (each): each is string => (each?.length ?? 0) > name.length,
    );
    const bare = (text: string): string => text.toLowerCase().replaceAll("_", "");
    meanings.set(
      whole,
      longNames.find((each) => bare(each) === bare(whole)) ?? nearestName(whole, longNames),
    );
  }
  const meant = meanings.get(whole);
  if (!meant && !looksLikeOneName(use, listing.statements[use.address] as Statement)) return;
  const isVisible = meant && symbols.variables.slotOf(meant, symbols.scopeAt(use.address)) !== undefined;
  const hint = isVisible ? didYouMean(meant, "$$") : `; set $$${whole}, or write the name that you mean`;
  diagnostics.report(SHORTENED_NAME, placeOfUse({ ...use, name: whole }), {
    message: `$$${whole} is never set, so it is read as $$${name} and the text "${rest}"${hint}`,
    replacement: isVisible ? `$$${meant}` : undefined,
  });
}

function looksLikeOneName({ name, rest, index }: VariableUse, statement: Statement): boolean {
  const kind = paramAt(statement, index)?.kind;
  if (kind === "number" || kind === "numberOrNaN") return !/^\d+$/.test(rest);
  if (!decidesAt(statement, index) || kind === "path") return false;
  const written = statement.written[index] as string;
  const sides = isCondition(kind) ? written.split(/[=!<>]+/) : [written];
  if (!sides.some((side) => side.trim() === `$$${name}${rest}`)) return false;
  if (isCondition(kind) && /<(?!>)|(?<!<)>/.test(written)) return true;
  // `$$TOTAL`, `$$Total` and `$$total` are one word each; `$$LENpx` and `$$FIL_old` are two.
  return name !== name.toUpperCase() || rest === rest.toUpperCase();
}

/**
 * A quick test for a read before the first write. It uses that slots are numbered in the order of first
 * writes.
 */
function readsBeforeSetting({ symbols }: Analysis): boolean {
  let highestSet = 0;
  for (let position = 0; position < symbols.uses.length; position++) {
    const { access, slot } = symbols.uses[position] as VariableUse;
    if (slot <= highestSet) continue;
    if (access === "read") return true;
    highestSet = slot;
  }
  return false;
}

/**
 * Warns of a read before the first write. It stops at the first label, jump or loop, past which order is
 * unknown.
 */
function warnOfEarlyReads({ listing: { statements, labels }, symbols, script, diagnostics }: Analysis): void {
  let end = statements.length;
  for (const { address } of labels.values()) end = Math.min(end, address);
  for (let address = 0; address < end; address++) {
    const { command, params } = statements[address] as Statement;
    const mayRepeat =
      command.block === "for" || params.some(({ kind }) => kind === "label" || kind === "subroutine");
    if (mayRepeat && !symbols.subroutineAt(address)) end = address + 1;
  }
  const isSet: boolean[] = [true];
  for (const slot of script.givenSlots?.values() ?? []) isSet[slot] = true;
  for (const use of symbols.uses) {
    const { slot, address, index } = use;
    if (address >= end) break;
    if (isSet[slot] || symbols.subroutineAt(address)) continue;
    if (use.access === "read" && !decidesAt(statements[address] as Statement, index)) continue;
    isSet[slot] = true;
    // Comparing a variable with its own spelling is the way to ask whether it has a value.
    const asksForValue = statements[address]?.written.some((text) => /\$dollar\$/i.test(text));
    if (use.access !== "read" || asksForValue) continue;
    diagnostics.report(
      UNSET_VARIABLE,
      placeOfUse(use),
      `$$${use.name} has no value yet; set it before this line`,
    );
  }
}

/**
 * Warns where a subroutine's own variable hides the script's: `VIC.$$ERRORS` in one counts nothing outside
 * it.
 */
function warnOfLocals(analysis: Analysis): void {
  const { symbols } = analysis;
  const { ofScript } = symbols.variables;
  const hidesOne = ({ scope }: Subroutine): boolean => [...scope.keys()].some((key) => ofScript.has(key));
  if (![...symbols.subroutines.values()].some(hidesOne)) return;
  const usesOf = new Map<Slot, VariableUse[]>();
  for (const use of symbols.uses) {
    const uses = usesOf.get(use.slot);
    if (uses) uses.push(use);
    else usesOf.set(use.slot, [use]);
  }
  for (const subroutine of symbols.subroutines.values()) {
    for (const [key, slot] of subroutine.scope) {
      const outer = ofScript.get(key);
      if (outer === undefined) continue;
      const isOuterRead = usesOf.get(outer)?.some(({ access }) => access === "read") ?? false;
      warnOfLocal(usesOf.get(slot) ?? [], subroutine, isOuterRead, analysis);
    }
  }
}

function warnOfLocal(
  uses: VariableUse[],
  subroutine: Subroutine,
  isOuterRead: boolean,
  analysis: Analysis,
): void {
  const [first, second] = uses;
  if (!first || first.address === subroutine.start) return;
  const assignmentAt = ({ address }: VariableUse): CommandTraits["assigns"] =>
    analysis.listing.statements[address]?.command.assigns;
  const warn = (consequence: string): void =>
    analysis.diagnostics.report(
      LOCAL_VARIABLE,
      placeOfUse(first),
      `$$${first.name} is the subroutine's own, because it sets it, so ${consequence}`,
    );

  const written = new Set(uses.filter(({ access }) => access === "write").map(({ address }) => address));
  const isLost = uses.every((use) => written.has(use.address) && assignmentAt(use));
  // `CAL.$$SUM=$$SUM+1` may mean to start from 0.
  const readsFirst =
    first.access === "read" || (second?.address === first.address && assignmentAt(first) !== "calculation");
  if (isLost && isOuterRead)
    warn("the script's variable does not change; hand the value back with SUB.Return and POP.");
  else if (readsFirst)
    warn("it has no value yet; pass the script's as a parameter, or set a variable of another name");
}
