// Xauthority files: each entry is a 16-bit family, then address, display, method and data, each
// behind its 16-bit length.
import fs from "node:fs";
import os from "node:os";

export const COOKIE_METHOD = "MIT-MAGIC-COOKIE-1";
const FAMILY_LOCAL = 0x100;
const FAMILY_WILD = 0xffff;

/** An Xauthority file for any host and display. It also names this host, as python-xlib knows no wildcard. */
export function authorityFile(cookie: Buffer): Buffer {
  const word = (value: number): Buffer => Buffer.from([value >> 8, value & 0xff]);
  const entry = (family: number, host: string): Buffer[] => {
    const fields = [Buffer.from(host), Buffer.alloc(0), Buffer.from(COOKIE_METHOD), cookie];
    return [word(family), ...fields.flatMap((field) => [word(field.length), field])];
  };
  return Buffer.concat([...entry(FAMILY_WILD, ""), ...entry(FAMILY_LOCAL, os.hostname())]);
}

export function readCookie(file: string, display: string): Buffer | undefined {
  const displayNumber = /:(\d+)(\.\d+)?$/.exec(display)?.[1];
  try {
    const bytes = fs.readFileSync(file);
    for (let at = 0; at < bytes.length; ) {
      at += 2;
      const field = (): Buffer => {
        const start = at + 2;
        at = start + bytes.readUInt16BE(at);
        return bytes.subarray(start, at);
      };
      const [, number, method, cookie] = [field(), String(field()), String(field()), field()] as const;
      if (method === COOKIE_METHOD && (number === "" || number === displayNumber)) return cookie;
    }
  } catch {
    // A missing or damaged file holds no cookie, and the server may ask for none.
  }
  return undefined;
}
