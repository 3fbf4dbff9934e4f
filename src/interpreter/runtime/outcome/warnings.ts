import { failureAt, isAllowed, type Place } from "../../syntax/diagnostics.js";
import { countAtLevel } from "../../warnings/strict-level.js";
import type { Warning } from "../../warnings/warning.js";
import type { CompiledScript } from "../script.js";
import type { RunWarning } from "./outcome.js";

const MAX_OF_EACH_LEVEL = 50;

/** The warnings of one attempt: at most one for each code and line, and none that the compiler gave. */
export class Warnings {
  readonly found: RunWarning[] = [];
  /** By address, the warnings that were already considered there, so that a loop does not repeat the work. */
  private settled: Map<number, Warning[]> | undefined;

  constructor(private readonly script: CompiledScript) {}

  add(warning: Warning, message: string | (() => string | undefined), address: number): void {
    this.settled ??= new Map();
    const settled = this.settled.get(address);
    if (settled?.includes(warning)) return;
    this.settled.set(address, [...(settled ?? []), warning]);
    const { code, strictLevel } = warning;
    if (countAtLevel(this.found, strictLevel) >= MAX_OF_EACH_LEVEL) return;
    const place = this.script.instructions[address]?.place;
    if (!place || this.isSettled(warning, place)) return;
    const text = typeof message === "string" ? message : message();
    if (text !== undefined) this.found.push({ ...failureAt(place, text), code });
  }

  /** Whether this line has the warning already, or accepts it. */
  isSettled(warning: Warning, place: Place): boolean {
    return (
      isAllowed(place, warning) ||
      [...this.script.warnings, ...this.found].some(
        ({ code, line, file }) => code === warning.code && line === place.line && file === place.file.path,
      )
    );
  }

  keepFirst(count: number): void {
    this.found.length = count;
    this.settled = undefined;
  }
}
