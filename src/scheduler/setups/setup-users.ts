import type { Job, SetupReference } from "../../worker/protocol.js";

const flattened = new WeakMap<readonly SetupReference[], string[]>();

/** The paths of the referenced set-ups and of all that they need, each once. */
export function setupPaths(references: readonly SetupReference[]): string[] {
  let paths = flattened.get(references);
  if (!paths) {
    paths = [...new Set(references.flatMap(({ path, setups }) => [...setupPaths(setups), path]))];
    flattened.set(references, paths);
  }
  return paths;
}

/** Counts, for each set-up, the jobs without a final result that need it. */
export class SetupUsers {
  private readonly counts = new Map<string, number>();

  get inUse(): string[] {
    return [...this.counts.keys()];
  }

  add({ input }: Job): void {
    if (!input?.setups) return;
    for (const path of setupPaths(input.setups)) this.counts.set(path, (this.counts.get(path) ?? 0) + 1);
  }

  /** Gives the set-ups that no other job needs. */
  remove({ input }: Job): string[] {
    return setupPaths(input?.setups ?? NONE).filter((path) => {
      const left = (this.counts.get(path) ?? 0) - 1;
      if (left > 0) this.counts.set(path, left);
      return left === 0 && this.counts.delete(path);
    });
  }
}

const NONE: readonly SetupReference[] = [];
