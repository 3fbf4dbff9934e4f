// What a replace keeps of its call in `runs.options`, for its undo and for its page.
import { Audience } from "../files/privacy.js";
import { pairsOf } from "../files/replace/search.js";
import { REPLACE_OPTIONS, type ReplaceOptions } from "../options/replace-options.js";
import type { ReplaceRequest } from "./protocol.js";

const PAIRS_SHOWN = 200;

/** The options as flags, such as `--word` and `--exclude dist`. The page names the table of pairs by itself. */
function asFlags(options: ReplaceOptions): string[] {
  return Object.entries(options).flatMap(([name, given]) => {
    if (!(name in REPLACE_OPTIONS) || name === "pairs" || given === undefined || given === false) return [];
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    return [given].flat().map((value) => (value === true ? flag : `${flag} ${value}`));
  });
}

export function storedOptions(
  options: ReplaceOptions,
  { search, pairsFile }: ReplaceRequest,
  cwd: string,
): Record<string, unknown> {
  const stored = { ...options, flags: asFlags(options) };
  if (!pairsFile) return stored;
  const pairs = pairsOf(search);
  const shown = new Audience(cwd).mayRead(pairsFile) ? pairs.slice(0, PAIRS_SHOWN) : [];
  return {
    ...stored,
    pairCount: pairs.length,
    firstPairs: shown.map(({ find, replacement }) => [find, replacement]),
  };
}
