import { describeError, errorCode, UserError } from "../text/errors.js";

export class StoreError extends UserError {
  override readonly name: string = "StoreError";
}

export const LEFT_AS_IS = "It was left as it is; name another file with --db.";
const NOTHING_LOST = "What was stored before is safe.";

const EXPLANATIONS: [codePrefix: string, explanation: string][] = [
  [
    "SQLITE_FULL",
    `cannot be written: the disk is full. ${NOTHING_LOST} Free some space, or run \`mrl prune\`.`,
  ],
  ["SQLITE_IOERR", `cannot be written or read: the disk is full, over quota or failing. ${NOTHING_LOST}`],
  ["SQLITE_CORRUPT", `is damaged. ${LEFT_AS_IS}`],
  ["SQLITE_NOTADB", `is damaged or is no SQLite database. ${LEFT_AS_IS}`],
  ["SQLITE_BUSY", "is locked by another program. Close that program and try again."],
  ["SQLITE_READONLY", "cannot be written: the file or its folder is read-only."],
  [
    "SQLITE_CANTOPEN",
    "cannot be opened. Check that it is a file, and that you may write to it and its folder.",
  ],
];

/** Puts SQLite's errors into words that name the file and the cure. Other errors pass through. */
export function explainStoreError(error: unknown, file: string): unknown {
  const code = errorCode(error);
  if (!code?.startsWith("SQLITE_")) return error;
  const explanation = EXPLANATIONS.find(([prefix]) => code.startsWith(prefix))?.[1];
  const message = `the database ${file} ${explanation ?? `cannot be used: ${describeError(error)}`}`;
  return new StoreError(message, { cause: error });
}

/** Whether an error, or the one that it explains, says that the disk is full or failing. */
export function isDiskError(error: unknown): boolean {
  if (/^(SQLITE_FULL|SQLITE_IOERR|ENOSPC|EDQUOT)/.test(errorCode(error) ?? "")) return true;
  return error instanceof Error && error.cause !== undefined && isDiskError(error.cause);
}
