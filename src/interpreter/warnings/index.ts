// Every warning is declared once, as an exported constant in the file of its topic. The code that detects a warning
// imports that constant: a rule in ../analysis/warnings/, or a command. This file lists them all, for `'@allow`, the
// strict levels, the editor and the tables of docs/warnings.md. Declarations import nothing but their type.

import * as checks from "./checks.js";
import * as desktop from "./desktop.js";
import * as evidence from "./evidence.js";
import * as files from "./files.js";
import * as flow from "./flow.js";
import * as programs from "./programs.js";
import * as queries from "./queries.js";
import * as services from "./services.js";
import * as tables from "./tables.js";
import * as variables from "./variables.js";
import type { Warning } from "./warning.js";

const DECLARATIONS: Record<string, Record<string, Warning>> = {
  "Variables and text": variables,
  "Conditions and checks": checks,
  "The script's flow and header": flow,
  "Nothing was checked": evidence,
  Files: files,
  "JSON, XML, INI and dates": queries,
  Tables: tables,
  Programs: programs,
  Services: services,
  "The desktop": desktop,
};

export const WARNING_TOPICS = Object.entries(DECLARATIONS).map(([title, declared]) => ({
  title,
  warnings: Object.values(declared).sort((a, b) => (a.code < b.code ? -1 : 1)),
}));

export const WARNINGS: ReadonlyMap<string, Warning> = new Map(
  WARNING_TOPICS.flatMap(({ warnings }) => warnings).map((warning) => [warning.code, warning]),
);
