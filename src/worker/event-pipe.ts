// Both ends of a worker's pipe, which carries one event in JSON on each line.

import fs from "node:fs";
import type { Readable } from "node:stream";
import type { PipeEvent } from "./batch-protocol.js";

/** Blocks while the reader is behind, so that events cannot pile up in memory. */
export function writeEvent(pipe: number, event: PipeEvent): void {
  // A thread that was ended may have left half a line.
  const line = `${event.kind === "batchEnd" ? "\n" : ""}${JSON.stringify(event)}\n`;
  let done = fs.writeSync(pipe, line);
  if (done === Buffer.byteLength(line)) return;
  for (const bytes = Buffer.from(line); done < bytes.length; ) done += fs.writeSync(pipe, bytes, done);
}

export function readEvents(pipe: Readable, onEvent: (event: PipeEvent) => void): void {
  let partial = "";
  pipe.setEncoding("utf8").on("data", (text: string) => {
    const lines = text.split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    for (const line of lines) {
      const event = line && parseWhole(line);
      if (event) onEvent(event);
    }
  });
}

function parseWhole(line: string): PipeEvent | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
