/** The size of the scratch buffer. Only the part that is used takes up memory. */
const SCRATCH_BYTES = 4 * 2 ** 20;

let scratch: Buffer | undefined;

/** Memory that is valid until the next call. Fresh memory costs more than reading a small file into it. */
export function scratchOf(length: number): Buffer {
  scratch ??= Buffer.allocUnsafeSlow(SCRATCH_BYTES);
  return length <= SCRATCH_BYTES ? scratch.subarray(0, length) : Buffer.allocUnsafe(length);
}

/** Joins bytes in the scratch buffer. The result is valid until its next use. */
export function joinInScratch(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0] as Uint8Array;
  const joined = scratchOf(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) {
    joined.set(part, end);
    end += part.length;
  }
  return joined;
}
