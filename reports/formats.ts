// The one table of report formats. Each entry gives its flag, its key in mrl.config.json and its key in the
// library's `reports`, and says how the report is written and recognised.

import path from "node:path";
import type { ReportWriter } from "./write-file.js";

interface Format {
  /** The help of its flag. */
  help: string;
  /** Set if the target is a folder: the name of the report's main file in it. */
  mainFile?: string;
  /** Matches the start of such a report, so that an earlier one is told from a user's file. */
  start: RegExp;
  load(): Promise<{ write: ReportWriter }>;
}

const format = (declaration: Format): Format => declaration;

export const DEFAULT_HTML = ".mrl/report";

/** In the order in which they are written. */
export const FORMATS = {
  html: format({
    help: `folder of the HTML report (${DEFAULT_HTML})`,
    mainFile: "index.html",
    start: /^<!doctype html>\r?\n<html lang="en" data-generator="mrl">/,
    load: () => import("./html/index.js"),
  }),
  json: format({
    help: "write a JSON report",
    start: /^\{"version":\d+,\r?\n"run":\{"id":\d+,"kind":/,
    load: () => import("./json.js"),
  }),
  junit: format({
    help: "write a JUnit XML report",
    start: /^<\?xml [^>]*>\r?\n<testsuites name="mrl" /,
    load: () => import("./junit/index.js"),
  }),
  markdown: format({
    help: "write a Markdown summary",
    start: /^## .*(\r?\n){2}\*\*.*\*\* in .* Run \d+, started /,
    load: () => import("./markdown.js"),
  }),
  csv: format({
    help: "write a CSV report",
    start: /^\ufeffpath,status,(matches,reason\r?\n|attempts,duration_ms,)/,
    load: () => import("./csv.js"),
  }),
};

export type ReportFormat = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as ReportFormat[];

/** Where each report goes. `html` is a folder; the others are files. */
export type ReportTargets = { [Name in ReportFormat]?: string };

export interface AskedReport {
  format: ReportFormat;
  /** The file or folder, as it was given. */
  target: string;
  /** The file that is written: `target`, or the main file in it. */
  file: string;
}

/** The reports that have a target. */
export function askedReports(targets: ReportTargets): AskedReport[] {
  return FORMAT_NAMES.flatMap((format) => {
    const target = targets[format];
    if (target === undefined) return [];
    const { mainFile } = FORMATS[format];
    return { format, target, file: mainFile ? path.join(target, mainFile) : target };
  });
}
