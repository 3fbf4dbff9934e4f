// The queue spreads a run over machines. The `mrl run` that has the store is the coordinator (coordinator/),
// and each `mrl agent` is an agent (agent/). They speak only through Redis, and this file declares what they
// say.
//
// Both sides use the files beside this one: connection.ts to reach Redis, lease.ts to know who is alive,
// bundle.ts for the suite's folder, and blobs.ts for large values. docs/architecture.md has the sequence.

import packageJson from "../../package.json" with { type: "json" };
import type { Artifact, Lane } from "../results/results.js";
import type { Job, JobEnd, JobInput, ScriptSettings, SetupEnd } from "../worker/protocol.js";

/** Both sides must have the same version: another interpreter might give another result. */
export const VERSION: string = packageJson.version;
/** Goes up with every change to what this file describes, or to a job or its end. */
const PROTOCOL = 3;
/** The version and the protocol in one text, because protocol 1 compares only that text. */
export const WIRE_VERSION = `${VERSION} (queue protocol ${PROTOCOL})`;

/** Why this machine cannot work with one that announces `wireVersion`, if it cannot. */
export function versionMismatch(wireVersion: string): string | undefined {
  if (wireVersion === WIRE_VERSION) return undefined;
  const [, version = wireVersion, protocol = 1] = /^(.*) \(queue protocol (\d+)\)$/.exec(wireVersion) ?? [];
  return version === VERSION
    ? `its mrl ${version} speaks queue protocol ${protocol}, and must speak ${PROTOCOL} like this machine; install the same build on both`
    : `it has mrl ${version}, and must have ${VERSION} like this machine`;
}

/** Each lane is one BullMQ queue. */
export const LANES: readonly Lane[] = ["pool", "desktop"];

/** Every key of a run starts with this and the run's id. */
export const RUN_KEYS = "mrl:run:";
export const prefixOf = (runId: string): string => RUN_KEYS + runId;
export const suiteKeyOf = (runId: string): string => `${prefixOf(runId)}:suite`;
/** A hash: for each agent, as JSON, what is running there. */
export const activityKeyOf = (runId: string): string => `${prefixOf(runId)}:activity`;
export const setupsKeyOf = (runId: string): string => `${prefixOf(runId)}:setups`;

/** How often each side shows that it lives, and looks at the other. */
export const HEARTBEAT_MS = 100;
/** A coordinator that is silent for this long has lost its run. */
export const RUN_LEASE_MS = 10_000;
/** An agent that is silent for this long has lost its scripts to the others. */
export const AGENT_LEASE_MS = 20_000;
/** An agent that has not reached Redis for this long cancels its scripts. */
export const AGENT_CUT_OFF_MS = 10_000;
/** After this long it kills them if one holds a '@lock, so that they are gone before they start elsewhere. */
export const AGENT_KILL_MS = 16_000;
/** A script that loses its agent more often than this gets an error: it may be what kills them. */
export const MAX_LOST_AGENTS = 3;

/**
 * What the holder of a lease announces. Every version must keep these fields, so that a mismatch can be
 * reported.
 */
interface LeaseInfo {
  version: string;
  name: string;
}

export interface RunInfo extends LeaseInfo {
  /** Agents work on a run only while it is open, and only the oldest run opens. */
  state: "waiting" | "open" | "closing";
  /** The set-ups that no job needs any more. The list only grows. */
  releasedSetups: readonly string[];
  /** The set-ups that have failed on some agent, and whose scripts another agent may still run. */
  setupsWithOtherAgents?: readonly string[];
}

export interface AgentInfo extends LeaseInfo {
  width: Record<Lane, number>;
  /** The run that it works on. */
  run?: string | undefined;
  holdsLocks?: boolean;
  /** The set-ups of that run which have become ready on this agent. The list only grows. */
  readySetups?: readonly string[];
  /** How many of that run's released set-ups it has torn down and reported. */
  releasedSetups: number;
  /** The last run that it could not take. */
  refusal?: { run: string; reason: string };
}

/** What an agent needs to know of a run. Its paths start at the folder into which the bundle is unpacked. */
export interface SuiteManifest {
  /** The bundle's SHA-256. */
  bundle: string;
  /** The folder that the bundle's content goes into. */
  root: string;
  /** What stands for the coordinator's current folder, so that results name files as a local run would. */
  cwd: string;
  /** The root as the coordinator knows it, for messages. */
  originalRoot: string;
  /** The `--folder`s that lie in the bundle. Those in `settings` lie outside it. */
  bundledFolders: Record<string, string>;
  settings: Omit<ScriptSettings, "cwd">;
  queueWaitSeconds: number;
}

/** The data of a BullMQ job. */
export type JobData = Omit<Job, "settings">;

/**
 * Applies `change` to the values of a case. It serves to swap secrets for their names on the way, and back.
 */
export function changeCaseValues(
  input: JobInput | undefined,
  change: (value: string) => string,
): JobInput | undefined {
  if (input?.row) return { ...input, row: { ...input.row, values: input.row.values.map(change) } };
  return input?.file === undefined ? input : { ...input, file: change(input.file) };
}

/** What an agent sends back for a job or a set-up. Its times are by Redis's clock. */
export interface AgentResult<End = unknown> {
  agent: { id: string; name: string };
  end: End;
  /** The contents of the artifacts are blobs beside the result, named by their index here. */
  artifacts: Omit<Artifact, "data">[];
}

/** With `failedSetup` the script did not run, as that set-up has failed on the agent. */
export type JobResult = AgentResult<JobEnd & { failedSetup?: string }>;
export type SetupResult = AgentResult<Omit<SetupEnd, "artifacts">>;

/** What a BullMQ job returns. A result that is large or has artifacts is stored under a key of its own. */
export type ResultReference<Result> = { result: Result } | { key: string };

/** An entry of a run's list of set-up results. After a reconnect it may be there twice. */
export interface SetupEntry {
  id: string;
  reference: ResultReference<SetupResult>;
}
