import {
  type Description,
  type Lane,
  type ResultName,
  type Status,
  titleOf,
} from "../../src/results/results.js";
import type { PackedName } from "../../src/store/result-batches.js";
import { printableLine } from "../../src/text/printable.js";
import {
  DETAILS_CALLBACK,
  type DetailsEntry,
  detailsFileName,
  type PageRun,
  type Remarks,
  type ScriptDetails,
  type ScriptRow,
  type ScriptTables,
  type Span,
} from "../html/page-data.js";

/** One worker of one machine. */
export interface WorkerId {
  machine: string;
  lane: Lane;
  worker: number;
}

export interface Attempt {
  /** An index into `workers`. */
  workerIndex: number;
  /** Since the start of the run. */
  startMs: number;
  durationMs: number;
}

export interface Script extends Remarks, ResultName {
  /** The index of the script's row and of its details. */
  index: number;
  /** A name that no other script or case has. The address uses it too. */
  title: string;
  status: Status;
  tags: string[];
  attempts: Attempt[];
  /** Of the last attempt; undefined if there was none. */
  durationMs: number | undefined;
}

function unpack(name: PackedName): ResultName {
  return typeof name === "string"
    ? { path: name }
    : { path: name[0], case: name[1] || undefined, setup: name[2] === 1 };
}

/** Row 9 comes before row 10. */
const CASE_ORDER = new Intl.Collator("en", { numeric: true });

function byName(a: ResultName, b: ResultName): number {
  if (a.path !== b.path) return a.path < b.path ? -1 : 1;
  return CASE_ORDER.compare(a.case ?? "", b.case ?? "");
}

/** The run of scripts that the page shows. */
export class Suite {
  /** In order of path. */
  readonly scripts: Script[];
  readonly workers: WorkerId[] = [];
  readonly machines: string[];
  readonly tags: string[];
  private readonly workerIndexes = new Map<string, number>();
  private readonly loading = new Map<number, Promise<DetailsEntry[]>>();
  private readonly receivers = new Map<number, (details: DetailsEntry[]) => void>();

  constructor(
    readonly run: PageRun,
    rows: ScriptRow[],
    readonly tables: ScriptTables,
    private readonly lastDetails: DetailsEntry[],
  ) {
    this.scripts = rows.map(([packed, status, tags, spans, remarks], index): Script => {
      const attempts = spans.map((span) => this.attemptOf(span));
      const name = unpack(packed);
      return {
        index,
        path: name.path,
        case: name.case,
        setup: name.setup,
        title: titleOf(name),
        status,
        tags,
        attempts,
        durationMs: attempts.at(-1)?.durationMs,
        ...remarks,
      };
    });
    this.scripts.sort(byName);
    this.tags = [...new Set(this.scripts.flatMap(({ tags }) => tags))].sort();
    this.machines = [...new Set(this.workers.map(({ machine }) => machine))];
    const receive = (part: number, details: DetailsEntry[]): void => this.receivers.get(part)?.(details);
    Object.assign(window, { [DETAILS_CALLBACK]: receive });
  }

  urlOf(file: string): string {
    return `${this.run.dataFolder}/${file}`;
  }

  descriptionOf({ path }: ResultName): Description {
    const { descriptions } = this.tables;
    return (Object.hasOwn(descriptions, path) && descriptions[path]) || {};
  }

  workerName(index: number, withMachine = this.machines.length > 1): string {
    const id = this.workers[index];
    if (!id) return "";
    const name = id.worker === 0 ? "Set-ups" : `${id.lane === "desktop" ? "UI lane" : "Worker"} ${id.worker}`;
    return withMachine ? `${name} on ${printableLine(id.machine)}` : name;
  }

  async detailsOf({ index, checks }: Script): Promise<ScriptDetails> {
    const { detailEnds } = this.tables;
    const part = detailEnds.findLastIndex((end) => end <= index) + 1;
    const entries = part < detailEnds.length ? await this.entriesIn(part) : this.lastDetails;
    const entry = entries[index - (detailEnds[part - 1] ?? 0)] as DetailsEntry;
    return typeof entry === "string"
      ? { attempts: [{ number: 1, status: "passed", output: entry, checks: checks ?? undefined }] }
      : entry;
  }

  private attemptOf([machine, lane, worker, startUs, durationUs]: Span): Attempt {
    const key = `${worker} ${lane} ${machine}`;
    const workerIndex = this.workerIndexes.get(key) ?? this.workers.push({ machine, lane, worker }) - 1;
    this.workerIndexes.set(key, workerIndex);
    return { workerIndex, startMs: startUs / 1000, durationMs: durationUs / 1000 };
  }

  /** Loads one file of details. They are not cached, because all files together may not fit in memory. */
  private entriesIn(part: number): Promise<DetailsEntry[]> {
    const loading = this.loading.get(part) ?? this.load(part).finally(() => this.loading.delete(part));
    this.loading.set(part, loading);
    return loading;
  }

  private load(part: number): Promise<DetailsEntry[]> {
    const element = document.createElement("script");
    element.src = this.urlOf(detailsFileName(part));
    return new Promise<DetailsEntry[]>((resolve, reject) => {
      this.receivers.set(part, resolve);
      // A sound file has called back before `onload`, so reaching that without a result is a failure.
      element.onload = element.onerror = reject;
      document.head.append(element);
    }).finally(() => {
      this.receivers.delete(part);
      element.remove();
    });
  }
}
