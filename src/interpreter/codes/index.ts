// Every diagnostic has a code, which is public and never changes. docs/warnings.md explains them all.

import { DATA_WARNINGS } from "./data.js";
import { DESKTOP_WARNINGS } from "./desktop.js";
import { ERRORS } from "./errors.js";
import { RUN_WARNINGS } from "./run.js";
import { SOURCE_WARNINGS } from "./source.js";

/** What each code means. */
export const WARNINGS = { ...SOURCE_WARNINGS, ...RUN_WARNINGS, ...DATA_WARNINGS, ...DESKTOP_WARNINGS };
export { ERRORS };

export type WarningCode = keyof typeof WARNINGS;
export type ErrorCode = keyof typeof ERRORS;
export type DiagnosticCode = WarningCode | ErrorCode;

export function isWarningCode(code: string): code is WarningCode {
  return Object.hasOwn(WARNINGS, code);
}
