import { WARNINGS } from "./index.js";

/** What a run's options, or a script's header, say about strictness. */
export interface Strictness {
  strict?: boolean | undefined;
  strictLevel?: number | undefined;
}

/** The higher level that either asks for: 1 for plain strict, and 0 if neither is strict. */
export function strictLevelOf(ofRun: Strictness, ofScript: Strictness | undefined): number {
  return Math.max(chosenLevel(ofRun), chosenLevel(ofScript));
}

const chosenLevel = (choice: Strictness | undefined): number =>
  Math.max(choice?.strictLevel ?? 0, choice?.strict ? 1 : 0);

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
