import { once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { askedReports, FORMAT_NAMES } from "../../../reports/formats.js";
import { readRun, writeReportsOf } from "../../../reports/index.js";
import type { ReportChoice } from "../../../reports/live/live-report.js";
import type { RunSummary } from "../../../reports/summary.js";
import { databaseFile, readConfig } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import {
  DB_OPTION,
  REPORT_OPTIONS,
  type ReportOptions,
  reportTargets,
} from "../../options/output-options.js";
import { override, type ScriptOptions } from "../../options/run-options.js";
import { absolutePath } from "../../results/results.js";
import { fileChanges } from "../../store/file-changes.js";
import { scriptsOfRun } from "../../store/run-scripts.js";
import { getRun, RUN_KINDS, type Run } from "../../store/runs.js";
import { type Store, withStore } from "../../store/store.js";
import { describeError, UserError } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand, runNumber } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { Interrupts } from "../signals.js";
import { guardAndWarn, listReports, type Reported } from "../terminal/report-list.js";
import { paintVerdict } from "../terminal/status-text.js";
import { stdout } from "../terminal/terminal.js";

async function openInBrowser(url: string): Promise<void> {
  const { default: open } = await import("open");
  try {
    await open(url);
  } catch (error) {
    throw new UserError(`cannot start a browser (${describeError(error)}); open ${url} yourself`);
  }
}

/** The files that a stored run was made of or has changed. */
async function inputsOf(store: Store, { id, kind, cwd, options }: Run): Promise<string[]> {
  if (kind !== "scripts")
    return Array.from(fileChanges(store, id), (change) => absolutePath(cwd, change.path));
  const { suiteFiles } = await import("../../scheduler/suite-files.js");
  return suiteFiles(scriptsOfRun(store, id), { folder: (options as ScriptOptions).folder, cwd });
}

async function writeAndList(store: Store, run: RunSummary, options: ReportOptions): Promise<Reported> {
  const targets = reportTargets(options);
  if (askedReports(targets).length === 0)
    throw new UserError(`no report is asked for; give one of --${FORMAT_NAMES.join(", --")}`);
  await guardAndWarn(options, { database: store.file, files: () => inputsOf(store, run) });
  const verdict = paintVerdict(stdout.colors, run.verdict, run.verdict.toUpperCase());
  stdout.line(`${verdict}  ${run.headline} (run ${run.id})`);
  for (const text of [run.notice, run.scope]) if (text) stdout.line(printableLine(text));
  return listReports({ run, reports: await writeReportsOf(store, run, targets) });
}

async function serveUntilStopped(choice: ReportChoice, port: number, open = false): Promise<number> {
  const { signal } = new Interrupts();
  const server = await (await import("../../../reports/live/server.js")).serveReport(choice, port);
  try {
    stdout.line(`The report is at ${server.url} until Ctrl+C.`);
    if (open) await openInBrowser(server.url);
    if (!signal.aborted) await once(signal, "abort");
  } finally {
    server.close();
  }
  return EXIT.green;
}

export const command = cliCommand({
  usage: "[RUN]",
  argumentCount: [0, 1],
  flags: {
    open: option.switch("show the HTML report in the browser"),
    serve: option.switch("serve the page on this machine, and keep it up to date while runs go on"),
    port: option.count("the port of --serve (any free one)", 0, 65_535),
    kind: option.choice(RUN_KINDS, "take the latest run of this kind"),
    combine: option.switch("the whole suite: lay the results of reruns over the run that they repeat"),
    ...DB_OPTION,
    ...REPORT_OPTIONS,
  },
  examples: [
    ["mrl report --open", "Look at the latest run, finished or not"],
    ["mrl report --serve --open", "Watch a run while it goes"],
    ["mrl report 12 --no-html --junit out.xml", "Only JUnit XML, of run 12"],
  ],
  async run([number], { open, serve, port, kind, combine, ...given }) {
    if (open && given.noHtml) throw new UserError("--open shows the HTML report, so leave out --no-html");
    if (kind && number !== undefined) throw new UserError("give either a run's number or --kind, not both");
    const named = runNumber(number);
    if (port !== undefined && !serve) throw new UserError("--port needs --serve");
    if (serve) {
      if (given.noHtml || askedReports(given).length > 0)
        throw new UserError("--serve writes nothing, so it takes no report flag");
      const choice = {
        database: databaseFile(given),
        run: named,
        kind: combine ? "scripts" : kind,
        combine,
      } as const;
      return serveUntilStopped(choice, port ?? 0, open);
    }
    const config = readConfig();
    const { allWritten, page } = await withStore(databaseFile(given), { readOnly: true }, (store) => {
      const { id } = getRun(store, named, combine ? "scripts" : kind);
      return readRun(store, { id, combine }, (run) => {
        // The other reports in the configuration are those of the test suite, and must not be overwritten.
        const defaults = run.kind === "scripts" ? config : { html: config.html, noHtml: config.noHtml };
        const options = override(defaults, open ? { ...given, noHtml: false } : given);
        return writeAndList(store, { ...run, isLatestByDefault: named === undefined && !kind }, options);
      });
    });
    if (open && page) await openInBrowser(pathToFileURL(path.resolve(page)).href);
    return allWritten ? EXIT.green : EXIT.trouble;
  },
});
