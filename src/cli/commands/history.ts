import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { summarize, tallyOf } from "../../../reports/summary.js";
import { UserError } from "../../errors.js";
import { formatCount, formatDuration, plural } from "../../format.js";
import { clip, printableLine } from "../../printable.js";
import { isFailure, placeOf, resultPath } from "../../results.js";
import { failureOf, findScripts, type PastResult, pastResults } from "../../store/history.js";
import { listRuns } from "../../store/runs.js";
import { type Store, withStore } from "../../store/store.js";
import { databaseFile } from "../config.js";
import { EXIT } from "../exit-codes.js";
import { cliCommand, flag } from "../flags.js";
import { DB_FLAG } from "../shared-flags.js";
import { paintStatus, paintVerdict } from "../status-text.js";
import { stdout } from "../terminal.js";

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

function findScript(store: Store, name: string): { id: number; path: string } {
  const cwd = process.cwd();
  const [script, ...others] = findScripts(
    store,
    resultPath(cwd, path.resolve(cwd, name.replaceAll("\\", "/"))),
  );
  if (!script) {
    const hint = /^\d+$/.test(name) ? `; \`mrl report ${name}\` shows a run` : "";
    throw new UserError(`the database ${store.file} holds no result of a script ${name}${hint}`);
  }
  if (others.length === 0) return script;
  const paths = [script, ...others].slice(0, CANDIDATES_SHOWN).map((each) => each.path);
  throw new UserError(
    `${name} could be any of ${plural(others.length + 1, "script")}, such as ${paths.join(", ")}`,
  );
}

/** Without retries a flaky script never has that status, and shows as going back and forth instead. */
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

function printScript(store: Store, name: string, limit: number): void {
  const script = findScript(store, name);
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
      failure ? printableLine(`${place}: ${clip(failure.message, CAUSE_LENGTH)}`) : "",
    ];
  });
  stdout.line(stdout.colors.bold(printableLine(script.path)));
  printTable(["run", "started", "status", "attempts", "duration", "failure"], rows);
  noteOlderRuns(found, limit);
  stdout.line(`\n${flakiness(results)}`);
}

export const command = cliCommand({
  usage: "[SCRIPT]",
  argumentCount: [0, 1],
  flags: {
    limit: flag.count(`how many of the newest runs to show (${DEFAULT_LIMIT})`, 1, 1_000_000),
    ...DB_FLAG,
  },
  examples: [
    ["mrl history", "The latest runs and their verdicts"],
    ["mrl history suite/login.mrl", "One script's results, and how flaky it is"],
  ],
  async run([script], { limit = DEFAULT_LIMIT, ...given }) {
    await withStore(databaseFile(given), {}, (store) =>
      store.snapshot(() =>
        script === undefined ? printRuns(store, limit) : printScript(store, script, limit),
      ),
    );
    return EXIT.green;
  },
});
