// What a script sets for its programs: their folder, input, environment, terminal and time limit.

import { isFolder } from "../../../files/folder-reader.js";
import { suggest } from "../../../text/suggest.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";

interface ProgramSettings {
  cwd: string;
  /** A copy of the environment, made at the first ENV.Set. */
  env?: NodeJS.ProcessEnv;
  input?: string | undefined;
  usesTerminal: boolean;
  timeoutSeconds?: number | undefined;
}

export const settingsOf = attemptState(
  (machine): ProgramSettings => ({ cwd: machine.paths.scriptFolder, usesTerminal: false }),
);

export function setFolder(machine: Machine, folder: string): void {
  if (!isFolder(folder)) throw new ScriptError(`there is no folder ${folder}`);
  settingsOf(machine).cwd = folder;
}

export function setInput(machine: Machine, text: string): void {
  settingsOf(machine).input = text;
}

export function setTerminal(machine: Machine, mode: string): void {
  const isOn = mode.trim().toLowerCase() === "on";
  if (!isOn && mode.trim().toLowerCase() !== "off")
    throw new ScriptError(`write on or off, not ${quote(mode)}`);
  if (isOn && process.platform !== "linux")
    throw new ScriptError(
      "mrl can give a program a terminal only on Linux; most programs also take their answers from PRC.Send or an option",
    );
  settingsOf(machine).usesTerminal = isOn;
}

export function setTimeLimit(machine: Machine, written: string): void {
  const isOff = written.trim().toLowerCase() === "off";
  if (!isOff && !(Number(written) > 0))
    throw new ScriptError(`write seconds above 0, or off, not ${quote(written)}`);
  settingsOf(machine).timeoutSeconds = isOff ? undefined : Number(written);
}

/** Windows ignores the case of a name, but a copy of the environment does not. */
function spellingIn(env: NodeJS.ProcessEnv, name: string): string | undefined {
  if (process.platform !== "win32") return Object.hasOwn(env, name) ? name : undefined;
  return Object.keys(env).find((known) => known.toUpperCase() === name.toUpperCase());
}

export function getVariable(machine: Machine, written: string, result?: Slot, fallback?: string): void {
  const { env = process.env } = settingsOf(machine);
  const name = written.trim();
  const spelling = spellingIn(env, name);
  const value = spelling === undefined ? fallback : env[spelling];
  if (value === undefined) {
    throw new ScriptError(
      `the environment variable ${quote(name)} is not set${suggest(name, Object.keys(env))}`,
    );
  }
  machine.set(result, value);
}

export function setVariable(machine: Machine, written: string, value: string): void {
  const name = written.trim();
  if (!/^[^=\0]+$/.test(name)) throw new ScriptError(`${quote(name)} is no name for an environment variable`);
  if (value.includes("\0")) throw new ScriptError("an environment variable cannot hold a NUL character");
  const settings = settingsOf(machine);
  settings.env ??= { ...process.env };
  settings.env[spellingIn(settings.env, name) ?? name] = value;
}
