// What mrl has to know of cmd.exe's language. Its own commands and its batch files take a backslash as text,
// while a program takes one before a quote as an escape.
import fs from "node:fs";
import path from "node:path";

/** The commands that cmd.exe carries out itself, without those that start programs. */
const OWN_COMMAND =
  /^(assoc|cd|chdir|copy|del|dir|echo|erase|ftype|md|mkdir|mklink|move|path|pushd|rd|rem|ren|rename|rmdir|set|title|type)(?![\w-])/i;
const CONDITION =
  /^if\s+(\/i\s+)?(not\s+)?((exist|defined|errorlevel)\s+("[^"]*"|\S+)|.*?==\s*("[^"]*"|\S+))/i;

export const isBatchFile = (file: string): boolean => /\.(bat|cmd)[. ]*$/i.test(file);

export const isOwnCommand = (word: string): boolean => OWN_COMMAND.exec(word)?.[0] === word;

/** Where the command starts among the arguments of `file`, if that is cmd.exe with /c or /k. */
export function startOfCommand(file: string, args: readonly string[]): number | undefined {
  if (path.win32.basename(file).toLowerCase() !== "cmd.exe") return undefined;
  const at = args.findIndex((argument) => /^\/[ck]$/i.test(argument));
  return at < 0 ? undefined : at + 1;
}

/** Whether a batch file may hand its arguments to a program, as npm.cmd does with `%*`. */
export function passesArgumentsOn(batchFile: string): boolean {
  let source: string;
  try {
    source = fs.readFileSync(batchFile, "latin1");
  } catch {
    // cmd.exe will say why the file cannot be read.
    return true;
  }
  return source.split(/[\r\n&|]+/).some((written) => {
    const statement = written
      .replace(/^[\s@(]+/, "")
      .replace(CONDITION, "")
      .replace(/^[\s@(]+/, "");
    if (/^(::|(echo|rem)\b|>)/i.test(statement)) return false;
    return statement.includes("%*") || (/%~?[a-z]*[1-9]/i.test(statement) && !OWN_COMMAND.test(statement));
  });
}
