// What a script's header brings in from other files. This file reads its cases: the records of its '@cases,
// or the files of its '@each. setup-files.ts follows its '@setup lines, given-names.ts tells the compiler
// which variables cases and set-ups provide, and files-behind.ts lists all the files that a script depends
// on.

import { createHash } from "node:crypto";
import path from "node:path";
import { DataError, TableReader } from "../../files/csv/table.js";
import { findFiles } from "../../files/glob.js";
import { resultPath } from "../../results/results.js";
import { describeError } from "../../text/errors.js";
import { formatCount } from "../../text/format.js";
import { clip } from "../../text/printable.js";
import { sealSecrets } from "../../text/secrets.js";
import { readInDoubt } from "../commands/file/access.js";
import { TABLE_WARNINGS } from "../commands/rows/doubts.js";
import { parseRowOptions } from "../commands/rows/options.js";
import { encodingWarningFor } from "../encoding-warning.js";
import type { Paths } from "../runtime/paths.js";
import { quote, ScriptError } from "../script-error.js";
import type { Header } from "../syntax/header.js";
import { blaming } from "./input-error.js";

const MAX_CASES = 1_000_000;
const MAX_NAME_LENGTH = 200;
const MARK_LENGTH = 6;

export interface Row {
  /** The variables' names. All rows of a file share this array. */
  columns: string[];
  values: string[];
  line: number;
  /** Present if the file was read in a way that may be wrong. All its rows share this array too. */
  doubts?: CaseDoubt[];
}

export interface CaseDoubt {
  /** The warning's code. */
  code: string;
  message: string;
}

/** Plain data without local paths or secrets, so that it can go to another machine. */
export type Case = { row: Row; file?: undefined } | { row?: undefined; file: string };

/** A script's cases by name, in the order of the file or folder. Undefined if its header names none. */
export function readCases(
  header: Header,
  paths: Paths,
  secrets: readonly string[],
): Map<string, Case> | undefined {
  const { cases, each } = header;
  if (cases) return blaming(cases, () => namedRows(readRows(cases.text, paths, secrets)));
  return each && blaming(each, () => namedFiles(each.text, paths, secrets));
}

function readRows(pathAndOptions: string, paths: Paths, secrets: readonly string[]): Row[] {
  const [, written = "", options = ""] = /^(.*?)\s*(?:\|(.*))?$/s.exec(pathAndOptions) ?? [];
  const file = paths.resolve(written);
  const rows: Row[] = [];
  const doubts: CaseDoubt[] = [];
  let table: TableReader | undefined;
  try {
    table = new TableReader(file, {
      ...parseRowOptions(options),
      onDoubt: ({ kind, message }) =>
        doubts.push({
          code: TABLE_WARNINGS[kind].code,
          message: sealSecrets(`${written} ${message}`, secrets),
        }),
      onDetect(encoding) {
        const message = `${readInDoubt(written, encoding)}; name the right one with the option Encoding=`;
        if (encoding.alternatives) doubts.push({ code: encodingWarningFor(encoding).code, message });
      },
    });
    let columns = variableNames(table.columns);
    while (table.next()) {
      const fields = table.fields();
      if (columns.length === 0) columns = variableNames(fields.map(() => ""));
      const values = columns.map((_, at) => sealSecrets(fields[at] ?? "", secrets));
      refuseTooMany(rows.push({ columns, values, line: table.line }));
    }
  } catch (error) {
    const line = error instanceof DataError && error.line > 0 ? `:${error.line}` : "";
    const cause = error instanceof DataError ? error.withAdvice : describeError(error);
    throw new ScriptError(`cannot take cases from ${written}${line}: ${cause}`);
  } finally {
    table?.close();
  }
  if (doubts.length > 0) for (const row of rows) row.doubts = doubts;
  if (rows.length === 0) throw new ScriptError(`${written} has no records, so there are no cases`);
  return rows;
}

/** `Order no.` gives `$$Order_no`. A heading without letters or digits gives `$$COLUMN3`. */
function variableNames(headings: readonly string[]): string[] {
  const seen = new Map<string, string>();
  return headings.map((heading, at) => {
    const name =
      heading
        .normalize("NFC")
        .match(/[\p{L}\p{Nd}_]+/gu)
        ?.join("_") ?? `COLUMN${at + 1}`;
    const other = seen.get(name.toLowerCase());
    if (other !== undefined)
      throw new ScriptError(`the columns ${quote(other)} and ${quote(heading)} would both be $$${name}`);
    seen.set(name.toLowerCase(), heading);
    return name;
  });
}

function refuseTooMany(count: number): void {
  if (count > MAX_CASES) throw new ScriptError(`a script may have at most ${formatCount(MAX_CASES)} cases`);
}

function namedRows(rows: Row[]): Map<string, Case> {
  const naming = Math.max(0, rows[0]?.columns.findIndex((column) => column.toLowerCase() === "case") ?? 0);
  return toldApart(
    rows.map((row) => ({ row })),
    ({ row }) => (row.values[naming] as string).replace(/\s+/g, " ").trim() || "(no name)",
    ({ row }) => JSON.stringify(row.values),
  );
}

function namedFiles(written: string, paths: Paths, secrets: readonly string[]): Map<string, Case> {
  const {
    files,
    unreadable,
    brokenLinks = [],
  } = findFiles(paths.resolve(written), { cwd: paths.scriptFolder, inFolder: /^/ });
  const lostFolders = brokenLinks.filter((link) => path.extname(link) === "");
  const [problem] = [
    ...unreadable,
    ...lostFolders.map((link) => ({ path: link, reason: "the link leads nowhere" })),
  ];
  if (problem)
    throw new ScriptError(`cannot read ${resultPath(paths.scriptFolder, problem.path)}: ${problem.reason}`);
  if (files.length === 0) throw new ScriptError(`no file matches ${written}, so there are no cases`);
  refuseTooMany(files.length);
  // A case's path starts at the script's folder or at a `?name`, as those lie elsewhere on another machine.
  const start = /^\?[\w-]+(?=[\\/]|$)/.exec(written)?.[0] ?? ".";
  const base = paths.resolve(start);
  const portable = (file: string): string =>
    sealSecrets(path.isAbsolute(written) ? file : `${start}/${resultPath(base, file)}`, secrets);
  return toldApart(
    files.map((file) => ({ file: portable(file) })),
    (_, at) => sealSecrets(resultPath(paths.scriptFolder, files[at] as string), secrets),
    ({ file }) => file,
  );
}

/**
 * Gives each case a unique name. A repeated name gets a hash of its case's content: a running number would
 * pass to another row when the rows are sorted, and take that row's history with it.
 */
function toldApart<T extends Case>(
  cases: T[],
  nameOf: (each: T, at: number) => string,
  contentOf: (each: T) => string,
): Map<string, Case> {
  const names = cases.map((each, at) => clip(nameOf(each, at).normalize("NFC"), MAX_NAME_LENGTH));
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  const named = new Map<string, Case>();
  const copies = new Map<string, number>();
  for (const [at, each] of cases.entries()) {
    let stem = names[at] as string;
    if (uses.get(stem) !== 1)
      stem += ` #${createHash("sha256").update(contentOf(each)).digest("hex").slice(0, MARK_LENGTH)}`;
    let name = stem;
    while (named.has(name)) {
      copies.set(stem, (copies.get(stem) ?? 1) + 1);
      name = `${stem} (${copies.get(stem)})`;
    }
    named.set(name, each);
  }
  return named;
}
