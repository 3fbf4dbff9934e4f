// Applies a replace's search to the names of files and folders.
import { INTERNAL_FOLDERS } from "../../files/glob.js";
import { LiteralReplacer } from "../../files/replace/literal-replacer.js";
import { RegexReplacer } from "../../files/replace/regex-replacer.js";
import { compileRegex } from "../../files/replace/regex-syntax.js";
import type { RegexTrap, Search } from "../../files/replace/search.js";
import { finishesWithin } from "../../files/replace/time-limit.js";
import { isOurWorkFile } from "../../files/writing/temporary-files.js";
import { UserError } from "../../text/errors.js";

/** Where renames wait for each other in a circle, as in a swap, one file first steps aside under this ending. */
export const ASIDE_ENDING = ".mrl-renaming";

/** In bytes on Linux, and in UTF-16 units elsewhere. */
const MAX_NAME_LENGTH = 255;
const NOT_ON_WINDOWS = /[\\<>:"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;

type OnTrap = (name: string, trap: RegexTrap) => void;

function replaceInName(name: string, search: Search, onTrap: OnTrap | undefined): string {
  let result = "";
  const replacer = new (search.regexSeconds === undefined ? LiteralReplacer : RegexReplacer)(
    search,
    // `--start` counts the characters of a file's content, and does not apply to its name.
    { charactersToSkip: 0, lineEnd: () => "\n", onTrap: (trap) => onTrap?.(name, trap) },
    {
      keep(text) {
        result += text;
      },
      replace(_match, replacement) {
        result += replacement;
      },
    },
  );
  replacer.push(name);
  replacer.end();
  return result;
}

/** One time limit serves all names, because each limit starts a thread. */
function namesThatMayMatch(names: string[], search: Search): string[] {
  if (search.regexSeconds === undefined) return names;
  const { pattern } = compileRegex(search);
  let matching: string[] = [];
  const isInTime = finishesWithin(search.regexSeconds * 1000, () => {
    matching = names.filter((name) => name.search(pattern) >= 0);
  });
  if (isInTime) return matching;
  throw new UserError(
    `the regular expression took more than ${search.regexSeconds} s on the names (see --timeout)`,
  );
}

/** The new name for each name that changes. */
export function newNames(names: string[], search: Search, onTrap?: OnTrap): Map<string, string> {
  const pairs = namesThatMayMatch([...new Set(names)], search).map(
    (name) => [name, replaceInName(name, search, onTrap)] as const,
  );
  return new Map(pairs.filter(([name, newName]) => newName !== name));
}

/** Why a file cannot be given this name, or undefined if it can. */
export function faultOfName(name: string): string | undefined {
  if (/^\.{0,2}$/.test(name)) return "its new name would be empty, or only dots";
  if (/[/\0]/.test(name)) return "its new name would hold a / or a NUL";
  const length = process.platform === "linux" ? Buffer.byteLength(name) : name.length;
  if (length > MAX_NAME_LENGTH) return "its new name would be too long";
  if (process.platform === "win32" && NOT_ON_WINDOWS.test(name)) return "Windows does not allow its new name";
  if (INTERNAL_FOLDERS.has(name) || isOurWorkFile(name) || name.endsWith(ASIDE_ENDING))
    return "its new name is reserved for version control or mrl";
  return undefined;
}
