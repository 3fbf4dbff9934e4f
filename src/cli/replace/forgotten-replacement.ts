import fs from "node:fs";
import path from "node:path";

function visibleEntries(folder: string): string[] {
  try {
    return fs.readdirSync(folder).filter((name) => !name.startsWith("."));
  } catch {
    return [];
  }
}

const isFile = (name: string): boolean => fs.existsSync(name) && fs.statSync(name).isFile();

/** Whether `first` and `paths` could be what the shell made of one `*.txt` or `*`. */
function looksExpanded(first: string, paths: readonly string[]): boolean {
  if (!fs.existsSync(first)) return false;
  const file = path.resolve(first);
  const folder = path.dirname(file);
  const siblings = new Set(
    paths.map((name) => path.resolve(name)).filter((name) => path.dirname(name) === folder),
  );
  // A glob names no file twice, so `mrl replace old.h new.h *.h` means what it says.
  if (siblings.size === 0 || siblings.has(file)) return false;
  const hasEnding = (name: string): boolean => path.extname(name) === path.extname(file) && isFile(name);
  if (isFile(file) && [...siblings].some(hasEnding)) return true;
  const others = visibleEntries(folder).filter((name) => name !== path.basename(file));
  return others.length === siblings.size && others.every((name) => siblings.has(path.join(folder, name)));
}

/** In `mrl replace foo *.txt` the replacement is missing, and the shell puts the first file in its place. */
export function forgottenReplacementWarnings(
  replacement: string | undefined,
  paths: readonly string[],
): string[] {
  if (!replacement || !looksExpanded(replacement, paths)) return [];
  return [
    `the replacement is "${replacement}", the name of a file beside those to search; ` +
      "if you left the replacement out, the shell put that name in its place",
  ];
}
