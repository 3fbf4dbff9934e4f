import { createHash } from "node:crypto";
import path from "node:path";
import { UserError } from "../text/errors.js";
import { formatCount } from "../text/format.js";
import { idOfName, NAME_COLUMNS, type NameRow, withName } from "./result-names.js";
import { countResults, readBlob } from "./results.js";
import { createRun, endRun } from "./runs.js";
import { type ShardRun, type ShardSet, shardName } from "./shard-set.js";
import type { Store } from "./store.js";
import { explainStoreError, StoreError } from "./store-error.js";

type Row = Record<string, unknown>;

/** The options that a merged run does not inherit, because they describe one shard. */
const OF_THE_SHARD = ["shard", "suite", "queue"];

/**
 * Copies the shards into a new run, and gives its id. `outputKeys` name the options that said where a shard's
 * results went. Call it inside `target.write`, for all or nothing.
 */
export function mergeShards(
  target: Store,
  shards: ShardSet,
  cwd: string,
  outputKeys: readonly string[],
): number {
  const [first] = shards;
  const options = Object.entries(first.run.options).filter(
    ([key]) => ![...OF_THE_SHARD, ...outputKeys].includes(key),
  );
  const runId = createRun(target, "scripts", cwd, Object.fromEntries(options));
  for (const shard of shards) new ShardCopy(shard, shards, target, runId).copy();
  const size = countSuiteEntries(target, runId);
  if (size !== first.suite.size) {
    throw new UserError(
      `the shards hold ${formatCount(size)} of the suite's ${formatCount(first.suite.size)} scripts, so a ` +
        "database is damaged. Nothing was merged.",
    );
  }
  const startedAt = Math.min(...shards.map(({ run }) => run.startedAt));
  target.sql("UPDATE runs SET started_at = ? WHERE id = ?").run(startedAt, runId);
  endRun(target, runId, Math.max(...shards.map(({ run }) => run.durationMs)), whyUnfinished(shards));
  return runId;
}

/** How many scripts and cases a run has. Set-ups do not count, as they are not shared out among shards. */
function countSuiteEntries(store: Store, runId: number): number {
  return store
    .sql<number>(
      "SELECT count(*) FROM results JOIN scripts ON id = script_id WHERE run_id = ? AND NOT is_setup",
    )
    .pluck()
    .get(runId) as number;
}

function whyUnfinished(shards: ShardSet): string | undefined {
  const reasons = shards
    .filter(({ store, run }) => countResults(store, run.id)["not-run"] > 0)
    .map(({ shard, run }) => `shard ${shardName(shard)} is unfinished (${run.stopReason ?? run.state})`);
  return reasons.length > 0 ? reasons.join(", ") : undefined;
}

/**
 * Copies one shard's run into the target. It copies whole rows, so that a new column cannot be forgotten
 * here.
 */
class ShardCopy {
  /** From the shard's script ids to the target's. */
  private readonly scriptIds = new Map<unknown, unknown>();

  constructor(
    private readonly source: ShardRun,
    private readonly shards: ShardSet,
    private readonly target: Store,
    private readonly runId: number,
  ) {}

  copy(): void {
    const { source, target } = this;
    const results = `SELECT results.*, ${NAME_COLUMNS} FROM results JOIN scripts ON id = script_id WHERE run_id = ?`;
    for (const { path, case_name, is_setup, ...result } of this.read(results)) {
      const name = withName({ path, case_name, is_setup } as NameRow, {});
      name.path = this.mergedPath(name.path);
      // Several shards may have run the same set-up, so its name gets the shard's number.
      if (name.setup) name.case = [name.case, `shard ${source.shard.index}`].filter(Boolean).join(", ");
      this.scriptIds.set(result.script_id, idOfName(target, name));
      this.insert("results", result);
    }

    // Shards that shared a machine would lie on top of each other in the timeline.
    const sharesMachine = this.shards.filter(({ run }) => run.machine === source.run.machine).length > 1;
    const suffix = sharesMachine ? ` (shard ${source.shard.index})` : "";
    for (const attempt of this.read("SELECT * FROM attempts WHERE run_id = ?")) {
      this.insert("attempts", { ...attempt, machine: `${attempt.machine}${suffix}` });
    }

    // A killed shard may hold artifacts of an attempt that never ended.
    const artifacts = `SELECT artifacts.* FROM artifacts JOIN results USING (run_id, script_id)
                       WHERE run_id = ? AND attempt <= attempts ORDER BY id`;
    for (const { id: _, ...artifact } of this.read(artifacts)) {
      this.copyBlob(artifact.sha256 as string);
      this.insert("artifacts", artifact);
    }
  }

  /** Shards may have been started in different folders. All scripts are named as the first shard names them. */
  private mergedPath(script: string): string {
    const [from, to] = [this.source.suite.folder, this.shards[0].suite.folder];
    if (from === to) return script;
    const { cwd } = this.source.run;
    const { join, relative } = path.posix;
    const anchor = join("/", cwd.replaceAll("\\", "/"));
    return join(to, relative(join(anchor, from), join(anchor, script)));
  }

  private copyBlob(sha256: string): void {
    const { source, target } = this;
    if (target.sql("SELECT 1 FROM blobs WHERE sha256 = ?").get(sha256)) return;
    let data: Buffer | undefined;
    try {
      data = readBlob(source.store, sha256);
    } catch {
      // Reported below, like any other damage.
    }
    if (!data || createHash("sha256").update(data).digest("hex") !== sha256) {
      throw new StoreError(
        `an artifact in the database ${source.store.file} is damaged. Nothing was merged.`,
      );
    }
    target.sql("INSERT INTO blobs (sha256, data) VALUES (?, coalesce(?, x''))").run(sha256, data);
  }

  /** The rows of a query on the shard's run. An error names the shard's database, not the target. */
  private *read(query: string): Generator<Row> {
    const { store, run } = this.source;
    try {
      yield* store.sql<Row>(query).iterate(run.id);
    } catch (error) {
      throw explainStoreError(error, store.file);
    }
  }

  private insert(table: "results" | "attempts" | "artifacts", row: Row): void {
    const columns = Object.keys(row).map((name) => `"${name.replaceAll('"', '""')}"`);
    const values = Object.values({
      ...row,
      run_id: this.runId,
      script_id: this.scriptIds.get(row.script_id),
    });
    this.target.sql(`INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => "?")})`).run(values);
  }
}
