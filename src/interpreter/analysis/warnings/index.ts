import { suggest } from "../../../suggest.js";
import { splitCondition } from "../../syntax/condition.js";
import { parameterPlace } from "../../syntax/parse.js";
import { conditionPitfall } from "../pitfall.js";
import { placeOfUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";
import { lintCommands } from "./lint.js";

export function findWarnings(analysis: Analysis): void {
  const { file, listing, symbols, script, diagnostics, faulty } = analysis;
  if (listing.statements.length === 0 && diagnostics.errors.length + diagnostics.warnings.length === 0) {
    const place = { file, line: 0, allowed: script.header.allowed };
    diagnostics.report("no-statements", place, "the script has no statements, so it checks nothing");
  }
  lintCommands(analysis);
  const seen = new Set<string>();
  for (const use of symbols.uses) {
    if (use.slot !== symbols.variables.neverSet || seen.has(use.name.toLowerCase())) continue;
    seen.add(use.name.toLowerCase());
    diagnostics.report(
      "unset-variable",
      placeOfUse(use),
      () => `$$${use.name} is never set${suggest(use.name, symbols.variables.namesIn(), "$$")}`,
    );
  }
  for (const [address, statement] of listing.statements.entries()) {
    const kind = statement.params[0]?.kind;
    if (faulty.has(address) || (kind !== "condition" && kind !== "comparison")) continue;
    const pitfall = conditionPitfall(splitCondition(statement.written[0] as string, kind !== "condition"));
    if (pitfall) diagnostics.report("wrong-operator", parameterPlace(statement, 0), pitfall);
  }
}
