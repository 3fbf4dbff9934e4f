// Hover and parameter help, from the declarations that the reference is made of.

import path from "node:path";
import type { Hover, Position, Range, SignatureHelp } from "vscode-languageserver";
import { type Param, syntaxOf } from "../../interpreter/commands/command.js";
import { referenceEntry } from "../../interpreter/commands/reference.js";
import { isOption, OPTIONS, parseOption } from "../../interpreter/syntax/header.js";
import { isBlock } from "../../interpreter/syntax/signature.js";
import { type Span, textOf } from "../../interpreter/syntax/source-file.js";
import { WARNINGS } from "../../interpreter/warnings/index.js";
import { warningEntry } from "../../interpreter/warnings/reference.js";
import { type Line, readCursorLine } from "./cursor.js";
import { type Mention, type Named, namedNearby } from "./names.js";
import { lineRange, rangeOf, touches } from "./ranges.js";
import type { Workspace } from "./workspace.js";

const markdown = (value: string): { kind: "markdown"; value: string } => ({ kind: "markdown", value });

/** A Markdown code block, made by indenting: a script's text could close a fenced one. */
const codeBlock = (lines: string[]): string => lines.map((line) => `    ${line}`).join("\n");
const plainText = (text: string): string => text.replace(/[^\p{L}\p{N}\s.]/gu, "\\$&");

export function hover(workspace: Workspace, file: string, line: Line, position: Position): Hover | null {
  const [found] = namedNearby(workspace, file, position);
  if (found)
    return { contents: markdown(describe(found.mention, found.named)), range: rangeOf(found.mention.place) };
  const { start, nameEnd, commentStart, command } = readCursorLine(line, position.character);
  const candidates: [Range, string][] = [];
  if (command && nameEnd > start)
    candidates.push([lineRange(position.line, start, nameEnd), referenceEntry(command)]);

  const option = parseOption(
    line.text.slice(commentStart),
    { file: { path: file, lines: [] }, line: position.line + 1 },
    commentStart + 1,
  );
  const known = option && isOption(option.name) ? OPTIONS[option.name] : undefined;
  if (option && known) {
    const range = lineRange(position.line, commentStart, option.namePlace.endColumn - 1);
    candidates.push([range, `${codeBlock([`'@${option.name} ${known.value}`])}\n\n${known.summary}`]);
  }
  for (const { 0: code, index } of option?.name === "allow" ? line.text.matchAll(/[a-z-]+/g) : []) {
    const warning = WARNINGS.get(code);
    if (warning)
      candidates.push([lineRange(position.line, index, index + code.length), warningEntry(warning)]);
  }
  const [range, text] = candidates.find(([each]) => touches(each, position)) ?? [];
  return text === undefined ? null : { contents: markdown(text), range };
}

function describe(
  { kind, name, address }: Mention,
  { analysis: { symbols, script, listing }, mentions }: Named,
): string {
  const first = mentions.find(({ defines }) => defines);
  const slot = symbols.variables.slotOf(name, symbols.scopeAt(address));
  if (kind === "variable" && [...(script.givenSlots?.values() ?? [])].some((given) => given === slot)) {
    return `\`$$${name}\` is given to the script by the configuration or a header option.`;
  }
  if (!first) return kind === "variable" ? `\`$$${name}\` is never set.` : `There is no such ${kind}.`;
  const where = `line ${first.place.line} of ${plainText(path.basename(first.place.file.path))}`;
  const statement =
    kind === "label" ? `:${first.name}` : textOf(listing.statements[first.address]?.place ?? first.place);
  const owner = symbols.subroutineAt(first.address);
  const summary =
    kind !== "variable"
      ? `A ${kind}, on ${where}.`
      : `${owner ? `A variable of the subroutine ${plainText(owner.name)}` : "A variable"}, first set on ${where}.`;
  return `${codeBlock([...commentsAbove(first.place), statement])}\n\n${summary}`;
}

function commentsAbove({ file: { lines }, line }: Span): string[] {
  let first = line - 1;
  while (line - first <= 20 && /^\s*'(?!\s?@)/.test(lines[first - 1] ?? "")) first--;
  return lines.slice(first, line - 1).map((text) => text.trim());
}

export function signatureHelp(
  workspace: Workspace,
  file: string,
  line: Line,
  position: Position,
): SignatureHelp | null {
  const { command, parameter } = readCursorLine(line, position.character);
  if (!command || !parameter) return null;
  const params =
    parameter.params[0]?.kind === "subroutine"
      ? calledParams(workspace, file, line.text, parameter.params)
      : parameter.params.filter((param) => !isBlock(param));
  if (params.length === 0) return null;
  const label = syntaxOf({ ...command, params, syntax: undefined });
  let end = command.names[0].length;
  const parameters = params.map(({ kind, name }) => {
    const shown = kind === "output" ? `$$${name}` : name;
    const start = label.indexOf(shown, end);
    end = start + shown.length;
    return { label: [start, end] as [number, number] };
  });
  const activeParameter = params.at(-1)?.repeated
    ? Math.min(parameter.index, params.length - 1)
    : parameter.index;
  const documentation = markdown([command.summary, command.details].filter(Boolean).join(" "));
  return { signatures: [{ label, documentation, parameters }], activeSignature: 0, activeParameter };
}

/** The parameters to show for a SUB.Call: those of the subroutine that it names. */
function calledParams(
  workspace: Workspace,
  file: string,
  line: string,
  general: readonly Param[],
): readonly Param[] {
  const key = line.split("|")[1]?.trim().toLowerCase() ?? "";
  const [subroutine] = workspace
    .scriptsAround(file)
    .flatMap(({ analysis }) => analysis?.symbols.subroutines.get(key) ?? []);
  return subroutine
    ? [subroutine.name, ...subroutine.parameters].map((name) => ({ kind: "value", name }))
    : general;
}
