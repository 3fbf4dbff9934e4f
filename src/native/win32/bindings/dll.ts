// Binds the functions of Windows' DLLs. Handles and addresses are plain numbers, and structures are Buffers.
import { loadKoffi } from "../../../load-koffi.js";
import type { PointerBytes } from "./layouts.js";

export type NativeFunction = (...args: (number | string | Buffer | null)[]) => number;

export const POINTER_BYTES: PointerBytes = process.arch === "ia32" ? 4 : 8;

let getLastError: NativeFunction | undefined;

/**
 * Functions are bound at their first call, so importing is safe on any system and a missing one fails only
 * its caller.
 */
export function dll(file: string): (prototype: string) => NativeFunction {
  let dll: ReturnType<ReturnType<typeof loadKoffi>["load"]> | undefined;
  return (prototype) => {
    let bound: NativeFunction | undefined;
    return (...args) => {
      // GetLastError is bound first: binding it after a failure would overwrite the error code.
      getLastError ??= loadKoffi().load("kernel32.dll").func("uint32 __stdcall GetLastError()");
      dll ??= loadKoffi().load(file);
      bound ??= dll.func(prototype.replace(" ", " __stdcall "));
      return bound(...args);
    };
  };
}

export function lastError(): number {
  return getLastError?.() ?? 0;
}

export function readPointer(buffer: Buffer, offset = 0, bytes: number = POINTER_BYTES): number {
  return bytes === 4 ? buffer.readUInt32LE(offset) : Number(buffer.readBigInt64LE(offset));
}

export function writePointer(buffer: Buffer, value: number, offset = 0, bytes: number = POINTER_BYTES): void {
  if (bytes === 4) buffer.writeUInt32LE(value >>> 0, offset);
  else buffer.writeBigInt64LE(BigInt(value), offset);
}

export function wideString(text: string): Buffer {
  return Buffer.from(`${text}\0`, "utf16le");
}

/** `fill` gets a buffer and its size in characters, and returns how many it wrote. */
export function readWide(capacity: number, fill: (buffer: Buffer, capacity: number) => number): string {
  const buffer = Buffer.alloc(capacity * 2);
  return buffer.toString("utf16le", 0, Math.max(0, fill(buffer, capacity)) * 2);
}

export function textBeforeNul(buffer: Buffer): string {
  let end = 0;
  while (end + 1 < buffer.length && buffer.readUInt16LE(end) !== 0) end += 2;
  return buffer.toString("utf16le", 0, end);
}

export function guidBytes(text: string): Buffer {
  const guid = Buffer.from(text.replaceAll("-", ""), "hex");
  guid.subarray(0, 4).swap32();
  guid.subarray(4, 8).swap16();
  return guid;
}
