// The files that dot commands write.

import path from "node:path";
import { writeFileAtomic } from "../../files/writing/atomic-write.js";
import { exists } from "../../files/writing/rename-new.js";
import { describeError, UserError } from "../../text/errors.js";

/** A shell may overwrite what it has written itself. */
const written = new Set<string>();

/** Splits `--flag rest`. The rest is taken as it is, except for quotes around all of it. */
export function splitFlag(argument: string, flag: string): [isGiven: boolean, rest: string] {
  const words = argument.split(/(\s+)/);
  const rest = words.filter((word) => word !== flag).join("");
  return [words.includes(flag), rest.trim().replace(/^(["'])(.*)\1$/, "$2")];
}

/** `argument` is `[--force] FILE`. Gives the file's absolute path. */
export function writeOutputFile(argument: string, data: Uint8Array): string {
  const [isForced, name] = splitFlag(argument, "--force");
  if (name === "") throw new UserError("it needs the name of a file");
  const file = path.resolve(name.replaceAll("\\", "/"));
  if (!isForced && !written.has(file) && exists(file))
    throw new UserError(`${name} exists; put --force before the name to overwrite it`);
  try {
    writeFileAtomic(file, Buffer.from(data));
  } catch (error) {
    throw new UserError(`cannot write ${name}: ${describeError(error)}`);
  }
  written.add(file);
  return file;
}
