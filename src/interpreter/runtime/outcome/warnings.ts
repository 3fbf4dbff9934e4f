import type { WarningCode } from "../../codes/index.js";
import { failureAt, isAllowed } from "../../syntax/diagnostics.js";
import type { CompiledScript } from "../script.js";
import type { RunWarning } from "./outcome.js";

const MAX_WARNINGS = 50;

/** The warnings of one attempt: at most one for each code and line, and none that the compiler gave. */
export class Warnings {
  readonly found: RunWarning[] = [];
  /** By address, the codes that need no second look. */
  private settled: Map<number, WarningCode[]> | undefined;

  constructor(private readonly script: CompiledScript) {}

  add(code: WarningCode, message: string | (() => string | undefined), address: number): void {
    this.settled ??= new Map();
    const codes = this.settled.get(address);
    if (codes?.includes(code) || this.found.length >= MAX_WARNINGS) return;
    this.settled.set(address, [...(codes ?? []), code]);
    const place = this.script.instructions[address]?.place;
    if (!place || isAllowed(place, code)) return;
    const isKnown = [...this.script.warnings, ...this.found].some(
      (known) => known.code === code && known.line === place.line && known.file === place.file.path,
    );
    const text = isKnown ? undefined : typeof message === "string" ? message : message();
    if (text !== undefined) this.found.push({ ...failureAt(place, text), code });
  }

  keepFirst(count: number): void {
    this.found.length = count;
    this.settled = undefined;
  }
}
