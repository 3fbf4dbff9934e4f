import { isFailure, type ResultName, type Status } from "../../results/results.js";
import type { ResultWriter } from "../../store/result-writer.js";
import { addScriptToRun } from "../../store/run-scripts.js";
import type { Store } from "../../store/store.js";
import type { SetupEnd } from "../../worker/protocol.js";

interface Entry {
  id: number;
  attempts: number;
  /** Undefined before its first attempt. */
  status: Status | undefined;
  isRetried: boolean;
}

export interface StoredSetup {
  name: ResultName;
  number: number;
  status: Status;
  earlierStatus: Status | undefined;
}

/** Stores the attempts of set-ups. A set-up is entered into the run with its first attempt, which says where it ran. */
export class SetupResults {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly store: Store,
    private readonly runId: number,
    private readonly writer: ResultWriter,
    /** On agents, each machine's set-up has a result of its own. */
    private readonly isByMachine: boolean,
  ) {}

  add({ path, attempt, artifacts, isRetried }: SetupEnd): StoredSetup {
    const name = { path, setup: true, ...(this.isByMachine && { case: attempt.machine }) };
    const entry = this.entryOf(name);
    const earlierStatus = entry.status;
    let status: Status = attempt.status;
    // Only a retry makes up for a failure. A set-up that starts afresh in a resumed run does not.
    if (earlierStatus && isFailure(earlierStatus) && !isFailure(status))
      status = entry.isRetried && status === "passed" ? "flaky" : earlierStatus;
    // After a failure that was final, no later retry makes up for it either.
    entry.isRetried = isRetried && (entry.isRetried || !earlierStatus || !isFailure(earlierStatus));
    entry.status = status;
    const key = { scriptId: entry.id, attempt: ++entry.attempts };
    for (const artifact of artifacts) this.writer.addArtifact(key, artifact);
    this.writer.addAttempt(key, attempt, status);
    return { name, number: key.attempt, status, earlierStatus };
  }

  private entryOf(name: ResultName): Entry {
    const key = JSON.stringify(name);
    let entry = this.entries.get(key);
    if (!entry) {
      const { id, attempts, status } = this.store.write(() => addScriptToRun(this.store, this.runId, name));
      entry = { id, attempts, status: attempts > 0 ? status : undefined, isRetried: false };
      this.entries.set(key, entry);
    }
    return entry;
  }
}
