import { lazyRequire } from "../lazy-require.js";

const levenshtein = lazyRequire<typeof import("fastest-levenshtein")>("fastest-levenshtein");

/** `; did you mean X?` for the candidate nearest to `name`, or nothing if none is close. */
export function suggest(name: string, candidates: Iterable<string>, prefix = ""): string {
  return didYouMean(nearest(name, candidates), prefix);
}

export function didYouMean(candidate: string | undefined, prefix = ""): string {
  return candidate === undefined ? "" : `; did you mean ${prefix}${candidate}?`;
}

export function editDistance(a: string, b: string): number {
  return levenshtein().distance(a, b);
}

export function nearest(
  name: string,
  candidates: Iterable<string>,
  mostEdits = Math.min(3, Math.ceil(name.length / 4)),
): string | undefined {
  const wanted = name.toLowerCase();
  const letters = (text: string): string => [...text].sort().join("");
  let best: string | undefined;
  let bestDistance = mostEdits + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) >= bestDistance) continue;
    const other = candidate.toLowerCase();
    const edits = editDistance(wanted, other);
    // Two swapped letters are the commonest slip of all.
    const steps = edits === 2 && letters(wanted) === letters(other) ? 0.5 : edits;
    if (steps < bestDistance && steps < wanted.length) {
      best = candidate;
      bestDistance = steps;
    }
  }
  return best;
}
