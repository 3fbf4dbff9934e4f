// How the checks that compare two documents, tables or folders collect what differs, and fail with it.

import { type Difference, NOTHING_THERE } from "../../../results/results.js";
import { plural } from "../../../text/format.js";
import { clip } from "../../../text/printable.js";
import { mask } from "../../../text/secrets.js";
import type { Machine } from "../../runtime/machine.js";

const MAX_LISTED = 100;
const SHOWN_LENGTH = 200;
const SHOWN_BEFORE_DIFFERENCE = 60;

/** A difference with its texts uncut. A side that has nothing at the place is undefined. */
export interface FoundDifference {
  place: string;
  expected?: string | undefined;
  actual?: string | undefined;
}

/** Lists the first differences of one comparison, masked and cut, and counts the others. */
export class DifferenceList {
  private readonly listed: Difference[] = [];
  private leftOut = 0;

  get count(): number {
    return this.listed.length + this.leftOut;
  }

  /** From now on differences are only counted, so `addUnlisted` can spare the work of describing them. */
  get isFull(): boolean {
    return this.listed.length >= MAX_LISTED;
  }

  add({ place, expected, actual }: FoundDifference): void {
    if (this.isFull) this.leftOut++;
    else this.listed.push({ place: clip(place, SHOWN_LENGTH), ...shownValues(expected, actual) });
  }

  addUnlisted(count = 1): void {
    this.leftOut += count;
  }

  /**
   * Fails the check if there is a difference. `subject` is a plural, such as "the folders", and `message` is
   * the script's own. Reports with room for only one pair of values show the first difference's.
   */
  failIfAny(machine: Machine, subject: string, message?: string): void {
    const { listed, leftOut, count } = this;
    const [first] = listed;
    if (!first) return;
    const where = count === 1 ? "at" : `in ${plural(count, "place")}, first at`;
    machine.fail(message || `${subject} differ ${where} ${first.place}`, {
      expected: first.expected ?? NOTHING_THERE,
      actual: first.actual ?? NOTHING_THERE,
      differences: { listed, leftOut },
    });
  }
}

/** Long values are cut so that the first character in which they differ stays in sight. */
function shownValues(wholeExpected?: string, wholeActual?: string): Omit<Difference, "place"> {
  const [expected, actual] = [mask(wholeExpected ?? ""), mask(wholeActual ?? "")];
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const start = same < SHOWN_LENGTH - SHOWN_BEFORE_DIFFERENCE ? 0 : same - SHOWN_BEFORE_DIFFERENCE;
  const cut = (text: string): string => (start > 0 ? "…" : "") + clip(text.slice(start), SHOWN_LENGTH);
  return {
    ...(wholeExpected !== undefined && { expected: cut(expected) }),
    ...(wholeActual !== undefined && { actual: cut(actual) }),
  };
}
