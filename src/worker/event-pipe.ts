// Both ends of a worker thread's pipe to the scheduler, which carries one event in JSON on each line. The thread
// writes synchronously, so what it has reported survives a crash of its process.

import fs from "node:fs";
import type { Readable } from "node:stream";
import type { WorkerEvent } from "./messages.js";

/** Blocks while the reader is behind, so that events cannot pile up in memory. */
export function writeEvent(pipe: number, event: WorkerEvent): void {
  // A thread that died may have left half a line.
  const start = event.kind === "batchEnd" && event.cutOff ? "\n" : "";
  const line = `${start}${JSON.stringify(event)}\n`;
  let done = fs.writeSync(pipe, line);
  if (done === Buffer.byteLength(line)) return;
  for (const bytes = Buffer.from(line); done < bytes.length; ) done += fs.writeSync(pipe, bytes, done);
}

export function readEvents<Event>(pipe: Readable, onEvent: (event: Event) => void): void {
  let partial = "";
  pipe.setEncoding("utf8").on("data", (text: string) => {
    const lines = text.split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    for (const line of lines) {
      const event = line && parseUnlessCutOff<Event>(line);
      if (event) onEvent(event);
    }
  });
}

function parseUnlessCutOff<Event>(line: string): Event | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
