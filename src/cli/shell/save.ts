import path from "node:path";
import { compile, diagnosticsOf } from "../../interpreter/analysis/compile.js";
import { withGivenNames } from "../../interpreter/inputs/given-names.js";
import { resultPath } from "../../results/results.js";
import { UserError } from "../../text/errors.js";
import { plural } from "../../text/format.js";
import { printableLine } from "../../text/printable.js";
import { compileOptionsOf } from "../../worker/script-values.js";
import { maskTyped } from "./mask-typed.js";
import { writeOutputFile } from "./output-file.js";
import { type Session, say, showDiagnostics } from "./session.js";

/** The script is checked as a whole, as a line in it may depend on one that failed or was dropped. */
export function saveScript(session: Session, argument: string): void {
  const { lines } = session.transcript;
  if (lines.length === 0) throw new UserError("no line has worked yet");
  const typed = `${lines.join("\n").replace(/^\n+/, "")}\n`;
  const text = maskTyped(typed);
  const file = writeOutputFile(argument, Buffer.from(text));
  const { cwd } = session.settings;
  say(`Saved ${plural(text.split("\n").length - 1, "line")} to ${printableLine(resultPath(cwd, file))}.`);
  if (text !== typed)
    say("A secret was typed, and is saved as ***. Put a variable there, and give it with --secret.");
  if (path.dirname(file) !== cwd)
    say("Its relative paths now start at its own folder, and no longer at this one.");
  const compilation = compile(file, withGivenNames(compileOptionsOf(session.settings)));
  showDiagnostics(diagnosticsOf(compilation));
  session.hasFailed ||= !compilation.script;
}
