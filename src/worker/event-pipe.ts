// Both ends of a worker's pipe, which carries one event in JSON on each line.

import fs from "node:fs";
import type { Readable } from "node:stream";
import type { Lane } from "../results/results.js";
import type { PipeEvent } from "./batch-protocol.js";

/** Linux lets a pipe hold about twice as many. */
const EVENTS_PER_GROUP = 128;
const LONGEST_PAUSE_MS = 20;
/** After more than this, the writer may be waiting for room. */
const MOST_TEXT_BEFORE_PAUSE = 32 * 1024;

/** The usual event, a pass without warnings. Without its keys it is written and read in half the time. */
type PackedPass = [
  lane: Lane,
  machine: string,
  worker: number,
  startedAt: number,
  durationMs: number,
  output: string,
  tags: string[],
  retries: number,
];

function pack(event: PipeEvent): PipeEvent | PackedPass {
  if (event.kind !== "finished") return event;
  const { status, warnings, lane, machine, worker, startedAt, durationMs, output, tags } = event.attempt;
  if (status !== "passed" || warnings.length > 0) return event;
  return [lane, machine, worker, startedAt, durationMs, output, tags, event.retries];
}

function unpack(sent: PipeEvent | PackedPass): PipeEvent {
  if (!Array.isArray(sent)) return sent;
  return {
    kind: "finished",
    attempt: {
      status: "passed",
      lane: sent[0],
      machine: sent[1],
      worker: sent[2],
      startedAt: sent[3],
      durationMs: sent[4],
      output: sent[5],
      warnings: [],
      tags: sent[6],
    },
    retries: sent[7],
  };
}

/** Blocks while the reader is behind, so that events cannot pile up in memory. */
export function writeEvent(pipe: number, event: PipeEvent): void {
  // A thread that was ended may have left half a line.
  const line = `${event.kind === "batchEnd" ? "\n" : ""}${JSON.stringify(pack(event))}\n`;
  let done = fs.writeSync(pipe, line);
  if (done === Buffer.byteLength(line)) return;
  for (const bytes = Buffer.from(line); done < bytes.length; ) done += fs.writeSync(pipe, bytes, done);
}

export class EventReader {
  /** Waking for each event of a quick script costs more than the script, so those are read in groups. */
  private pauseMs = 0;
  private partial = "";

  /** The pipe's high-water mark must be low, or it goes on reading while it is paused. */
  constructor(
    private readonly pipe: Readable,
    private readonly onEvent: (event: PipeEvent) => void,
  ) {
    pipe.setEncoding("utf8").on("data", (text: string) => this.receive(text));
  }

  readInGroups(expectedMsPerEvent: number): void {
    this.pauseMs = Math.min(expectedMsPerEvent * EVENTS_PER_GROUP, LONGEST_PAUSE_MS);
  }

  readAtOnce(): void {
    this.pauseMs = 0;
    this.pipe.resume();
  }

  private receive(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.partial + lines[0];
    this.partial = lines.pop() as string;
    for (const line of lines) {
      const event = line && parseWhole(line);
      if (event) this.onEvent(event);
    }
    if (this.pauseMs === 0 || text.length > MOST_TEXT_BEFORE_PAUSE) return;
    this.pipe.pause();
    setTimeout(() => this.pipe.resume(), this.pauseMs);
  }
}

function parseWhole(line: string): PipeEvent | undefined {
  try {
    return unpack(JSON.parse(line));
  } catch {
    return undefined;
  }
}
