// Finds the mentions of a variable, label or subroutine, in all scripts that share it.

import type { Position } from "vscode-languageserver";
import type { Analysis } from "../../interpreter/analysis/analyse.js";
import { placeOfUse } from "../../interpreter/analysis/symbols.js";
import { paramAt, parameterPlace } from "../../interpreter/syntax/parse.js";
import type { Span } from "../../interpreter/syntax/source-file.js";
import { rangeOf, touches } from "./ranges.js";
import type { Checked, Workspace } from "./workspace.js";

export interface Mention {
  kind: "variable" | "label" | "subroutine";
  /** Equal for all mentions of one thing, within one analysis. */
  id: string;
  /** The name as written, without `$$`. */
  name: string;
  /** Where the name stands, including its `$$`. */
  place: Span;
  /** Whether this mention sets the variable, or is the label or the SUB.Define itself. */
  defines: boolean;
  address: number;
  /** The text that follows a three-letter variable without a gap: `txt` in `$$VARtxt`. */
  rest: string;
}

/** One variable, label or subroutine in one script. */
export interface Named {
  analysis: Analysis;
  mentions: Mention[];
}

const cache = new WeakMap<Analysis, Mention[]>();

function mentionsIn(analysis: Analysis): Mention[] {
  const known = cache.get(analysis);
  if (known) return known;
  const { symbols, listing, script } = analysis;
  const mentions = symbols.uses.map((use): Mention => {
    const { slot, name, access, address, rest } = use;
    const id = `variable ${slot === symbols.variables.neverSet ? `unset ${name.toLowerCase()}` : slot}`;
    return { kind: "variable", id, name, place: placeOfUse(use), defines: access === "write", address, rest };
  });
  const add = (kind: Mention["kind"], name: string, place: Span, defines: boolean, address: number): void => {
    mentions.push({ kind, id: `${kind} ${name.toLowerCase()}`, name, place, defines, address, rest: "" });
  };
  for (const { name, namePlace, address } of listing.labels.values())
    add("label", name, namePlace, true, address);
  for (const { name, namePlace, start } of symbols.subroutines.values())
    add("subroutine", name, namePlace, true, start);
  if (script.header.finally) add("label", script.header.finally.text, script.header.finally.place, false, 0);
  for (const [address, statement] of listing.statements.entries()) {
    for (const [index, text] of statement.written.entries()) {
      const kind = paramAt(statement, index)?.kind;
      if (kind === "label" || kind === "subroutine")
        add(kind, text.trim(), parameterPlace(statement, index), false, address);
    }
  }
  cache.set(analysis, mentions);
  return mentions;
}

export function mentionAt(
  workspace: Workspace,
  { analysis }: Checked,
  file: string,
  position: Position,
): { mention: Mention; named: Named } | undefined {
  if (!analysis) return undefined;
  const all = mentionsIn(analysis);
  // In `$$A$$B`, a cursor between the two is at the second.
  const mention = all.findLast(
    ({ place }) =>
      place.line === position.line + 1 &&
      touches(rangeOf(place), position) &&
      workspace.keyOf(place.file.path) === workspace.keyOf(file),
  );
  return mention && { mention, named: { analysis, mentions: all.filter(({ id }) => id === mention.id) } };
}

/**
 * What is named at `position`, with its mentions in `scriptsAround(file)`. Quick enough to use while typing.
 */
export function namedNearby(
  workspace: Workspace,
  file: string,
  position: Position,
): { mention: Mention; named: Named }[] {
  return workspace
    .scriptsAround(file)
    .flatMap((checked) => mentionAt(workspace, checked, file, position) ?? []);
}

/**
 * What is named at `position`, with its mentions in the whole workspace. A name in an include is shared by
 * every script that includes it.
 */
export function namedEverywhere(workspace: Workspace, file: string, position: Position): Named[] {
  const found: Named[] = [];
  const visited = new Set<string>();
  const waiting = new Map([["", { file, position }]]);
  for (const start of waiting.values()) {
    for (const checked of workspace.allScriptsWith(start.file)) {
      const { mention, named } = mentionAt(workspace, checked, start.file, start.position) ?? {};
      const visit = `${checked.path} ${mention?.id}`;
      if (!named || visited.has(visit)) continue;
      visited.add(visit);
      found.push(named);
      for (const { place } of named.mentions) {
        const key = workspace.keyOf(place.file.path);
        if (!waiting.has(key)) waiting.set(key, { file: place.file.path, position: rangeOf(place).start });
      }
    }
  }
  return found;
}

/** Removes the repeats that arise when several scripts include the same file. */
export function distinct(workspace: Workspace, mentions: Mention[]): Mention[] {
  const keyOf = ({ place }: Mention): string =>
    `${workspace.keyOf(place.file.path)} ${place.line} ${place.column}`;
  return [...new Map(mentions.map((mention) => [keyOf(mention), mention])).values()];
}
