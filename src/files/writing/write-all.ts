import fs from "node:fs";

export type Write = (bytes: Uint8Array) => void;

export function writeAll(descriptor: number, data: Uint8Array, position?: number): void {
  for (let done = 0; done < data.length; ) {
    const at = position === undefined ? null : position + done;
    done += fs.writeSync(descriptor, data, done, data.length - done, at);
  }
}
