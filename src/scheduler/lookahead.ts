import fs from "node:fs";
import path from "node:path";
import type { Job, Needs, ScriptSettings } from "../worker/protocol.js";
import { compileJob, lacksInput, needsOf } from "../worker/run-job.js";
import type { Dispatcher } from "./dispatcher.js";

const TURN_MS = 10;
/** A larger script would keep the main thread from committing results. */
const MAX_SCRIPT_BYTES = 256 * 1024;
const NOTHING: Needs = { desktop: false, locks: [] };

/** What a script's cases need, by the run's settings and the script's path. All its cases need the same. */
const needsOfCases = new WeakMap<ScriptSettings, Map<string, Needs>>();

/**
 * Parses waiting scripts while the pool is busy with slow ones. Otherwise the desktop would stand idle
 * until the pool got round to finding the scripts that need it.
 */
export class Lookahead {
  private next = 0;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly dispatcher: Dispatcher,
    private readonly onNeedsInput: () => void,
  ) {}

  takeTurn(): void {
    const end = performance.now() + TURN_MS;
    // It cycles through the jobs, as one that is out in a batch now may come back unexamined.
    for (let seen = 0; seen < Math.min(this.jobs.length, 1000) && performance.now() < end; seen++) {
      const job = this.jobs[this.next++ % this.jobs.length] as Job;
      if (!this.dispatcher.isUnexamined(job)) continue;
      const needs = lookUpNeeds(job);
      if (needs.input) this.onNeedsInput();
      else this.dispatcher.learn(job, needs);
    }
  }
}

/**
 * Compiles a job to see what it needs. A large or faulty script seems to need nothing; if it does need
 * something, a worker hands it back.
 */
export function lookUpNeeds(job: Job): Needs {
  if (job.input?.outcome) return NOTHING;
  if (!job.input) return compileForNeeds(job);
  const known = needsOfCases.get(job.settings) ?? new Map<string, Needs>();
  const needs = known.get(job.path) ?? compileForNeeds(job);
  needsOfCases.set(job.settings, known.set(job.path, needs));
  return needs;
}

function compileForNeeds(job: Job): Needs {
  if (!isSmall(job)) return NOTHING;
  const compilation = compileJob(job);
  if (lacksInput(job, compilation)) return { ...NOTHING, input: true };
  return compilation.script ? needsOf(compilation.script, job.settings) : NOTHING;
}

function isSmall({ path: file, settings }: Job): boolean {
  try {
    return fs.statSync(path.resolve(settings.cwd, file)).size <= MAX_SCRIPT_BYTES;
  } catch {
    return false; // The worker reports it.
  }
}
