// How the terminal, the Markdown and the page speak of a result's checks. The page imports this, so it must not need Node.

import type { FewerChecks } from "../src/store/check-counts.js";
import { formatCount, plural } from "../src/text/format.js";

export const FEWER_CHECKS_TITLE = "Passed with far fewer checks than before";

export const checksRan = (checks: number): string =>
  `${checks === 0 ? "no check" : plural(checks, "check")} ran`;

/** `no check ran, 880 to 912 before` */
export function describeDrop({ checks, usual: [fewest, most] }: FewerChecks): string {
  const usual = fewest === most ? formatCount(most) : `${formatCount(fewest)} to ${formatCount(most)}`;
  return `${checksRan(checks)}, ${usual} before`;
}

export const describeUnchecked = (count: number, unit: string): string =>
  `${plural(count, unit)} passed without running a check.`;
