import { type InspectOptions, inspectDesktop } from "../interpreter/commands/desktop/inspect.js";
import type { Desktop } from "../native/desktop.js";
import { printableLine } from "../text/printable.js";
import { mask } from "../text/secrets.js";
import { stderr, stdout } from "./terminal/terminal.js";

/** Prints the windows whose title matches, with their controls. Tells whether there was one. */
export async function listWindows(
  desktop: Desktop,
  title?: string,
  options?: InspectOptions,
): Promise<boolean> {
  let count = 0;
  for await (const block of inspectDesktop(desktop, title, options))
    stdout.line(mask(count++ ? `\n${block}` : block));
  if (count === 0)
    stderr.line(title === undefined ? "No window is open." : `No title matches ${printableLine(title)}.`);
  return count > 0;
}
