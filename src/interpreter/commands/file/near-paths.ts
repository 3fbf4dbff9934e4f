// Warns of a path that does not exist, or a glob that misses a file, when the disk shows what was probably
// meant.

import fs from "node:fs";
import path from "node:path";
import { otherSpelling } from "../../../text/near-miss.js";
import type { Machine } from "../../runtime/machine.js";
import { isWrittenIn } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { PATH_LEADS_NOWHERE } from "../../warnings/files.js";
import { NEAR_MISS } from "../../warnings/queries.js";

/** Each of the scripts in a huge folder may test a path there, and must not list all the others for that. */
const MAX_NAMES_COMPARED = 500;
/** A file of such a name tells of a failure, whatever its ending or date. */
const REPORTS_TROUBLE = /^(errors?|fail(ed|ures)|reject(s|ed)|crash)$/;
const TWIN_ENDINGS = [
  ["yaml", "yml"],
  ["html", "htm"],
  ["jpeg", "jpg"],
  ["tiff", "tif"],
  ["csv", "tsv"],
  ["jsonl", "ndjson"],
  ["md", "markdown"],
];

const twinOf = (ending: string): string | undefined =>
  TWIN_ENDINGS.find((twins) => twins.includes(ending))?.find((each) => each !== ending);

function namesIn(folder: string): string[] {
  const names: string[] = [];
  let entries: fs.Dir | undefined;
  try {
    entries = fs.opendirSync(folder);
    for (
      let entry = entries.readSync();
      entry && names.length < MAX_NAMES_COMPARED;
      entry = entries.readSync()
    )
      names.push(entry.name);
  } catch {
    // A folder that cannot be listed shows no near miss.
  } finally {
    entries?.closeSync();
  }
  return names;
}

interface MissingPart {
  folder: string;
  name: string;
}

/** The first part of a missing path that does not exist, and the folder that lacks it. */
function firstMissingPart(file: string): MissingPart {
  let missing = file;
  while (path.dirname(missing) !== missing && !fs.existsSync(path.dirname(missing)))
    missing = path.dirname(missing);
  return { folder: path.dirname(missing), name: path.basename(missing) };
}

/** `a.err` is no slip for `b.err`, and `out.tmp` none for `out.bmp`: only a longer stem may differ by a letter. */
function meantName(name: string, present: string[]): string | undefined {
  const wanted = path.parse(name.toLowerCase());
  return present.find((other) => {
    const { name: stem, ext } = path.parse(other.toLowerCase());
    if (other === name) return false;
    if (REPORTS_TROUBLE.test(wanted.name) && other.toLowerCase().split(/\.|[-_](?=\d)/)[0] === wanted.name)
      return true;
    if (stem === wanted.name && twinOf(wanted.ext.slice(1)) === ext.slice(1)) return true;
    return ext === wanted.ext && (stem === wanted.name || otherSpelling(wanted.name, [stem]));
  });
}

/** Warns of a near miss when a path test found nothing at the absolute path `file`. */
export function warnOfMissingPath(machine: Machine, file: string): void {
  const { instructions } = machine.script;
  // A name that comes from data, such as a process id, is no slip. A script that spells two names means both.
  const isWritten = (name: string): boolean =>
    instructions.some(({ place }) =>
      place.file.lines[place.line - 1]?.split(/[|\\/=]|\b[A-Z]{3}\./).includes(name),
    );
  const meantBy = ({ folder, name }: MissingPart): string | undefined => {
    const meant = isWritten(name) ? meantName(name, namesIn(folder)) : undefined;
    return meant === undefined || isWritten(meant) ? undefined : meant;
  };
  machine.warn(NEAR_MISS, () => {
    const part = firstMissingPart(file);
    const meant = meantBy(part);
    return meant && `there is no ${quote(part.name)} in ${part.folder}, but there is ${quote(meant)}`;
  });
  if (!instructions[machine.address]?.isCheck) return;
  machine.warn(PATH_LEADS_NOWHERE, () => {
    const part = firstMissingPart(file);
    const missing = path.join(part.folder, part.name);
    if (missing === file || !isWritten(part.name) || meantBy(part)) return undefined;
    return `there is no folder ${missing}, so nothing in it can be found; correct the path, or ask IDI. first`;
  });
}

/** `glob` is absolute. `listIgnoringCase` is only called the first time that a statement runs. */
export function warnOfUnlistedFiles(
  machine: Machine,
  glob: string,
  listed: string[],
  listIgnoringCase: () => string[],
): void {
  machine.warn(NEAR_MISS, () => {
    const known = new Set(listed);
    // A glob with a class of letters, such as `[A-Z]*`, is about case.
    const mayMeanAnyCase = /^[^[]*\p{L}[^[]*$/u.test(path.basename(glob)) && process.platform !== "win32";
    const other = mayMeanAnyCase ? listIgnoringCase().find((file) => !known.has(file)) : undefined;
    if (other)
      return `the glob passes over ${other}, only because of its case; allow both, as in *.{ini,INI}`;
    return (listed.length === 0 && describeOtherEnding(glob)) || describeTwinEnding(machine, glob);
  });
}

/** Describes a file with a similar ending, such as `app.yml` for the glob `*.yaml`. */
function describeOtherEnding(glob: string): string | undefined {
  const wanted = /^\*\.(\w+)$/.exec(path.basename(glob))?.[1];
  if (wanted === undefined) return undefined;
  const byEnding = new Map(namesIn(path.dirname(glob)).map((name) => [path.extname(name).slice(1), name]));
  const meant = byEnding.get(otherSpelling(wanted, byEnding.keys()) ?? wanted);
  return meant && `no file ends in .${wanted}, but there is ${quote(meant)}`;
}

function describeTwinEnding({ script }: Machine, glob: string): string | undefined {
  const ending = path.extname(glob).slice(1);
  const twin = twinOf(ending);
  if (!twin || !path.basename(glob).startsWith("*.") || isWrittenIn(script, twin)) return undefined;
  const names = namesIn(path.dirname(glob));
  // A file that is there with both endings is one file in two forms.
  const other = names.find(
    (name) => name.endsWith(`.${twin}`) && !names.includes(`${path.parse(name).name}.${ending}`),
  );
  return other && `the glob passes over ${quote(other)}; allow both endings, as in *.{${ending},${twin}}`;
}
