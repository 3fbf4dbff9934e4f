#!/usr/bin/env node
import { describeError, errorCode, UserError } from "../errors.js";
import { EXIT } from "./exit-codes.js";
import { printable, stderr, stdout } from "./terminal.js";

async function main(args: string[]): Promise<number> {
  const [name, script = "-"] = args;
  // Loading yargs takes longer than running a short script, and this call has nothing to parse.
  if (name === "exec" && args.length === 2 && !script.startsWith("-")) {
    const { command } = await import("./commands/exec.js");
    return command.run([script], {});
  }
  const { runCommandLine } = await import("./command-line.js");
  return runCommandLine(args);
}

function explain(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const { path, syscall } = error as NodeJS.ErrnoException;
  if (syscall && errorCode(error)) return `${path ?? syscall}: ${describeError(error)}`;
  return `internal error: ${error instanceof Error ? error.stack : String(error)}`;
}

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  stdout.flush();
  stderr.line(`mrl: ${printable(explain(error))}`);
  process.exitCode = EXIT.trouble;
}
stdout.flush();
