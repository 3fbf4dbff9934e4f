// `MRL_DEBUG=1` logs every topic to standard error, and `MRL_DEBUG=scheduler,code` only those named.

import fs from "node:fs";
import { lazyRequire } from "../lazy-require.js";
import { clip, printable } from "./printable.js";
import { mask } from "./secrets.js";

const threads = lazyRequire<typeof import("node:worker_threads")>("node:worker_threads");

const LONGEST_VALUE = 300;

export type DebugLog = (text: string, details?: unknown) => void;

/**
 * The logger of a topic. Undefined if the topic is off, so that `debug?.(...)` does not even work out its
 * arguments.
 */
export function debugLog(topic: "scheduler" | "worker" | "queue" | "code" | "record"): DebugLog | undefined {
  const wanted = process.env.MRL_DEBUG?.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (!wanted.some((word) => [topic, "1", "true", "all", "*"].includes(word))) return undefined;
  return (text, details) => {
    const time = new Date().toISOString().slice(11, 23);
    const json = details === undefined ? "" : ` ${JSON.stringify(details, shortened)}`;
    write(`${time} mrl:${topic} ${process.pid}/${threads().threadId} ${printable(mask(text) + json)}\n`);
  };
}

function shortened(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // `value` has been through toJSON, which spells a Buffer out.
  const original = this[key];
  if (ArrayBuffer.isView(original)) return `${original.byteLength} bytes`;
  if (value instanceof Error) return clip(value.message, LONGEST_VALUE);
  return typeof value === "string" ? clip(value, LONGEST_VALUE) : value;
}

/**
 * Writes directly to the descriptor. A thread's `process.stderr` goes through the main thread, and is lost in
 * a crash.
 */
function write(line: string): void {
  const bytes = Buffer.from(line);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += fs.writeSync(2, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
    }
  }
}
