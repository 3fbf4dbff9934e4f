import type { Usage } from "../../commands/command.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import type { Span } from "../../syntax/source-file.js";
import { constantOf } from "../../syntax/template.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";

/** Calls the `lint` of each statement's command. */
export function lintCommands({ listing: { statements }, symbols, faulty, diagnostics }: Analysis): void {
  const open: string[] = [];
  /** The text of the latest STR.Block for each variable, unless it is raw. */
  const blockTexts = new Map<string, string | undefined>();
  const keyOf = (variable = ""): string => variable.trim().toLowerCase();
  let depths: Map<string, number> | undefined;
  for (let address = 0; address < statements.length; address++) {
    const statement = statements[address] as Statement;
    const { command, written, place } = statement;
    if (statement.textBlock) {
      const lines = statement.textBlock.lines.map(({ file, line }) => file.lines[line - 1]);
      blockTexts.set(keyOf(written[0]), keyOf(written[1]) === "raw" ? undefined : lines.join("\n"));
    }
    if (command.lint && !faulty.has(address)) {
      const at = (index?: number): Span => (index === undefined ? place : parameterPlace(statement, index));
      const usage: Usage = {
        written,
        constant(index) {
          const text = written[index];
          return text === undefined || paramAt(statement, index)?.kind === "literal"
            ? text
            : constantOf(text);
        },
        blockText: (index) => blockTexts.get(keyOf(written[index])),
        isVariable: (name) => symbols.variables.slotOf(name, symbols.scopeAt(address)) !== undefined,
        enclosing: () => [...(depths ?? [])].flatMap(([name, depth]) => (depth > 0 ? [name] : [])),
        warn: (warning, message, index) => diagnostics.report(warning, at(index), message),
        error: (message, index) => diagnostics.report("bad-parameter", at(index), message),
      };
      diagnostics.attempt("bad-parameter", place, () => command.lint?.(usage));
    }
    const role = command.block;
    const opens = role === "if" || role === "for" || role === "subroutine";
    const closes = role === "endIf" || role === "next" || role === "endSubroutine";
    const name = opens ? command.names[0] : closes ? open.pop() : undefined;
    if (name === undefined) continue;
    if (opens) open.push(name);
    depths ??= new Map();
    depths.set(name, (depths.get(name) ?? 0) + (opens ? 1 : -1));
  }
}
