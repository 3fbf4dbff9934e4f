import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { reasonOf } from "../../../reports/failure-wording.js";
import { summarize, tallyOf } from "../../../reports/summary.js";
import { databaseFile } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { DB_OPTION } from "../../options/output-options.js";
import {
  isFailure,
  placeOf,
  qualifierOf,
  type ResultName,
  resultPath,
  type Status,
  titleOf,
} from "../../results/results.js";
import {
  failureOf,
  findPaths,
  flakiest,
  namesWithPath,
  type PastResult,
  pastResults,
} from "../../store/history.js";
import { listRuns } from "../../store/runs.js";
import { type Store, withStore } from "../../store/store.js";
import { UserError } from "../../text/errors.js";
import { formatCount, formatDuration, plural } from "../../text/format.js";
import { clip, printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { paintStatus, paintVerdict } from "../terminal/status-text.js";
import { stdout } from "../terminal/terminal.js";

type StoredName = ResultName & { id: number };

const DEFAULT_LIMIT = 20;
const CAUSE_LENGTH = 100;
const CANDIDATES_SHOWN = 5;

function localTime(time: number): string {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace("T", " ");
}

function printTable(header: string[], rows: string[][]): void {
  const lengthOf = (cell = ""): number => stripVTControlCharacters(cell).length;
  const widths = header.map((title, column) =>
    rows.reduce((width, row) => Math.max(width, lengthOf(row[column])), title.length),
  );
  const line = (cells: string[]): string =>
    cells
      .map((cell, column) => cell + " ".repeat((widths[column] ?? 0) - lengthOf(cell)))
      .join("  ")
      .trimEnd();
  stdout.line([stdout.colors.dim(line(header)), ...rows.map(line)].join("\n"));
}

/** The queries fetch one row more than the limit, to learn whether there are older ones. */
function noteOlderRuns(found: unknown[], limit: number): void {
  if (found.length > limit) stdout.line(stdout.colors.dim("There are older runs; --limit shows more."));
}

function printRuns(store: Store, limit: number): void {
  const runs = listRuns(store, { limit: limit + 1 });
  if (runs.length === 0) {
    stdout.line("The database holds no runs.");
    return;
  }
  const rows = runs.slice(0, limit).map((run) => {
    const summary = summarize(store, run);
    const verdict = paintVerdict(stdout.colors, summary.verdict);
    return [
      String(run.id),
      localTime(run.startedAt),
      run.kind,
      verdict,
      formatDuration(run.durationMs),
      tallyOf(summary),
    ];
  });
  printTable(["run", "started", "kind", "verdict", "duration", "results"], rows);
  noteOlderRuns(runs, limit);
}

function printFlakiest(store: Store, limit: number): void {
  const found = flakiest(store, limit + 1);
  if (found.length === 0) {
    stdout.line("No script has both passed and failed in the stored runs.");
    return;
  }
  const rows = found
    .slice(0, limit)
    .map((each) => [
      printableLine(titleOf(each)),
      ...[each.flips + each.flaky, each.runs, each.failed, each.flaky].map(formatCount),
    ]);
  printTable(["script", "changes", "runs", "failed", "flaky"], rows);
  if (found.length > limit) stdout.line(stdout.colors.dim("There are more; --limit shows them."));
}

function findPath(store: Store, name: string): string {
  const cwd = process.cwd();
  const paths = findPaths(store, resultPath(cwd, path.resolve(cwd, name.replaceAll("\\", "/"))));
  const [first] = paths;
  if (first === undefined) {
    const hint = /^\d+$/.test(name) ? `; \`mrl report ${name}\` shows a run` : "";
    throw new UserError(`the database ${store.file} holds no result of a script ${name}${hint}`);
  }
  if (paths.length === 1) return first;
  const examples = paths.slice(0, CANDIDATES_SHOWN).join(", ");
  throw new UserError(`${name} could be any of ${plural(paths.length, "script")}, such as ${examples}`);
}

/** Without retries no result is `flaky`, so the changes between passing and failing are counted too. */
function flakiness(results: PastResult[]): string {
  const judged = results.filter(({ status }) => status !== "skipped" && status !== "not-run");
  if (judged.length === 0) return "It has neither passed nor failed in these runs.";
  const failing = judged.map(({ status }) => isFailure(status));
  const flips = failing.filter((fails, index) => index > 0 && fails !== failing[index - 1]).length;
  const flaky = judged.filter(({ status }) => status === "flaky").length;
  const share = (count: number): string =>
    `${formatCount(count)} of ${plural(judged.length, "run")} (${Math.round((100 * count) / judged.length)}%)`;
  return (
    `Failed in ${share(failing.filter(Boolean).length)}.\n` +
    `Flakiness: flaky in ${share(flaky)}; went between passing and failing ${plural(flips, "time")}.`
  );
}

function printScript(store: Store, name: string, caseName: string | undefined, limit: number): void {
  const file = findPath(store, name);
  const all = namesWithPath(store, file);
  const lastRun = all.reduce((latest, each) => Math.max(latest, each.lastRun), 0);
  const current = all.filter((each) => each.lastRun === lastRun);
  const chosen = caseName === undefined ? current : all.filter((each) => each.case === caseName);
  const [first] = chosen;
  if (!first) {
    const cases = current.flatMap((each) => each.case ?? []).slice(0, CANDIDATES_SHOWN);
    const known = cases.length > 0 ? `; it has cases such as ${cases.join(", ")}` : "";
    throw new UserError(`the database ${store.file} holds no case "${caseName}" of ${file}${known}`);
  }
  if (chosen.length === 1) printResults(store, first, limit);
  else printCases(store, file, chosen, limit);
}

function printCases(store: Store, file: string, cases: StoredName[], limit: number): void {
  const rows = cases.map((name) => {
    const results = pastResults(store, name.id, limit);
    const count = (isCounted: (status: Status) => boolean): string =>
      formatCount(results.filter(({ status }) => isCounted(status)).length);
    return [
      printableLine(qualifierOf(name)),
      paintStatus(stdout.colors, results[0]?.status ?? "not-run"),
      formatCount(results.length),
      count(isFailure),
      count((status) => status === "flaky"),
    ];
  });
  stdout.line(stdout.colors.bold(printableLine(file)));
  printTable(["case", "last status", "runs", "failed", "flaky"], rows);
  stdout.line("\n--case NAME shows the results of one.");
}

function printResults(store: Store, script: StoredName, limit: number): void {
  const found = pastResults(store, script.id, limit + 1);
  const results = found.slice(0, limit);
  const rows = results.map(({ runId, startedAt, status, attempts, durationMs }) => {
    const failure = failureOf(store, runId, { scriptId: script.id, attempts });
    const place =
      failure &&
      (failure.file === script.path && failure.line > 0 ? `line ${failure.line}` : placeOf(failure));
    return [
      String(runId),
      localTime(startedAt),
      paintStatus(stdout.colors, status),
      String(attempts),
      durationMs === null ? "" : formatDuration(durationMs),
      failure ? printableLine(`${place}: ${clip(reasonOf(failure), CAUSE_LENGTH)}`) : "",
    ];
  });
  stdout.line(stdout.colors.bold(printableLine(titleOf(script))));
  printTable(["run", "started", "status", "attempts", "duration", "failure"], rows);
  noteOlderRuns(found, limit);
  stdout.line(`\n${flakiness(results)}`);
}

export const command = cliCommand({
  usage: "[SCRIPT]",
  argumentCount: [0, 1],
  flags: {
    limit: option.count(`how many runs, or flaky scripts, to show (${DEFAULT_LIMIT})`, 1, 1_000_000),
    case: option.text("NAME", "show this case of the script"),
    flaky: option.switch("list the scripts that went between passing and failing most often"),
    ...DB_OPTION,
  },
  examples: [
    ["mrl history", "The latest runs and their verdicts"],
    ["mrl history suite/login.mrl", "One script's results, and how flaky it is"],
  ],
  async run([script], { limit = DEFAULT_LIMIT, ...given }) {
    if (given.case !== undefined && script === undefined) throw new UserError("--case needs a script");
    if (given.flaky && script !== undefined) throw new UserError("--flaky lists all scripts, so name none");
    await withStore(databaseFile(given), { readOnly: true }, (store) =>
      store.snapshot(() => {
        if (given.flaky) printFlakiest(store, limit);
        else if (script === undefined) printRuns(store, limit);
        else printScript(store, script, given.case, limit);
      }),
    );
    return EXIT.green;
  },
});
