import path from "node:path";
import { pathToFileURL } from "node:url";
import { summarize } from "../../../reports/summary.js";
import { getRun } from "../../store/runs.js";
import { withStore } from "../../store/store.js";
import { describeError, UserError } from "../../text/errors.js";
import { printableLine } from "../../text/printable.js";
import { databaseFile, override, readConfig } from "../config.js";
import { EXIT } from "../exit-codes.js";
import { cliCommand, flag, runNumber } from "../flags.js";
import { writeAndListReports } from "../report-step.js";
import { DB_FLAG, REPORT_FLAGS } from "../shared-flags.js";
import { paintVerdict } from "../status-text.js";
import { stdout } from "../terminal.js";

async function openInBrowser(page: string): Promise<void> {
  const { default: open } = await import("open");
  try {
    await open(pathToFileURL(path.resolve(page)).href);
  } catch (error) {
    throw new UserError(`cannot start a browser (${describeError(error)}); open ${page} yourself`);
  }
}

export const command = cliCommand({
  usage: "[RUN]",
  argumentCount: [0, 1],
  flags: { open: flag.switch("show the HTML report in the browser"), ...DB_FLAG, ...REPORT_FLAGS },
  examples: [
    ["mrl report --open", "Look at the latest run, finished or not"],
    ["mrl report 12 --no-html --junit out.xml", "Only JUnit XML, of run 12"],
  ],
  async run([number], { open, ...given }) {
    if (open && given.noHtml) throw new UserError("--open shows the HTML report, so leave out --no-html");
    const id = runNumber(number);
    const config = readConfig();
    const { allWritten, page } = await withStore(databaseFile(given), { readOnly: true }, (store) => {
      const run = summarize(store, getRun(store, id));
      // The other reports in the configuration are those of the test suite, and must not be overwritten.
      const defaults = run.kind === "scripts" ? config : { html: config.html, noHtml: config.noHtml };
      const options = override(defaults, open ? { ...given, noHtml: false } : given);
      if (options.noHtml && !(options.json ?? options.junit ?? options.markdown ?? options.csv)) {
        throw new UserError("no report is asked for; give --html, --json, --junit, --markdown or --csv");
      }
      const verdict = paintVerdict(stdout.colors, run.verdict, run.verdict.toUpperCase());
      stdout.line(`${verdict}  ${run.headline} (run ${run.id})`);
      if (run.notice) stdout.line(printableLine(run.notice));
      return writeAndListReports(store, run, options);
    });
    if (open && page) await openInBrowser(page);
    return allWritten ? EXIT.green : EXIT.trouble;
  },
});
