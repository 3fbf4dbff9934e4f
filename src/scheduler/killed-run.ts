// When mrl is killed, its set-ups go on to tear down, a watchdog ends its scripts' programs, and the `?temp` folders
// stay. The next run waits for the first two, so that they cannot undo its work, and removes the folders.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { ActiveAttempt } from "../results/results.js";
import { isFailure } from "../results/results.js";
import { activeAttempts } from "../store/activity.js";
import { HEARTBEAT_MS, listRuns, type Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { readOrphanNote } from "../worker/orphan-note.js";
import type { SetupEnd } from "../worker/protocol.js";
import { unknownTearDown } from "./setups/unknown-tear-down.js";

/** The watchdog gives programs a second between SIGTERM and SIGKILL. */
const PROGRAMS_END_MS = 1500;
/** Far more than a tear-down may take. A process that has the pid after this long is another one. */
const TEAR_DOWN_MS = 120_000;
const POLL_MS = 50;

interface Observer {
  signal?: AbortSignal | undefined;
  onNotice?(text: string): void;
}

export const tempPrefixOf = ({ id, startedAt }: Run): string => `mrl-temp-${startedAt.toString(36)}${id}_`;

/**
 * Call it before a run starts or `resumed` goes on. For the latter it gives a result for each set-up whose tear-down
 * has failed since the kill, or has left no word.
 */
export async function settleKilledRun(
  store: Store,
  resumed: Run | undefined,
  observer: Observer,
): Promise<SetupEnd[]> {
  const run = resumed ?? listRuns(store, { kind: "scripts", limit: 1 })[0];
  if (run?.state !== "interrupted") return [];
  const setups = activeAttempts(store, run.id).filter(({ setup }) => setup);
  const isHere = run.machine === os.hostname();
  if (isHere) await waitForProcesses(run, setups, observer);
  const ends = resumed ? setups.flatMap((setup) => tearDownOf(run, setup) ?? []) : [];
  // Another suite's run may yet be resumed, and then needs its set-ups' notes.
  if (isHere && !observer.signal?.aborted)
    await removeTempFiles(run, (name) => !!resumed || !name.endsWith(".json"));
  return ends;
}

async function waitForProcesses(run: Run, setups: ActiveAttempt[], observer: Observer): Promise<void> {
  const killedBy = Math.min(Date.now(), run.lastActiveAt + HEARTBEAT_MS);
  const isOpen = ({ pid }: ActiveAttempt): boolean =>
    pid !== undefined &&
    Date.now() < killedBy + TEAR_DOWN_MS &&
    isAlive(pid) &&
    !readOrphanNote(tempPrefixOf(run), pid);
  const open = setups.filter(isOpen).map((setup) => setup.path);
  if (open.length > 0) observer.onNotice?.(`Waiting for run ${run.id}'s tear-down of ${open.join(", ")}.`);
  while (!observer.signal?.aborted && (Date.now() < killedBy + PROGRAMS_END_MS || setups.some(isOpen)))
    await sleep(POLL_MS);
}

/** A zombie counts as dead: in a container there may be nobody to collect it. */
function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

function tearDownOf(run: Run, setup: ActiveAttempt): SetupEnd | undefined {
  const end = setup.pid === undefined ? undefined : readOrphanNote(tempPrefixOf(run), setup.pid);
  if (!end) return unknownTearDown(setup, "the run was cut off while this set-up was open");
  if (end.kind !== "finished" || !isFailure(end.attempt.status)) return undefined;
  return { path: setup.path, attempt: end.attempt, artifacts: [], isRetried: false };
}

async function removeTempFiles(run: Run, isDue: (name: string) => boolean): Promise<void> {
  const { removeTempFolder } = await import("../worker/script-host.js");
  const names = await fs.promises.readdir(os.tmpdir()).catch(() => []);
  for (const name of names)
    if (name.startsWith(tempPrefixOf(run)) && isDue(name)) removeTempFolder(path.join(os.tmpdir(), name));
}
