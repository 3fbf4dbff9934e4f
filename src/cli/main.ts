#!/usr/bin/env node
import { describeError, errorCode, UserError } from "../text/errors.js";
import { printable } from "../text/printable.js";
import { runCommandLine } from "./command-line.js";
import { EXIT } from "./exit-codes.js";
import { stderr, stdout } from "./terminal.js";

function explain(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const { path, syscall } = error as NodeJS.ErrnoException;
  if (syscall && errorCode(error)) return `${path ?? syscall}: ${describeError(error)}`;
  return `internal error: ${error instanceof Error ? error.stack : String(error)}`;
}

// Should the event loop ever run dry before there is a verdict, Node must not exit with 0.
process.exitCode = EXIT.trouble;
// All work is done by then, and this spares Node the freeing of its memory.
process.on("beforeExit", () => process.exit());
runCommandLine(process.argv.slice(2))
  .catch((error: unknown) => {
    stdout.flush();
    stderr.line(`mrl: ${printable(explain(error))}`);
    return EXIT.trouble;
  })
  .then((code) => {
    stdout.flush();
    process.exitCode = code;
  });
