// The content of `mrl report --serve`: the page, and a small status that the page asks for every second.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { newestFailures } from "../../src/store/history.js";
import { getRun, type RunKind } from "../../src/store/runs.js";
import { type Store, withStore } from "../../src/store/store.js";
import { clip } from "../../src/text/printable.js";
import { explain, reasonOf } from "../failure-wording.js";
import { DataFolder } from "../html/data-folder.js";
import { documentPieces, pageRun } from "../html/document.js";
import type { LiveStatus } from "../html/page-data.js";
import { readRun } from "../index.js";
import type { RunSummary } from "../summary.js";

const FAILURES_SHOWN = 10;
const FAILURE_LENGTH = 2000;
/** Pages that are open still load their details from earlier folders. */
const FOLDERS_KEPT = 4;
/**
 * Making the page, or the status, rests this many times as long as it worked, so that the run keeps its
 * speed.
 */
const REST_PER_WORK = 50;

export interface ReportChoice {
  database: string;
  /** Without it, the report follows the latest run. */
  run?: number | undefined;
  kind?: RunKind | undefined;
  combine?: boolean | undefined;
}

/** A value that is made on request and cached. The more time it took to make, the longer it is kept. */
class Rationed<T> {
  private value: Promise<T> | undefined;
  private expiresAt = 0;

  constructor(
    private readonly make: () => Promise<T>,
    private readonly leastMs: number,
  ) {}

  get isExpired(): boolean {
    return performance.now() >= this.expiresAt;
  }

  expire(): void {
    this.expiresAt = 0;
  }

  get(): Promise<T> {
    if (this.value && !this.isExpired) return this.value;
    this.expiresAt = Number.POSITIVE_INFINITY;
    const before = process.cpuUsage();
    this.value = this.make().finally(() => {
      const { user, system } = process.cpuUsage(before);
      this.expiresAt = performance.now() + Math.max(this.leastMs, (REST_PER_WORK * (user + system)) / 1000);
    });
    return this.value;
  }
}

/** Changes whenever the page would. */
const revisionOf = ({ id, verdict, counts, files }: RunSummary): string =>
  JSON.stringify([id, verdict, counts, files]);

export class LiveReport {
  private readonly root = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-serve-"));
  private readonly folders: DataFolder[] = [];
  private readonly cachedStatus = new Rationed(() => this.read(statusOf), 400);
  private readonly cachedPage = new Rationed(() => this.read((store, run) => this.render(store, run)), 1000);
  /** The revision and the run's state of the page that was made last. */
  private rendered: { revision: string; state: string } | undefined;

  constructor(private readonly choice: ReportChoice) {}

  async status(): Promise<LiveStatus> {
    const status = await this.cachedStatus.get();
    const { rendered, cachedPage } = this;
    // The end of a run and the start of the next are shown at once.
    if (rendered && rendered.state !== stateOf(status.run)) cachedPage.expire();
    const revision = cachedPage.isExpired || !rendered ? status.revision : rendered.revision;
    return { ...status, revision, now: Date.now() };
  }

  page(): Promise<string> {
    return this.cachedPage.get();
  }

  /** The path of a file that one of the pages refers to, if it is one. */
  fileOf(folderName: string, name: string): string | undefined {
    const folder = this.folders.find((each) => each.name === folderName);
    return folder?.has(name) ? path.join(this.root, folder.name, name) : undefined;
  }

  close(): void {
    fs.rmSync(this.root, { recursive: true, force: true });
  }

  /** The database is open only during a read, so that it can be pruned, migrated or replaced in between. */
  private read<T>(use: (store: Store, run: RunSummary) => T): Promise<T> {
    const { database, run, kind, combine } = this.choice;
    return withStore(database, { readOnly: true }, (store) =>
      readRun(store, { id: getRun(store, run, kind).id, combine }, (summary) =>
        // A running run's notice says how to bring the page up to date, which a served page does by itself.
        use(store, summary.state === "running" ? { ...summary, notice: undefined } : summary),
      ),
    );
  }

  private render(store: Store, run: RunSummary): string {
    const folder = new DataFolder(this.root);
    if (this.folders.push(folder) > FOLDERS_KEPT) this.folders.shift()?.remove();
    const revision = revisionOf(run);
    const page = [...documentPieces(store, run, folder, revision)].join("");
    this.rendered = { revision, state: stateOf(run) };
    return page;
  }
}

const stateOf = ({ id, verdict }: Pick<RunSummary, "id" | "verdict">): string => `${id} ${verdict}`;

function statusOf(store: Store, run: RunSummary): Omit<LiveStatus, "now"> {
  const failures = run.state === "running" ? newestFailures(store, run.id, FAILURES_SHOWN) : [];
  return {
    run: pageRun(store, run, ""),
    revision: revisionOf(run),
    failures: failures.map(({ failure, ...rest }) => ({
      ...rest,
      message: clip(reasonOf(failure), FAILURE_LENGTH),
      explanation: clip(explain(failure), FAILURE_LENGTH),
    })),
  };
}
