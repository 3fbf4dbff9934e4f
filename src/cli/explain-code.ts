import { ERRORS } from "../interpreter/error-codes.js";
import { WARNINGS } from "../interpreter/warnings/index.js";
import { warningEntry } from "../interpreter/warnings/reference.js";
import { UserError } from "../text/errors.js";
import { suggest } from "../text/suggest.js";

const MEANINGS: ReadonlyMap<string, string> = new Map(Object.entries(ERRORS));

/** The text of `mrl check --explain`. The code may be pasted with the brackets that a warning shows it in. */
export function explainCode(written: string): string {
  const code = written.toLowerCase().replace(/^\[(.*)\]$/, "$1");
  const warning = WARNINGS.get(code);
  if (warning) return warningEntry(warning);
  const meaning = MEANINGS.get(code);
  if (meaning) return `\`${code}\`: an error, which keeps a script from starting\n\n${meaning}`;
  const hint = suggest(code, [...WARNINGS.keys(), ...MEANINGS.keys()]);
  throw new UserError(`no warning or error has the code "${written}"${hint}`);
}
