// Starts a script's programs, with what it has set for them.

import fs from "node:fs";
import path from "node:path";
import { encodeText } from "../../../files/encodings/encoding.js";
import { isFolder } from "../../../files/folder-reader.js";
import type { Program } from "../../../native/program.js";
import { withExecutableExtension } from "../../../native/win32/programs/find-program.js";
import { describeError, errorCode } from "../../../text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";
import { attempt } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { checkArguments } from "./arguments.js";
import { noteRequestsToEnd } from "./background.js";
import { settingsOf } from "./settings.js";

/** Linux drops the rest of a longer line without a word. */
const TOO_LONG_FOR_A_TERMINAL = /(?:^|[\r\n])[^\r\n]{4096}/;

/** A bare name is a file beside the script if there is one, and is otherwise looked up on PATH. */
function locate(machine: Machine, program: string): string {
  const resolved = machine.paths.resolve(program);
  if (/[\\/]/.test(program)) return resolved;
  if (process.platform === "win32") {
    return withExecutableExtension(resolved, settingsOf(machine).env ?? process.env) ?? program;
  }
  return fs.statSync(resolved, { throwIfNoEntry: false })?.isFile() ? resolved : program;
}

export function encodeInput(machine: Machine, text: string, isForTerminal: boolean): Buffer {
  const { name = "utf-8" } = encodingChoiceOf(machine);
  const bytes = attempt("pass on the text of PRC.Input or PRC.Send", () =>
    encodeText(text, { name, bom: false }),
  );
  if (isForTerminal && TOO_LONG_FOR_A_TERMINAL.test(bytes.toString("latin1")))
    throw new ScriptError("a terminal takes lines of at most 4,095 bytes; use PRC.Terminal|off or a file");
  return bytes;
}

/** `awaited` is for PRC.Run and PRC.Check, `background` for EXE., and `named` for PRC.Start. */
export async function startProgram(
  machine: Machine,
  written: string,
  args: string[],
  use: "awaited" | "background" | "named",
): Promise<Program> {
  const settings = settingsOf(machine);
  const { cwd, env, input: text, usesTerminal } = settings;
  settings.input = undefined;
  const input = text === undefined ? undefined : encodeInput(machine, text, usesTerminal);
  checkArguments(machine, args);
  const program = locate(machine, written);
  noteRequestsToEnd(machine, [written, ...args]);
  try {
    const child = await machine.host.startProgram(program, args, {
      cwd,
      env,
      captureOutput: use === "awaited",
      watchOutput: use !== "awaited",
      pipeInput: input !== undefined,
      converses: use === "named",
      terminal: usesTerminal,
    });
    // A program need not read all of its input.
    child.stdin?.on("error", () => {});
    if (input) child.stdin?.write(input);
    if (use !== "named") child.stdin?.end();
    return child;
  } catch (error) {
    throw new ScriptError(`cannot start ${program}: ${whyNotStarted(program, cwd, error)}`);
  }
}

function whyNotStarted(program: string, cwd: string, error: unknown): string {
  if (!isFolder(cwd)) return `there is no folder ${cwd} to start it in`;
  if (errorCode(error) !== "ENOENT" || path.isAbsolute(program)) return describeError(error);
  return "it is neither beside the script nor on PATH (arguments go after a |, not after a space)";
}
