// Windows hands a program its arguments as one line, which the program splits again. This file writes that
// line.
import path from "node:path";
import { isBatchFile, isOwnCommand, startOfCommand } from "./cmd-syntax.js";
import { variableOf } from "./find-program.js";

/** cmd.exe takes no longer line. */
const MAX_BATCH_LINE = 8191;
/**
 * A variable that holds `%`, and stands for each one in a batch call. cmd.exe does not expand what it has put
 * in.
 */
const PERCENT_VARIABLE = "MRL_PERCENT";

export interface CommandLine {
  readonly file: string;
  /** The quoted words of the line, the program first. They are joined by spaces. */
  readonly words: readonly [string, ...string[]];
  readonly env: NodeJS.ProcessEnv;
}

/**
 * The command line with which `file` receives each argument unchanged. `endsInBatchFile` says that a batch file
 * uses the arguments itself, so that they are not quoted for a program behind it.
 */
export function commandLine(
  file: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
  endsInBatchFile = false,
): CommandLine {
  if (args.some((argument) => argument.includes("\0"))) throw new Error("an argument holds a NUL character");
  if (!isBatchFile(file)) {
    const start = startOfCommand(file, args) ?? args.length;
    const command = commandForCmd(args.slice(start), endsInBatchFile);
    return {
      file,
      words: [quoteForProgram(file), ...args.slice(0, start).map(quoteForProgram), ...command],
      env,
    };
  }

  if (args.some((argument) => /[\r\n]/.test(argument))) {
    throw new Error("a batch file cannot take an argument with a line end; use PRC.Input or a file");
  }
  const shell = path.win32.join(
    variableOf(process.env, "SystemRoot") ?? "C:\\Windows",
    "System32",
    "cmd.exe",
  );
  const quotedArgs = args.map((argument) => quoteForBatch(argument, endsInBatchFile));
  const call = [`"${file}"`, ...quotedArgs].join(" ").replaceAll("%", `%${PERCENT_VARIABLE}%`);
  // No AutoRun commands, and no expansion of !NAME!. With /s, cmd.exe drops just the outer quotes.
  const words = [quoteForProgram(shell), "/d", "/v:off", "/s", "/c", `"${call}"`] as const;
  if (words.join(" ").length > MAX_BATCH_LINE) {
    throw new Error(`a batch file takes at most ${MAX_BATCH_LINE} characters; use PRC.Input or a file`);
  }
  return { file: shell, words, env: { ...env, [PERCENT_VARIABLE]: "%" } };
}

/** What follows `cmd /c`. A single argument is a whole command, with the quotes that its author gave it. */
function commandForCmd([first, ...rest]: readonly string[], endsInBatchFile: boolean): string[] {
  if (first === undefined) return [];
  if (rest.length === 0) return [needsQuotes(first) ? `"${first}"` : first];
  const quoteForCmd = (word: string): string =>
    needsQuotes(word) && !word.includes('"') ? `"${word}"` : word;
  const words = rest.map(endsInBatchFile || isOwnCommand(first) ? quoteForCmd : quoteForProgram);
  const line = [quoteForCmd(first), ...words].join(" ");
  // cmd.exe drops the first and the last quote of a line that starts with one, unless they are its only ones.
  return [line.startsWith('"') && words.some((word) => word.includes('"')) ? `"${line}"` : line];
}

const needsQuotes = (argument: string): boolean => !/^[^ \t"]+$/.test(argument);

/** Quotes an argument by the rules of the C runtime. */
function quoteForProgram(argument: string): string {
  return needsQuotes(argument) ? quoted(argument, '\\"') : argument;
}

/** A doubled quote keeps cmd.exe inside the quotes, where & | < > ^ are text, and the C runtime reads it as one. */
function quoteForBatch(argument: string, endsInBatchFile: boolean): string {
  if (/^[\p{L}\p{N}_#$*+./:?@\\-]+$/u.test(argument)) return argument;
  return endsInBatchFile ? `"${argument.replaceAll('"', '""')}"` : quoted(argument, '""');
}

/** Backslashes are doubled where a quote follows them. */
function quoted(argument: string, innerQuote: string): string {
  const doubled = argument.replace(/\\+/g, (run, at: number) =>
    (argument[at + run.length] ?? '"') === '"' ? run + run : run,
  );
  return `"${doubled.replaceAll('"', innerQuote)}"`;
}
