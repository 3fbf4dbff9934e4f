import { printableLine } from "../../src/printable.js";
import type { Status } from "../../src/results.js";
import {
  DETAILS_CALLBACK,
  detailsFileName,
  type PageRun,
  type Remarks,
  type ScriptDetails,
  type ScriptRow,
  type ScriptTables,
  type Span,
} from "../html/page-data.js";

export interface Script extends Remarks {
  /** In order of path. */
  index: number;
  path: string;
  status: Status;
  tags: string[];
  attempts: Span[];
  /** Of the last attempt; undefined if there was none. */
  durationMs: number | undefined;
}

/** The run of scripts that the page shows. */
export class Suite {
  readonly scripts: Script[];
  readonly tags: string[];
  readonly hasSeveralMachines: boolean;
  private readonly loading = new Map<number, Promise<ScriptDetails[]>>();
  private readonly receivers = new Map<number, (details: ScriptDetails[]) => void>();

  constructor(
    readonly run: PageRun,
    rows: ScriptRow[],
    readonly tables: ScriptTables,
  ) {
    this.scripts = rows.map(([path, status, tagSet, attempts, remarks], index) => ({
      index,
      path,
      status,
      tags: tables.tagSets[tagSet] ?? [],
      attempts,
      durationMs: attempts.at(-1)?.[2],
      note: remarks?.note,
      values: remarks?.values,
      cause: remarks?.cause,
      change: remarks?.change,
    }));
    this.tags = [...new Set(tables.tagSets.flat())].sort();
    this.hasSeveralMachines = new Set(tables.seats.map(({ machine }) => machine)).size > 1;
    const receive = (part: number, details: ScriptDetails[]): void => this.receivers.get(part)?.(details);
    Object.assign(window, { [DETAILS_CALLBACK]: receive });
  }

  urlOf(file: string): string {
    return `${this.run.dataFolder}/${file}`;
  }

  seatName(index: number, withMachine = this.hasSeveralMachines): string {
    const seat = this.tables.seats[index];
    if (!seat) return "";
    const name = `${seat.lane === "desktop" ? "UI lane" : "Worker"} ${seat.worker}`;
    return withMachine ? `${name} on ${printableLine(seat.machine)}` : name;
  }

  async detailsOf({ index }: Script): Promise<ScriptDetails> {
    const { detailEnds, lastDetails } = this.tables;
    const part = detailEnds.findIndex((end) => index < end);
    if (part < 0) return lastDetails[index - (detailEnds.at(-1) ?? 0)] as ScriptDetails;
    const loading = this.loading.get(part) ?? this.load(part);
    this.loading.set(part, loading);
    // It is not kept, because all the parts together may not fit in memory.
    const details = await loading.finally(() => this.loading.delete(part));
    return details[index - (detailEnds[part - 1] ?? 0)] as ScriptDetails;
  }

  private load(part: number): Promise<ScriptDetails[]> {
    const element = document.createElement("script");
    element.src = this.urlOf(detailsFileName(part));
    return new Promise<ScriptDetails[]>((resolve, reject) => {
      this.receivers.set(part, resolve);
      // A sound file has called back by the time it counts as loaded.
      element.onload = element.onerror = reject;
      document.head.append(element);
    }).finally(() => {
      this.receivers.delete(part);
      element.remove();
    });
  }
}
