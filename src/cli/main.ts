#!/usr/bin/env node
// The command line: words in, text and an exit code out. The work itself is done by the layers below.
//
//   command-line.ts  lets yargs parse the call and pick the command
//   commands/        one file for each command, with its flags; index.ts lists them
//   run/             shows a run of scripts while it goes, and its summary
//   replace/         the same for a replace and an undo
//   terminal/        standard output and error, colours, the progress bar, and how failures are printed

import { describeError, errorCode, UserError } from "../text/errors.js";
import { printable } from "../text/printable.js";
import { runCommandLine } from "./command-line.js";
import { EXIT } from "./exit-codes.js";
import { stderr, stdout } from "./terminal/terminal.js";

function explain(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const { path, syscall } = error as NodeJS.ErrnoException;
  if (syscall && errorCode(error)) return `${path ?? syscall}: ${describeError(error)}`;
  return `internal error: ${error instanceof Error ? error.stack : String(error)}`;
}

// If the event loop runs dry before the command has ended, Node must not exit with 0.
process.exitCode = EXIT.trouble;
// When the event loop is empty, exiting outright spares Node the time to free its memory.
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
