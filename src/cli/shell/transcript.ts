import type { TimeoutFlag } from "../../interpreter/shell/open-attempt.js";
import type { Entry } from "../../interpreter/shell/typed-lines.js";

interface Kept {
  entry: Entry;
  /** The entry has worked only once this flag has been read. */
  flag: TimeoutFlag | undefined;
}

const hasWorked = ({ flag }: Kept): boolean => flag?.wasRead ?? true;

/** The entries that have worked, which `.save` writes. */
export class Transcript {
  private kept: Kept[] = [];

  get hasUnreadFlag(): boolean {
    return !this.kept.every(hasWorked);
  }

  get lines(): string[] {
    return this.kept.filter(hasWorked).flatMap(({ entry }) => entry.lines);
  }

  /** A new definition takes the place of the one that it replaces, as the lines after that may depend on it. */
  add(entry: Entry, flag: TimeoutFlag | undefined, replaced: Entry[]): void {
    const at = this.kept.findIndex((each) => replaced.includes(each.entry));
    this.kept.splice(at === -1 ? this.kept.length : at, 0, { entry, flag });
    if (at !== -1) this.kept = this.kept.filter((each) => !replaced.includes(each.entry));
  }

  dropLast(): Entry | undefined {
    const at = this.kept.findLastIndex(hasWorked);
    return at === -1 ? undefined : this.kept.splice(at, 1)[0]?.entry;
  }
}
