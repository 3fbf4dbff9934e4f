import { plural } from "../src/text/format.js";

/** Such as "4 cases and 1 set-up". A set-up has a result of its own, and so is among the `entries`. */
export function countEntries(entries: number, setups: number, unit: string): string {
  if (setups === 0) return plural(entries, unit);
  const others = entries > setups ? `${plural(entries - setups, unit)} and ` : "";
  return others + plural(setups, "set-up");
}
