// Finds a program as the command prompt does, which Node does not: it knows only .exe and .com.
import fs from "node:fs";
import path from "node:path";

/** The kinds of file in PATHEXT that can be started without a program to open them. */
const STARTABLE = [".com", ".exe", ".bat", ".cmd"];
const CONSOLE_SUBSYSTEM = 3;

/** Windows ignores the case of a variable's name, but a copy of `process.env` does not. The last one wins. */
export function variableOf(env: NodeJS.ProcessEnv, name: string): string | undefined {
  return Object.entries(env).findLast(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
}

/** The file that a path stands for: itself if it has an extension, or else with one from PATHEXT. */
export function withExecutableExtension(file: string, env: NodeJS.ProcessEnv): string | undefined {
  const listed = variableOf(env, "PATHEXT")?.toLowerCase().split(";") ?? [];
  const extensions = new Set([...listed.filter((extension) => STARTABLE.includes(extension)), ...STARTABLE]);
  // npm installs "npm", a Unix script, beside "npm.cmd".
  const asWritten = path.extname(file) === "" ? [] : [file];
  const extended = [...extensions].map((extension) => file + extension);
  const isStartable = STARTABLE.includes(path.extname(file).toLowerCase());
  return (isStartable ? [...asWritten, ...extended] : [...extended, ...asWritten]).find(isFile);
}

/** A bare name is looked for in `cwd`, then on PATH. */
export function findProgram(program: string, cwd: string, env: NodeJS.ProcessEnv): string | undefined {
  const onPath = /[\\/:]/.test(program) ? [] : (variableOf(env, "PATH")?.match(/(?:"[^"]*"|[^;"])+/g) ?? []);
  for (const folder of [cwd, ...onPath]) {
    const found = withExecutableExtension(path.resolve(cwd, folder.replaceAll('"', ""), program), env);
    if (found) return found;
  }
  return undefined;
}

/** Links are not followed: the aliases of Store programs are links that Node cannot follow. */
function isFile(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory() === false;
  } catch {
    // An alias that Node cannot even read is still listed.
    return fs.existsSync(file);
  }
}

/**
 * Reads from a program's header whether it wants a console. Undefined if unreadable, like a Store program's
 * alias.
 */
export function isConsoleProgram(file: string): boolean | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    const header = Buffer.alloc(96);
    fs.readSync(descriptor, header, 0, 64, 0);
    fs.readSync(descriptor, header, 0, header.length, header.readUInt32LE(60));
    return header.toString("latin1", 0, 4) === "PE\0\0"
      ? header.readUInt16LE(92) === CONSOLE_SUBSYSTEM
      : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
