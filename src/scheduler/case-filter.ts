import { UserError } from "../text/errors.js";
import { suggest } from "../text/suggest.js";

/**
 * The names that `--case` selects, in any letter case. `*` and `?` are wildcards. A pattern that fits no whole
 * name selects those that contain it. Each pattern must select one, unless `mayMiss`.
 */
export function selectCases(
  names: readonly string[],
  patterns: readonly string[],
  mayMiss = false,
): Set<string> {
  const plain = (text: string): string => text.normalize("NFC").toLowerCase().replaceAll("\\", "/");
  return new Set(
    patterns.flatMap((pattern) => {
      const fitting = (glob: string): string[] => names.filter((name) => fits(plain(name), glob));
      const whole = fitting(plain(pattern));
      const found = whole.length > 0 || /[*?]/.test(pattern) ? whole : fitting(`*${plain(pattern)}*`);
      if (found.length > 0 || mayMiss) return found;
      const hint = names.length === 0 ? ": no script has '@cases or '@each" : suggest(pattern, names);
      throw new UserError(`no case matches ${pattern}${hint}`);
    }),
  );
}

/**
 * Matches `*` and `?` only. A glob package will not do: in a case's name, `/`, brackets and braces are text.
 */
function fits(text: string, glob: string): boolean {
  let [at, next, star, starAt] = [0, 0, -1, 0];
  while (at < text.length) {
    if (glob[next] === "*") [star, starAt] = [next++, at];
    else if (glob[next] === "?" || glob[next] === text[at]) [at, next] = [at + 1, next + 1];
    else if (star === -1) return false;
    else [at, next] = [++starAt, star + 1];
  }
  return /^\**$/.test(glob.slice(next));
}
