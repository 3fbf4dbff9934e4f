import { spawn } from "node:child_process";
import { once } from "node:events";
import { errorCode } from "../../../text/errors.js";
import type { Program } from "../../program.js";
import { isWine } from "../wine.js";
import { isBatchFile, passesArgumentsOn, startOfCommand } from "./cmd-syntax.js";
import { commandLine } from "./command-line.js";
import { createProcess } from "./create-process.js";
import { findProgram, isConsoleProgram } from "./find-program.js";
import type { JobObject } from "./job-object.js";

export interface WindowsStart {
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** For standard input, output and error. */
  stdio: ("pipe" | "ignore")[];
  /** The program and what it starts may outlive mrl. */
  keep: boolean;
  /** A console program gets a window, which takes the place of `stdio`. */
  showConsole: boolean;
}

/**
 * Resolves once the program runs, in its job object. A console program never shares mrl's console, where
 * Ctrl+C would end it before mrl has stopped its script.
 */
export async function startWindowsProgram(
  program: string,
  args: readonly string[],
  { cwd, env, stdio, keep, showConsole }: WindowsStart,
  jobObject: JobObject,
): Promise<Program> {
  const file = findProgram(program, cwd, env);
  if (!file)
    throw Object.assign(new Error(`ENOENT: no such file or directory, ${program}`), { code: "ENOENT" });
  if (isBatchFile(file) && [file, ...args].join().includes("%") && isWine()) {
    throw new Error("Wine's cmd.exe would expand the % in its path or arguments; use PRC.Input or a file");
  }
  const called = args[startOfCommand(file, args) ?? args.length];
  const receiver = (called && findProgram(called, cwd, env)) || file;
  const line = commandLine(file, args, env, isBatchFile(receiver) && !passesArgumentsOn(receiver));
  const isConsole = isConsoleProgram(line.file);
  if (isConsole && showConsole) return createProcess(line, cwd, "window", jobObject);
  // Node can keep a program off our console only by hiding its first window too, if it has one.
  if (keep || isConsole === undefined) return createProcess(line, cwd, stdio, jobObject);

  const [argv0, ...words] = line.words;
  const options = {
    argv0,
    cwd,
    env: line.env,
    stdio,
    windowsVerbatimArguments: true,
    windowsHide: isConsole,
  };
  try {
    const child = spawn(line.file, words, options);
    if (child.pid !== undefined) jobObject.adopt(child.pid);
    await once(child, "spawn");
    return child;
  } catch (error) {
    // These codes stand for several causes, such as a need for elevation. CreateProcessW tells which it is.
    if (!["EACCES", "UNKNOWN"].includes(errorCode(error) ?? "")) throw error;
    return createProcess(line, cwd, stdio, jobObject);
  }
}
