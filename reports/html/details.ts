import type { DataFolder } from "./data-folder.js";
import { DETAILS_CALLBACK, detailsFileName } from "./page-data.js";

/** The characters in one file of details. Opening a script in the page loads one such file. */
const FILE_LENGTH = 512 * 1024;

/** Collects the scripts' details as JSON, in the order of their rows, and moves them to files as they pile up. */
export class Details {
  /** For each file, how many scripts it and those before it hold. */
  readonly ends: number[] = [];
  private pending = "";
  private count = 0;

  constructor(private readonly folder: DataFolder) {}

  /** `json` is one entry for each of the scripts, joined by commas. */
  add(json: string, scripts: number): void {
    this.pending += this.pending === "" ? json : `,${json}`;
    this.count += scripts;
    if (this.pending.length < FILE_LENGTH) return;
    const part = this.ends.push(this.count) - 1;
    this.folder.add(detailsFileName(part), () => `${DETAILS_CALLBACK}(${part},${this.rest()})\n`);
    this.pending = "";
  }

  /** The details that are in no file yet, as a JSON array. */
  rest(): string {
    return `[${this.pending}]`;
  }
}
