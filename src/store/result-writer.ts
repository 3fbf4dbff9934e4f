import { lazyRequire } from "../lazy-require.js";
import type { ActiveAttempt, Artifact, Attempt, Status } from "../results/results.js";
import { storeActivity } from "./activity.js";
import { endRun, HEARTBEAT_MS, type Run, touchRun } from "./runs.js";
import type { Store } from "./store.js";

const crypto = lazyRequire<typeof import("node:crypto")>("node:crypto");

/** Which attempt of which script. */
export interface AttemptKey {
  scriptId: number;
  attempt: number;
}

/**
 * A commit syncs the disk, so results are gathered for this long. With the caller's tick, none waits over 250
 * ms.
 */
const COMMIT_AFTER_MS = 150;
const COMMIT_AFTER_BYTES = 4 * 1024 * 1024;

const jsonOrNull = (value: unknown): string | null => (value === undefined ? null : JSON.stringify(value));

/** Writes the results of one run in small batches, in the order they came. */
export class ResultWriter {
  private writes: (() => void)[] = [];
  /** The scripts with artifacts of an attempt that has not ended. */
  private readonly withOpenArtifacts = new Set<number>();
  private bytes = 0;
  private oldestAt = 0;
  private committedAt = performance.now();
  private readonly startedAt = performance.now();

  constructor(
    private readonly store: Store,
    private readonly run: Run,
  ) {}

  /**
   * Stores an attempt. `status` is that of the script as a whole: `not-run` while a retry is still to come.
   */
  addAttempt({ scriptId, attempt: number }: AttemptKey, attempt: Attempt, status: Status): void {
    const { store, run } = this;
    this.withOpenArtifacts.delete(scriptId);
    this.add(attempt.output.length, () => {
      store
        .sql(
          `INSERT INTO attempts (run_id, script_id, number, status, lane, machine, worker, started_at,
           duration_ms, skip_reason, warnings, warning_codes, failure, output, checks, check_lines, missed_checks)
           VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
        )
        .run(
          run.id,
          scriptId,
          number,
          attempt.status,
          attempt.lane,
          attempt.machine,
          attempt.worker,
          attempt.startedAt,
          attempt.durationMs,
          attempt.skipReason ?? null,
          jsonOrNull(attempt.warnings.length > 0 ? attempt.warnings : undefined),
          jsonOrNull(attempt.warningCodes?.length ? attempt.warningCodes : undefined),
          jsonOrNull(attempt.failure),
          attempt.output,
          attempt.checks ?? null,
          jsonOrNull(attempt.checkLines),
          jsonOrNull(attempt.missedChecks),
        );
      store
        .sql(
          "UPDATE results SET status = ?, attempts = ?, tags = ?, description = ? WHERE run_id = ? AND script_id = ?",
        )
        .run(status, number, JSON.stringify(attempt.tags), jsonOrNull(attempt.description), run.id, scriptId);
    });
  }

  /** Stores what is running. With `isUrgent` it is committed at once, along with all queued writes. */
  setActivity(attempts: readonly ActiveAttempt[], isUrgent: boolean): void {
    this.add(0, () => storeActivity(this.store, this.run.id, attempts));
    if (isUrgent) this.commit();
  }

  addArtifact({ scriptId, attempt }: AttemptKey, { name, mediaType, data }: Artifact): void {
    const { store, run } = this;
    const sha256 = crypto().createHash("sha256").update(data).digest("hex");
    this.withOpenArtifacts.add(scriptId);
    this.add(data.length, () => {
      if (!store.sql("SELECT 1 FROM blobs WHERE sha256 = ?").get(sha256)) {
        // An empty array may have no memory behind it, which the driver would bind as NULL.
        store.sql("INSERT INTO blobs (sha256, data) VALUES (?, coalesce(?, x''))").run(sha256, data);
      }
      store
        .sql(
          `INSERT INTO artifacts (run_id, script_id, attempt, name, media_type, bytes, sha256)
           VALUES (?, ?, ?, ?, ?, ?, ?)`,
        )
        .run(run.id, scriptId, attempt, name, mediaType, data.length, sha256);
    });
  }

  /** Drops the artifacts of an attempt that was cut off and will start again under the same number. */
  dropArtifacts({ scriptId, attempt }: AttemptKey): void {
    if (!this.withOpenArtifacts.delete(scriptId)) return;
    const drop = "DELETE FROM artifacts WHERE run_id = ? AND script_id = ? AND attempt = ?";
    this.add(0, () => this.store.sql(drop).run(this.run.id, scriptId, attempt));
  }

  /** Drops the artifacts of attempts that were cut off, so that a repeat starts clean. */
  dropUnfinishedAttempts(): void {
    this.add(0, () =>
      this.store
        .sql(
          `DELETE FROM artifacts WHERE run_id = ? AND attempt >
           (SELECT attempts FROM results WHERE run_id = artifacts.run_id AND script_id = artifacts.script_id)`,
        )
        .run(this.run.id),
    );
  }

  /**
   * Commits waiting writes and the run's heartbeat when their time has come. Call it every few tens of
   * milliseconds.
   */
  commitIfDue(): void {
    const now = performance.now();
    const hasWaited = this.writes.length > 0 && now - this.oldestAt >= COMMIT_AFTER_MS;
    if (hasWaited || now - this.committedAt >= HEARTBEAT_MS) this.commit();
  }

  end(stopReason: string | undefined): void {
    this.dropUnfinishedAttempts();
    this.add(0, () => endRun(this.store, this.run.id, this.durationMs(), stopReason));
    this.commit();
  }

  private durationMs(): number {
    return this.run.durationMs + performance.now() - this.startedAt;
  }

  private add(bytes: number, write: () => void): void {
    if (this.writes.push(write) === 1) this.oldestAt = performance.now();
    this.bytes += bytes;
    if (this.bytes >= COMMIT_AFTER_BYTES) this.commit();
  }

  private commit(): void {
    this.store.write(() => {
      touchRun(this.store, this.run.id, this.durationMs());
      for (const write of this.writes) write();
    });
    this.writes = [];
    this.bytes = 0;
    this.committedAt = performance.now();
  }
}
