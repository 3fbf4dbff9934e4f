import fs from "node:fs";
import path from "node:path";
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Location,
  type Position,
} from "vscode-languageserver";
import { distinct, type Mention, namedEverywhere, namedNearby } from "./names.js";
import { lineRange, rangeOf, touches } from "./ranges.js";
import type { Workspace } from "./workspace.js";

function locations(workspace: Workspace, mentions: Mention[]): Location[] {
  return distinct(workspace, mentions).map(({ place }) => ({
    uri: workspace.uriOf(place.file.path),
    range: rangeOf(place),
  }));
}

/** A variable's definition is the first statement that sets it. */
export function definition(workspace: Workspace, file: string, position: Position): Location[] {
  const target = fileNamedAt(workspace, file, position);
  if (target) return [{ uri: workspace.uriOf(target), range: lineRange(0, 0, 0) }];
  const firsts = namedNearby(workspace, file, position).flatMap(
    ({ named }) => named.mentions.find(({ defines }) => defines) ?? [],
  );
  return locations(workspace, firsts);
}

function fileNamedAt(workspace: Workspace, file: string, position: Position): string | undefined {
  const { analysis } = workspace.check(file);
  if (!analysis) return undefined;
  const { cases, setups } = analysis.script.header;
  const option = [...setups, ...(cases ? [cases] : [])].find(({ place }) =>
    touches(rangeOf(place), position),
  );
  const include = analysis.listing.includes.find(
    ({ place }) => !place.includedFrom && touches(rangeOf(place), position),
  );
  const target = option ? path.resolve(path.dirname(file), option.text.replaceAll("\\", "/")) : include?.path;
  return target && (workspace.documentOf(target) || fs.existsSync(target)) ? target : undefined;
}

export function references(
  workspace: Workspace,
  file: string,
  position: Position,
  withDefinition: boolean,
): Location[] {
  const mentions = namedEverywhere(workspace, file, position).flatMap((named) => {
    const first = withDefinition ? undefined : named.mentions.find(({ defines }) => defines);
    return named.mentions.filter((mention) => mention !== first);
  });
  return locations(workspace, mentions);
}

export function highlights(workspace: Workspace, file: string, position: Position): DocumentHighlight[] {
  const mentions = namedNearby(workspace, file, position)[0]?.named.mentions ?? [];
  return distinct(workspace, mentions)
    .filter(({ place }) => workspace.keyOf(place.file.path) === workspace.keyOf(file))
    .map(({ place, defines }) => ({
      range: rangeOf(place),
      kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
}
