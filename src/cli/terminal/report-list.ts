import path from "node:path";
import { guardReports, type Inputs } from "../../../reports/overwrite-guard.js";
import { type ReportOptions, reportTargets } from "../../options/output-options.js";
import type { WrittenReports } from "../../runs/own-run.js";
import type { Run } from "../../store/runs.js";
import { printableLine } from "../../text/printable.js";
import { stderr, stdout } from "./terminal.js";

export interface Reported {
  /** False if a report could not be written, which makes the exit code 2. */
  allWritten: boolean;
  /** The HTML report's page. */
  page: string | undefined;
}

/** For the commands that write reports of stored results. Throws a UserError if one would overwrite an input. */
export async function guardAndWarn(options: ReportOptions, inputs: Omit<Inputs, "cwd">): Promise<void> {
  const { warnings } = await guardReports(reportTargets(options), { ...inputs, cwd: process.cwd() });
  for (const warning of warnings) stderr.line(`mrl: warning: ${printableLine(warning)}`);
}

/** Says where the reports are, or why one is missing. */
export function listReports({ run, reports }: { run: Run; reports: WrittenReports }): Reported {
  const reported: Reported = { allWritten: true, page: undefined };
  for (const outcome of reports) {
    if (outcome.problem === undefined) {
      stdout.line(`${outcome.format} report: ${printableLine(path.normalize(outcome.file))}`);
      if (outcome.warning) stderr.line(`mrl: warning: the ${outcome.format} report: ${outcome.warning}`);
      if (outcome.format === "html") reported.page = outcome.file;
    } else {
      stderr.line(`mrl: ${printableLine(outcome.problem)}. \`mrl report ${run.id}\` tries again.`);
      reported.allWritten = false;
    }
  }
  return reported;
}
