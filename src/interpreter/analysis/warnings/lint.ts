import type { Usage } from "../../commands/command.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import type { Span } from "../../syntax/source-file.js";
import { constantOf } from "../../syntax/template.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";

const keyOf = (variable = ""): string => variable.trim().toLowerCase();

/** Calls the `lint` of each statement's command. */
export function lintCommands(analysis: Analysis): void {
  const { listing, faulty, diagnostics } = analysis;
  const above = new StatementsAbove();
  for (let address = 0; address < listing.statements.length; address++) {
    const statement = listing.statements[address] as Statement;
    const { command, place } = statement;
    if (statement.textBlock) above.addTextBlock(statement);
    if (command.lint && !faulty.has(address)) {
      const usage = usageOf(statement, address, above, analysis);
      diagnostics.attempt("bad-parameter", place, () => command.lint?.(usage));
    }
    if (command.block) above.addBlockStatement(statement);
  }
}

function usageOf(
  statement: Statement,
  address: number,
  above: StatementsAbove,
  { symbols, diagnostics }: Analysis,
): Usage {
  const { written, place } = statement;
  const at = (index?: number): Span => (index === undefined ? place : parameterPlace(statement, index));
  return {
    written,
    constant(index) {
      const text = written[index];
      return text === undefined || paramAt(statement, index)?.kind === "literal" ? text : constantOf(text);
    },
    blockText: (index) => above.blockTexts?.get(keyOf(written[index])),
    isVariable: (name) => symbols.variables.slotOf(name, symbols.scopeAt(address)) !== undefined,
    enclosing: () => [...(above.depths ?? [])].flatMap(([name, depth]) => (depth > 0 ? [name] : [])),
    warn: (warning, message, index) => diagnostics.report(warning, at(index), message),
    error: (message, index) => diagnostics.report("bad-parameter", at(index), message),
  };
}

/** What a `lint` may know of the statements above its own. */
class StatementsAbove {
  /** The text of the latest STR.Block for each variable, unless it is raw. */
  blockTexts: Map<string, string | undefined> | undefined;
  /** How many blocks of each command are open. */
  depths: Map<string, number> | undefined;
  private readonly open: string[] = [];

  addTextBlock({ textBlock, written }: Statement): void {
    const lines = textBlock?.lines.map(({ file, line }) => file.lines[line - 1]);
    this.blockTexts ??= new Map();
    this.blockTexts.set(keyOf(written[0]), keyOf(written[1]) === "raw" ? undefined : lines?.join("\n"));
  }

  addBlockStatement({ command: { block, names } }: Statement): void {
    const opens = block === "if" || block === "for" || block === "subroutine";
    const closes = block === "endIf" || block === "next" || block === "endSubroutine";
    const name = opens ? names[0] : closes ? this.open.pop() : undefined;
    if (name === undefined) return;
    if (opens) this.open.push(name);
    this.depths ??= new Map();
    this.depths.set(name, (this.depths.get(name) ?? 0) + (opens ? 1 : -1));
  }
}
