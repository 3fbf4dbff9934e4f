// Orders renames into steps. Within a step no move depends on another, and every new name is free before it starts.
import path from "node:path";
import type { Move } from "../../store/moves.js";
import { addTo } from "../groups.js";
import { ASIDE_ENDING } from "./new-names.js";
import type { Rename } from "./plan-renames.js";

/** Picks one rename of each circle, whose file gets the temporary name. */
function circleBreakers(renames: Rename[]): Set<Rename> {
  const breakers = new Set<Rename>();
  const reachedFrom = new Map<Rename, Rename>();
  for (const start of renames) {
    let rename: Rename | undefined = start;
    for (; rename && !reachedFrom.has(rename); rename = rename.waitsFor) reachedFrom.set(rename, start);
    if (rename && reachedFrom.get(rename) === start) breakers.add(rename);
  }
  return breakers;
}

function stepsAtOneDepth(renames: Rename[]): Move[][] {
  const waiting = new Map<string | undefined, Rename[]>();
  for (const rename of renames) addTo(waiting, rename.waitsFor?.from, rename);
  const breakers = circleBreakers(renames);
  const lastMoveOf = (rename: Rename): Move => ({
    from: breakers.has(rename) ? rename.from + ASIDE_ENDING : rename.from,
    to: rename.to,
  });
  const steps: Move[][] = [];
  let step = [
    ...(waiting.get(undefined) ?? []).map(lastMoveOf),
    ...[...breakers].map(({ from }) => ({ from, to: from + ASIDE_ENDING })),
  ];
  for (; step.length > 0; step = step.flatMap(({ from }) => waiting.get(from) ?? []).map(lastMoveOf))
    steps.push(step);
  return steps;
}

/** The deepest come first, so that each move finds its folder under the old name. */
export function inSteps(renames: Rename[]): Move[][] {
  const byDepth = new Map<number, Rename[]>();
  for (const rename of renames) addTo(byDepth, rename.from.split(path.sep).length, rename);
  return [...byDepth].sort(([a], [b]) => b - a).flatMap(([, atDepth]) => stepsAtOneDepth(atDepth));
}
