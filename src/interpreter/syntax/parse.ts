import { clip } from "../../printable.js";
import { suggest } from "../../suggest.js";
import type { Diagnostics } from "../analysis/diagnostics.js";
import type { SourceLine } from "../analysis/source.js";
import { type Command, type Param, syntaxOf } from "../commands/command.js";
import { commandNames, findCommand, UNSUPPORTED } from "../commands/index.js";
import { quote, ScriptError } from "../runtime/outcome.js";

export interface Statement {
  place: SourceLine;
  command: Command;
  params: readonly Param[];
  /** The parameters as written. */
  written: string[];
}

export interface Label {
  place: SourceLine;
  name: string;
  address: number;
}

export interface ParsedScript {
  statements: Statement[];
  /** By lower-case name. */
  labels: Map<string, Label>;
  /** The lines with errors. */
  unparsed: SourceLine[];
}

export function parse(lines: readonly SourceLine[], diagnostics: Diagnostics): ParsedScript {
  const script: ParsedScript = { statements: [], labels: new Map(), unparsed: [] };
  for (const place of lines) {
    const errors = diagnostics.errors.length;
    diagnostics.guard(place, () => {
      if (place.text.startsWith(":")) addLabel(script, place);
      else addStatement(script, place, diagnostics);
    });
    if (diagnostics.errors.length > errors) script.unparsed.push(place);
  }
  return script;
}

function addLabel({ labels, statements }: ParsedScript, place: SourceLine): void {
  const name = place.text.slice(1).trim();
  if (name === "" || name.includes("|")) throw new ScriptError("a label needs a name, without | in it");
  const first = labels.get(name.toLowerCase())?.place;
  if (first) {
    const file = first.file === place.file ? "" : ` of ${first.file.path}`;
    throw new ScriptError(`the label ${name} is already on line ${first.line}${file}`);
  }
  labels.set(name.toLowerCase(), { place, name, address: statements.length });
}

function addStatement({ statements }: ParsedScript, place: SourceLine, diagnostics: Diagnostics): void {
  const [command, rest] = splitCommand(place.text);
  const written = splitParameters(command, rest);
  const params = command.paramsFor?.(written) ?? command.params;
  const most = params.at(-1)?.repeated ? Number.POSITIVE_INFINITY : params.length;
  const least = params.findLastIndex((each) => !each.optional) + 1;
  while (written.length > most && written.at(-1) === "") written.pop();
  if (written.length >= least && written.length <= most) {
    statements.push({ place, command, params, written });
    return;
  }
  const message = `${wrongCount(command, least, most, written.length)}: ${syntaxOf(command)}`;
  if (command.ignoresWrongCount) {
    diagnostics.warn(place, () => `this line does nothing, because ${message}`);
    return;
  }
  // It still opens or closes its block, or the other end would be an error too.
  statements.push({ place, command, params: [], written: [] });
  throw new ScriptError(message);
}

function wrongCount({ names }: Command, least: number, most: number, given: number): string {
  const range = Number.isFinite(most) ? `${least} to ${most}` : `at least ${least}`;
  const wanted = least === most ? String(most || "no") : range;
  return `${names[0]} takes ${wanted} parameter${/(^|least )1$/.test(wanted) ? "" : "s"}, not ${given}`;
}

/** The command of a line, and the text of its parameters if it has any. */
function splitCommand(text: string): [Command, string | undefined] {
  if (text.startsWith("$$")) return [findCommand("VAR.") as Command, text];
  const nameLength = text.indexOf(".") + 1;
  for (const length of text[nameLength] === "!" ? [nameLength + 1, nameLength] : [nameLength]) {
    const plain = findCommand(text.slice(0, length));
    if (plain) return [plain, text.slice(length) || undefined];
  }
  const bar = text.indexOf("|");
  const name = (bar === -1 ? text : text.slice(0, bar)).trimEnd();
  const member = findCommand(name);
  if (!member) throw new ScriptError(explainUnknown(name, text.slice(0, nameLength)));
  return [member, bar === -1 ? undefined : text.slice(bar + 1)];
}

function explainUnknown(name: string, family: string): string {
  const advice = UNSUPPORTED.get(name.toLowerCase()) ?? UNSUPPORTED.get(family.toLowerCase());
  if (advice) return advice;
  const names = commandNames();
  const isFamily = family !== "" && names.some((known) => known.startsWith(family.toUpperCase()));
  const unknown = isFamily ? name : family || (name.split(/\s/, 1)[0] as string);
  const shown = clip(unknown, 40);
  return `unknown command ${quote(shown)}${suggest(shown, names) || "; `mrl commands` lists them all"}`;
}

function splitParameters({ form, names }: Command, rest: string | undefined): string[] {
  if (rest === undefined) return [];
  if (form === "line") return [rest];
  if (form !== "assignment") return rest.split("|");
  const equals = rest.indexOf("=");
  if (equals === -1) throw new ScriptError(`an assignment needs an equals sign, as in ${names[0]}$$NAME=1`);
  return [rest.slice(0, equals), rest.slice(equals + 1)];
}
