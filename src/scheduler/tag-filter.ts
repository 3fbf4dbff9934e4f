import { readTags } from "../interpreter/analysis/compile.js";
import type { Selection } from "../options/run-options.js";
import { UserError } from "../text/errors.js";

/** One flag may name several tags, as in `--tag smoke,api`. */
const tagsIn = (lists: string[] = []): string[] =>
  lists.flatMap((list) => list.toLowerCase().match(/[^\s,]+/g) ?? [list]);

/** The scripts that have any tag of `--tag`, every one of `--require-tag` and none of `--exclude-tag`. */
export function filterByTags(
  files: string[],
  selection: Selection,
  notify?: (text: string) => void,
): string[] {
  const anyOf = tagsIn(selection.tag);
  const allOf = tagsIn(selection.requireTag);
  const noneOf = tagsIn(selection.excludeTag);
  const seen = new Set<string>();
  const kept = files.filter((file) => {
    const own = readTags(file);
    // A script whose tags cannot be read may be wanted, so it stays and shows its mistake.
    if (!own) return true;
    for (const tag of own) seen.add(tag);
    const has = (tag: string): boolean => own.includes(tag);
    return (anyOf.length === 0 || anyOf.some(has)) && allOf.every(has) && !noneOf.some(has);
  });
  const unseen = (tags: string[]): string[] => [...new Set(tags)].filter((tag) => !seen.has(tag));
  const missing = unseen([...anyOf, ...allOf]);
  if (missing.length > 0) throw new UserError(`no script has the tag ${missing.join(" or ")}`);
  for (const tag of unseen(noneOf)) notify?.(`Warning: --exclude-tag ${tag} matches no script.`);
  if (kept.length === 0) throw new UserError("no script is left after --require-tag and --exclude-tag");
  return kept;
}
