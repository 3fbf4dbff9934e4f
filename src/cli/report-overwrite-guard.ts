import fs from "node:fs";
import path from "node:path";
import { openRegularFile, readAt } from "../files/read-file.js";
import { UserError } from "../text/errors.js";

const SQLITE_MAGIC = "SQLite format 3\0";

function isDatabase(file: string): boolean {
  const { descriptor } = openRegularFile(file);
  try {
    return readAt(descriptor, Buffer.alloc(SQLITE_MAGIC.length), 0).toString("latin1") === SQLITE_MAGIC;
  } finally {
    fs.closeSync(descriptor);
  }
}

const kindOf = (file: string): string => path.join(path.resolve(file), "..", `*${path.extname(file)}`);

/** What a report at `target` would destroy, if that is clearly not meant. */
function victimOf(target: string, args: readonly string[]): string | undefined {
  if (!fs.existsSync(target) || !fs.statSync(target).isFile()) return undefined;
  if (/\.(mrl|rem)$/i.test(target)) return "a script";
  if (isDatabase(target)) return "a database";
  const isFile = (name: string): boolean => fs.existsSync(name) && fs.statSync(name).isFile();
  return args.some((name) => isFile(name) && kindOf(name) === kindOf(target))
    ? "one of the files named"
    : undefined;
}

/** In `--json *.mrl` the report's own name is missing, and the shell puts the first input in its place. */
export function refuseReportOverInput(format: string, target: string, args: readonly string[]): void {
  if (/^(-|\/dev\/std(out|err))$/.test(target))
    throw new UserError(`--${format} writes a file, and not to ${target}`);
  const victim = victimOf(target, args);
  if (victim) {
    throw new UserError(
      `--${format} ${target} would overwrite what seems to be ${victim}; give the report a name of its own`,
    );
  }
}
