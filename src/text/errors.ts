import { getSystemErrorMap } from "node:util";

/**
 * A problem that the user can mend. The command line prints its message without a stack, and exits with 2.
 */
export class UserError extends Error {
  override readonly name: string = "UserError";
}

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** The cause in words: "permission denied" rather than "EACCES: permission denied, open '…'". */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno, code, path } = error as NodeJS.ErrnoException;
  // A file name that is not UTF-8 reaches us with U+FFFD in it, and then seems not to exist.
  if (code === "ENOENT" && path?.includes("\ufffd")) return "its name is not valid UTF-8";
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}
