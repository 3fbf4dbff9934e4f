import path from "node:path";
import {
  type CodeAction,
  CodeActionKind,
  DiagnosticSeverity,
  DiagnosticTag,
  type Range,
  type Diagnostic as Shown,
  type TextEdit,
} from "vscode-languageserver";
import { stripComment } from "../../interpreter/syntax/comments.js";
import type { Diagnostic } from "../../interpreter/syntax/diagnostics.js";
import type { Span } from "../../interpreter/syntax/source-file.js";
import { IGNORED_STATEMENT, UNREACHABLE_CHECK } from "../../interpreter/warnings/flow.js";
import { lineRange, rangeOf } from "./ranges.js";
import { indentOf, Structure } from "./structure.js";
import type { Checked, Workspace } from "./workspace.js";

function shown(diagnostic: Diagnostic): Shown {
  const { severity, code, message } = diagnostic;
  return {
    range: rangeOf(diagnostic),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: "mrl",
    message,
    ...((code === UNREACHABLE_CHECK.code || code === IGNORED_STATEMENT.code) && {
      tags: [DiagnosticTag.Unnecessary],
    }),
  };
}

const allOf = ({ diagnostics }: Checked): Diagnostic[] => [...diagnostics.errors, ...diagnostics.warnings];

/** The diagnostics of each open file and of the files that it includes, by URI. */
export function diagnosticsByUri(workspace: Workspace): Map<string, Shown[]> {
  const byUri = new Map<string, Map<string, Shown>>();
  const listOf = (file: string): Map<string, Shown> => {
    const uri = workspace.uriOf(file);
    return byUri.get(uri) ?? (byUri.set(uri, new Map()).get(uri) as Map<string, Shown>);
  };
  const add = (file: string, diagnostic: Shown): void => {
    const { line, character } = diagnostic.range.start;
    listOf(file).set(`${line} ${character} ${diagnostic.message}`, diagnostic);
  };

  for (const file of workspace.openFiles()) {
    const key = workspace.keyOf(file);
    listOf(file);
    for (const checked of workspace.scriptsAround(file)) {
      const isOwn = workspace.keyOf(checked.path) === key;
      const failedIncludes = new Set<string>();
      for (const diagnostic of allOf(checked)) {
        const isHere = workspace.keyOf(diagnostic.file) === key;
        if (isHere || isOwn) add(diagnostic.file, shown(diagnostic));
        if (isHere || !isOwn || diagnostic.severity !== "error" || failedIncludes.has(diagnostic.file))
          continue;
        failedIncludes.add(diagnostic.file);
        const line = includeLineOf(diagnostic.file, checked);
        if (line) add(file, atIncludeLine(line, diagnostic, workspace));
      }
    }
  }
  const byLine = (a: Shown, b: Shown): number =>
    a.range.start.line - b.range.start.line || a.range.start.character - b.range.start.character;
  return new Map(Array.from(byUri, ([uri, list]) => [uri, [...list.values()].sort(byLine)]));
}

/** The `#INC:` line of the script itself through which `file` is included, directly or not. */
function includeLineOf(file: string, { analysis }: Checked): Span | undefined {
  let place = analysis?.listing.includes.find((include) => include.path === file)?.place;
  while (place?.includedFrom) place = place.includedFrom as Span;
  return place;
}

/**
 * Repeats an include's error at the `#INC:` line, so that a script which cannot start does not look clean.
 */
function atIncludeLine(place: Span, error: Diagnostic, workspace: Workspace): Shown {
  const location = { uri: workspace.uriOf(error.file), range: rangeOf(error) };
  return {
    ...shown(error),
    range: rangeOf(place),
    message: `${path.basename(error.file)}:${error.line}: ${error.message}`,
    relatedInformation: [{ location, message: error.message }],
  };
}

export function quickFixes(
  workspace: Workspace,
  file: string,
  lines: string[],
  { start, end }: Range,
): CodeAction[] {
  const actions = new Map<string, CodeAction>();
  const uri = workspace.uriOf(file);
  let structure: Structure | undefined;
  for (const checked of workspace.scriptsAround(file)) {
    for (const diagnostic of allOf(checked)) {
      const range = rangeOf(diagnostic);
      const { line } = range.start;
      if (line < start.line || line > end.line || workspace.keyOf(diagnostic.file) !== workspace.keyOf(file))
        continue;
      const offer = (title: string, edit: TextEdit, isPreferred = false): void => {
        const action = {
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [shown(diagnostic)],
          isPreferred,
          edit: { changes: { [uri]: [edit] } },
        };
        actions.set(JSON.stringify(edit), action);
      };

      const newText = checked.diagnostics.replacements.get(diagnostic);
      if (newText !== undefined)
        offer(newText === "" ? "Remove it" : `Write ${newText}`, { range, newText }, true);
      if (diagnostic.code === "bad-block") {
        structure ??= new Structure(lines);
        const missing = structure.missingCloser(line);
        if (missing)
          offer(
            `Add ${missing.closer}`,
            append(lines, missing.after, `\n${missing.indent}${missing.closer}`),
            true,
          );
      }
      if (diagnostic.severity === "error") continue;
      const comment = `'@allow ${diagnostic.code}`;
      const onLine = diagnostic.line > 0 ? allowOnLine(lines, line, comment) : undefined;
      if (onLine) offer(`Allow ${diagnostic.code} on this line`, onLine);
      offer(`Allow ${diagnostic.code} in this file`, { range: lineRange(0, 0, 0), newText: `${comment}\n` });
    }
  }
  return [...actions.values()].sort((a, b) => Number(b.isPreferred) - Number(a.isPreferred));
}

function append(lines: string[], line: number, newText: string): TextEdit {
  const length = lines[line]?.length ?? 0;
  return { range: lineRange(line, length, length), newText };
}

function allowOnLine(lines: string[], line: number, comment: string): TextEdit | undefined {
  const text = lines[line] ?? "";
  if (text.trim().startsWith("'")) return undefined;
  const statement = stripComment(text.trim());
  if (statement === text.trim()) return append(lines, line, ` ${comment}`);
  // Above the first statement, the comment would be in the header and apply to the whole file.
  const isFirst = lines.slice(0, line).every((each) => /^\s*('|$)/.test(each));
  return isFirst ? undefined : { range: lineRange(line, 0, 0), newText: `${indentOf(text)}${comment}\n` };
}
