// The output of a program that runs in the background, as text while it arrives.

import type { Readable } from "node:stream";
import { codecFor } from "../../../files/encodings/codecs.js";
import { encodingFromHead } from "../../../files/encodings/encoding.js";
import type { Machine } from "../../runtime/machine.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { decodeOutput } from "./output.js";

const SHORT_PIECE = 8192;

/** Keeps at least the last `limit` characters of a program's streams, in the order of their arrival. */
export class LiveOutput {
  /** How many characters have arrived. */
  length = 0;
  onArrival: (() => void) | undefined;
  private readonly pieces: string[] = [];
  private keptLength = 0;

  constructor(
    private readonly machine: Machine,
    private readonly limit: number,
  ) {}

  get isWhole(): boolean {
    return this.keptLength === this.length;
  }

  /** What is kept, from the character `start` of the whole output on. */
  from(start: number): string {
    const { pieces } = this;
    const wanted = Math.min(this.length - start, this.keptLength);
    let [first, length] = [pieces.length, 0];
    while (length < wanted) length += (pieces[--first] as string).length;
    return pieces
      .slice(first)
      .join("")
      .slice(length - wanted);
  }

  follow(stream: Readable): void {
    const { machine } = this;
    const named = encodingChoiceOf(machine).name;
    let encoding: string | undefined;
    let isFirst = true;
    let rest = Buffer.alloc(0);
    const decode = (bytes: Buffer): string => {
      try {
        return encoding ? codecFor(encoding).decode(bytes) : decodeOutput(machine, bytes);
      } catch {
        // The output ends inside a character, or is not in the encoding that the script named.
        return bytes.toString("latin1");
      }
    };
    stream.on("data", (chunk: Buffer) => {
      if (isFirst) encoding = named ?? encodingFromHead(chunk)?.name;
      const bytes = Buffer.concat([rest, chunk]);
      const length = codecFor(encoding ?? "utf-8").completeLength(bytes);
      const text = decode(bytes.subarray(0, length));
      this.add(isFirst ? text.replace(/^\ufeff/, "") : text);
      rest = bytes.subarray(length);
      isFirst = false;
    });
    stream.on("end", () => rest.length > 0 && this.add(decode(rest)));
  }

  private add(text: string): void {
    const { pieces } = this;
    // Short pieces are joined, so that the list stays short however the program writes.
    if (pieces.length > 0 && (pieces.at(-1) as string).length < SHORT_PIECE) pieces.push(pieces.pop() + text);
    else pieces.push(text);
    this.length += text.length;
    this.keptLength += text.length;
    while (this.keptLength - (pieces[0] as string).length >= this.limit)
      this.keptLength -= (pieces.shift() as string).length;
    this.onArrival?.();
  }
}
