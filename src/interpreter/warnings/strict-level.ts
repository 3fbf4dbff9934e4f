import { WARNINGS } from "./index.js";

/** What a run's options, or a script's header, say about strictness. */
export interface Strictness {
  strict?: boolean | undefined;
  strictLevel?: number | undefined;
}

/** The highest level that any of them asks for: 1 for plain strict, and 0 if none is strict. */
export function strictLevelOf(...choices: (Strictness | undefined)[]): number {
  let level = 0;
  for (const choice of choices) level = Math.max(level, choice?.strictLevel ?? 0, choice?.strict ? 1 : 0);
  return level;
}

/** The strict level of a warning that was found. */
export const levelOfWarning = ({ code }: { code: string }): number => WARNINGS.get(code)?.strictLevel ?? 1;

/** The first of these warnings that keeps a script from passing at this strict level. */
export function firstRefused<T extends { code: string }>(found: readonly T[], level: number): T | undefined {
  return found.find((warning) => levelOfWarning(warning) <= level);
}

/**
 * Counts the warnings of one strict level. Each level has its own limit, so level 2 cannot push out level 1.
 */
export function countAtLevel(found: readonly { code: string }[], level: number): number {
  return found.reduce((count, warning) => count + Number(levelOfWarning(warning) === level), 0);
}
