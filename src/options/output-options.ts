// Where results go: the options that runs and replaces share.

import {
  DEFAULT_HTML,
  FORMAT_NAMES,
  FORMATS,
  type ReportFormat,
  type ReportTargets,
} from "../../reports/formats.js";
import { type Given, type Option, option } from "./option.js";

export const DEFAULT_DB = ".mrl/results.db";

export const DB_OPTION = { db: option.path("FILE", `the database (${DEFAULT_DB})`) };

const TARGET_OPTIONS = Object.fromEntries(
  Object.entries(FORMATS).map(([name, { help, mainFile }]) => [
    name,
    option.path(mainFile ? "DIR" : "FILE", help),
  ]),
) as Record<ReportFormat, Option<string>>;

export const REPORT_OPTIONS = { ...TARGET_OPTIONS, noHtml: option.switch("write no HTML report") };

export type ReportOptions = Given<typeof REPORT_OPTIONS>;

/** The reports that a command writes: those that are named, and the HTML report unless it is turned off. */
export function reportTargets(options: ReportOptions): ReportTargets {
  const targets: ReportTargets = Object.fromEntries(FORMAT_NAMES.map((format) => [format, options[format]]));
  return { ...targets, html: options.noHtml ? undefined : (options.html ?? DEFAULT_HTML) };
}
