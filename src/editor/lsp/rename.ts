// Renames a variable, label or subroutine. A rename changes every mention or is refused, so that it never
// changes what a script means.

import path from "node:path";
import {
  LSPErrorCodes,
  type Position,
  type Range,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { isVariableName } from "../../interpreter/analysis/variables.js";
import { distinct, type Mention, type Named, namedEverywhere, namedNearby } from "./names.js";
import { rangeOf } from "./ranges.js";
import type { Workspace } from "./workspace.js";

function nameRange({ kind, place }: Mention): Range {
  return rangeOf(kind === "variable" ? { ...place, column: place.column + 2 } : place);
}

export function prepareRename(
  workspace: Workspace,
  file: string,
  position: Position,
): { range: Range; placeholder: string } | null {
  const mention = namedNearby(workspace, file, position)[0]?.mention;
  if (!mention) return null;
  // The range must hold the cursor, which may be on the `$$`.
  const range = nameRange(mention);
  return position.character < range.start.character
    ? { range: rangeOf(mention.place), placeholder: `$$${mention.name}` }
    : { range, placeholder: mention.name };
}

export function rename(
  workspace: Workspace,
  file: string,
  position: Position,
  written: string,
): WorkspaceEdit | null {
  const everywhere = namedEverywhere(workspace, file, position);
  const mentions = distinct(
    workspace,
    everywhere.flatMap((named) => named.mentions),
  );
  const [first] = mentions;
  if (!first) return null;
  const name = written.trim().replace(first.kind === "variable" ? /^\$\$/ : /^:/, "");
  for (const named of everywhere) {
    const objection = named.analysis.diagnostics.gaveUp
      ? "there are too many errors to find every mention"
      : first.kind === "variable"
        ? objectionToVariable(named, name)
        : objectionToLabel(named, name);
    if (objection)
      throw new ResponseError(
        LSPErrorCodes.RequestFailed,
        `${path.basename(named.analysis.file.path)}: ${objection}`,
      );
  }
  const changes: Record<string, TextEdit[]> = {};
  for (const mention of mentions) {
    const uri = workspace.uriOf(mention.place.file.path);
    changes[uri] ??= [];
    changes[uri].push({ range: nameRange(mention), newText: name });
  }
  return { changes };
}

function objectionToLabel(
  { analysis: { listing, symbols }, mentions }: Named,
  name: string,
): string | undefined {
  const { kind, name: old } = mentions[0] as Mention;
  if (name === "" || /[|\r\n]|\$\$|(^|\s)'/.test(name))
    return `a ${kind} needs a name without |, $$ or a comment`;
  const key = name.toLowerCase();
  const isTaken =
    key !== old.toLowerCase() && (kind === "label" ? listing.labels : symbols.subroutines).has(key);
  return isTaken ? `there is a ${kind} ${name} already` : undefined;
}

function objectionToVariable(
  { analysis: { listing, symbols, script }, mentions }: Named,
  name: string,
): string | undefined {
  if (!isVariableName(name)) return "a variable's name has only letters, digits and _";
  const { name: old, address } = mentions[0] as Mention;
  const key = name.toLowerCase();
  if (key === old.toLowerCase()) return undefined;
  const { variables } = symbols;
  const slot = variables.slotOf(old, symbols.scopeAt(address));
  if ([...(script.givenSlots?.values() ?? [])].some((given) => given === slot)) {
    return `$$${old} comes from outside the script, by the configuration or a header option`;
  }
  for (const { rest, address: at, place } of mentions) {
    if (listing.statements[at]?.params[0]?.role === "exported")
      return `other scripts get $$${old} from TST.Export`;
    if (
      variables.slotOf(name + rest, symbols.scopeAt(at)) !== undefined ||
      variables.slotOf(name, symbols.scopeAt(at)) !== undefined
    ) {
      return `there is a variable $$${name + rest} already`;
    }
    if (rest !== "" && name.length !== old.length)
      return `line ${place.line} has $$${old}${rest}, which needs a name of three letters`;
  }
  // The new name must not capture another mention: an unset variable that starts with it, or one that was
  // read as a three-letter variable followed by text.
  const captured = symbols.uses.find((use) => {
    const whole = (use.name + use.rest).toLowerCase();
    if (use.slot === slot || use.name.toLowerCase() === old.toLowerCase()) return false;
    return use.slot === variables.neverSet
      ? whole !== key && key.length === 3 && whole.startsWith(key)
      : use.rest !== "" && whole === key;
  });
  return (
    captured &&
    `line ${captured.line.line} has $$${captured.name}${captured.rest}, which would change its meaning`
  );
}
