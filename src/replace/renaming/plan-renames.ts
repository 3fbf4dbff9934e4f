// `mrl replace --rename`, and an overview of this folder.
//
// Names change last, after all contents, and on the main thread. This file decides what gets which name (new-names.ts
// applies the search), and refuses each rename that would overwrite something. steps.ts orders the rest into steps of
// moves that do not depend on each other. mover.ts stores each step in the database, and only then makes its moves.
// So after a kill only the last stored step can be incomplete, and which of its moves were made shows in which names
// exist. An undo makes the stored moves backwards, and then restores the contents under their old paths.
import fs from "node:fs";
import path from "node:path";
import { isInside } from "../../files/folder-reader.js";
import { realPathIfAny } from "../../files/real-path.js";
import type { RegexTrap, Search } from "../../files/replace/search.js";
import { exists } from "../../files/writing/rename-new.js";
import type { FileOutcome } from "../../store/file-changes.js";
import { addTo } from "../groups.js";
import type { Remark } from "../protocol.js";
import type { Entry } from "../select-files.js";
import { faultOfName, newNames } from "./new-names.js";

export const NEW_NAME_TAKEN = "its new name is taken";

export interface Rename {
  /** The old path, in the real path of its folder. A link is renamed itself, not its target. */
  from: string;
  to: string;
  /** The rename that must first free the new name. Where only the case changes, that can be this one itself. */
  waitsFor?: Rename;
}

export interface RenamePlan {
  renames: Rename[];
  refused: FileOutcome[];
  /** All files, folders and links that were considered, in the real paths of their folders. */
  entries: Entry[];
  /** The traps that the expression met in names. */
  remarks: Remark[];
}

export interface RenameLimits {
  /** Real paths that must stay as they are and stay free: the current folder, the database and the reports. */
  inUse: string[];
  pairsFile: string | undefined;
}

/** Links can lead to one folder by several paths. */
function inRealFolders(entries: Entry[]): Entry[] {
  const realFolders = new Map<string, string>();
  const byPath = new Map<string, Entry>();
  for (const entry of entries) {
    const folder = path.dirname(entry.path);
    if (!realFolders.has(folder)) realFolders.set(folder, realPathIfAny(folder));
    const real = path.join(realFolders.get(folder) as string, path.basename(entry.path));
    byPath.set(real, { ...entry, path: real });
  }
  return [...byPath.values()];
}

/** A name that is not valid UTF-8 arrives with U+FFFD in it. The search of contents already fails such a file. */
const isReachable = ({ path: file }: Entry): boolean => !file.includes("\ufffd") || exists(file);

/** A key that is the same for all spellings which some volume takes for one name. */
const folded = (file: string): string => file.toLowerCase().normalize();

/** Sets `waitsFor`, and gives the renames whose new name is not free and will not become so. */
function findBlocked(renames: Rename[]): Set<Rename> {
  const byFrom = new Map(renames.map((rename) => [rename.from, rename]));
  const byFoldedFrom = new Map(renames.map((rename) => [folded(rename.from), rename]));
  const listings = new Map<string, Set<string>>();
  const isSpeltSo = (file: string): boolean => {
    const folder = path.dirname(file);
    if (!listings.has(folder)) listings.set(folder, new Set(fs.readdirSync(folder)));
    return listings.get(folder)?.has(path.basename(file)) === true;
  };
  const byTo = new Map<string, Rename>();
  const waiting = new Map<Rename, Rename[]>();
  const blocked = new Set<Rename>();
  for (const rename of renames) {
    const rival = byTo.get(rename.to);
    if (rival) blocked.add(rival).add(rename);
    byTo.set(rename.to, rename);
    if (!exists(rename.to)) continue;
    const lookalike = byFoldedFrom.get(folded(rename.to));
    const holder = byFrom.get(rename.to) ?? (lookalike && !isSpeltSo(rename.to) ? lookalike : undefined);
    if (!holder) blocked.add(rename);
    else {
      rename.waitsFor = holder;
      addTo(waiting, holder, rename);
    }
  }
  // The loop also visits what it adds.
  for (const rename of blocked) for (const next of waiting.get(rename) ?? []) blocked.add(next);
  return blocked;
}

export function planRenames(found: Entry[], search: Search, { inUse, pairsFile }: RenameLimits): RenamePlan {
  const entries = inRealFolders(found.filter(isReachable));
  const traps = new Map<string, RegexTrap[]>();
  const names = newNames(
    entries.map((entry) => path.basename(entry.path)),
    search,
    (name, trap) => addTo(traps, name, trap),
  );
  const remarks = entries.flatMap(({ path: file }) =>
    (traps.get(path.basename(file)) ?? []).map((trap) => ({ path: file, trap })),
  );
  const isInUse = (file: string): boolean => inUse.some((used) => isInside(file, used));
  const wanted: Rename[] = [];
  const refused: FileOutcome[] = [];
  for (const { path: from } of entries) {
    const name = names.get(path.basename(from));
    if (name === undefined || from === pairsFile) continue;
    const to = path.join(path.dirname(from), name);
    const reason =
      faultOfName(name) ??
      (isInUse(from)
        ? "it cannot be renamed while it holds the current folder, the database or a report"
        : undefined) ??
      (isInUse(to) ? NEW_NAME_TAKEN : undefined);
    if (reason) refused.push({ status: "failed", path: from, reason });
    else wanted.push({ from, to });
  }
  const blocked = findBlocked(wanted);
  for (const { from } of blocked) refused.push({ status: "failed", path: from, reason: NEW_NAME_TAKEN });
  return { renames: wanted.filter((rename) => !blocked.has(rename)), refused, entries, remarks };
}

/** Gives a function that tells where a real path will be once all renames are done, those of its folders included. */
export function finalPaths({ renames }: RenamePlan): (file: string) => string {
  const newNameOf = new Map(renames.map(({ from, to }) => [from, path.basename(to)]));
  return function finalPath(file: string): string {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(finalPath(folder), newNameOf.get(file) ?? path.basename(file));
  };
}

/** The symbolic links that will no longer lead to their target. A link's text is never changed. */
export function linksThatBreak(plan: RenamePlan): string[] {
  const finalPath = finalPaths(plan);
  return plan.entries.flatMap(({ path: link, kind }) => {
    if (kind !== "link" || !fs.existsSync(link)) return [];
    const text = fs.readlinkSync(link);
    const targetFrom = (place: string): string => path.resolve(path.dirname(place), text);
    return finalPath(targetFrom(link)) === targetFrom(finalPath(link)) ? [] : [link];
  });
}
