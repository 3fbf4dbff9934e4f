// The body of a response: without its compression, and as text.

import type { IncomingMessage } from "node:http";
import { pipeline, Readable, type Transform } from "node:stream";
import zlib from "node:zlib";
import { binaryFormatOf } from "../../../files/encodings/binary-formats.js";
import { encodingNamed } from "../../../files/encodings/codecs.js";
import { decodeText, encodingFromHead } from "../../../files/encodings/encoding.js";
import { errorCode } from "../../../text/errors.js";
import { MAX_VALUE_CHARACTERS } from "../../limits.js";
import type { Machine } from "../../runtime/machine.js";
import { warnOfDoubt } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { charsetOf } from "./content.js";

const MAX_BODY_BYTES = MAX_VALUE_CHARACTERS;
const MAX_EXPANSION = 100;
const MAX_CODINGS = 3;
const UNPACKED_CHUNK = { chunkSize: 64 * 1024 };
const META_CHARSET = /<meta\s[^>]*charset\s*=\s*["']?([\w.:-]+)/i;
const META_BYTES = 1024;

function unpackerFor(coding: string, firstByte: number): Transform {
  if (coding === "gzip" || coding === "x-gzip") return zlib.createGunzip(UNPACKED_CHUNK);
  if (coding === "br") return zlib.createBrotliDecompress(UNPACKED_CHUNK);
  if (coding !== "deflate")
    throw new Error(`the answer is compressed as ${coding}, not as gzip, deflate or br`);
  // Some servers leave out the zlib header, whose first byte ends in 8.
  return (firstByte & 0x0f) === 8
    ? zlib.createInflate(UNPACKED_CHUNK)
    : zlib.createInflateRaw(UNPACKED_CHUNK);
}

async function* unpacked(packed: AsyncGenerator<Buffer>, coding: string): AsyncGenerator<Buffer> {
  // The answer to HEAD names a compression, and has no body.
  const first = await packed.next();
  if (first.done) return;
  async function* whole(): AsyncGenerator<Buffer> {
    yield first.value;
    yield* packed;
  }
  try {
    yield* pipeline(Readable.from(whole()), unpackerFor(coding, first.value[0] ?? 0), () => {});
  } catch (error) {
    if (!/^Z_|^ERR__ERROR_/.test(errorCode(error) ?? "")) throw error;
    throw new Error(`the answer's ${coding} data is damaged or cut off (${(error as Error).message})`);
  }
}

/** A body that is cut off ends with an error, and so does one that expands past the limit. */
export function bodyOf(response: IncomingMessage): Readable {
  const codings = (response.headers["content-encoding"]?.toLowerCase().match(/[^\s,]+/g) ?? []).filter(
    (coding) => coding !== "identity",
  );
  return codings.length === 0 ? response : Readable.from(unpackedBody(response, codings));
}

async function* unpackedBody(response: IncomingMessage, codings: string[]): AsyncGenerator<Buffer> {
  if (codings.length > MAX_CODINGS) throw new Error(`the answer is compressed ${codings.length} times`);
  let [packedBytes, bytes] = [0, 0];
  async function* received(): AsyncGenerator<Buffer> {
    for await (const chunk of response) {
      packedBytes += chunk.length;
      yield chunk;
    }
  }
  for await (const chunk of codings.reduceRight(unpacked, received())) {
    bytes += chunk.length;
    if (bytes > MAX_BODY_BYTES && bytes > packedBytes * MAX_EXPANSION)
      throw new Error("the answer expands past 256 MiB, to more than 100 times its size");
    yield chunk;
  }
}

export function wholeBody(response: IncomingMessage, method: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void =>
      reject(new Error("a response may be at most 256 MiB; save a larger one with HTP.Download"));
    if (method !== "HEAD" && Number(response.headers["content-length"]) > MAX_BODY_BYTES) return refuse();
    const chunks: Buffer[] = [];
    let bytes = 0;
    const body = bodyOf(response);
    body.on("error", reject).on("end", () => resolve(Buffer.concat(chunks)));
    body.on("data", (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes <= MAX_BODY_BYTES) chunks.push(chunk);
      else {
        refuse();
        body.destroy();
      }
    });
  });
}

function declaredCharset(type: string, bytes: Buffer): string | undefined {
  if (/^[^;]*html/i.test(type))
    return charsetOf(type) ?? META_CHARSET.exec(bytes.toString("latin1", 0, META_BYTES))?.[1];
  return charsetOf(type);
}

/** A charset that mrl does not know counts as none, so that the encoding is detected. */
function knownEncoding(charset: string): string | undefined {
  try {
    // On the web, these two names mean Windows-1252.
    return encodingNamed(/^(iso-8859-1|us-ascii)$/i.test(charset) ? "windows-1252" : charset);
  } catch {
    return undefined;
  }
}

export const isBinary = (bytes: Buffer): boolean =>
  binaryFormatOf(bytes) !== undefined || (bytes.includes(0) && !encodingFromHead(bytes));

/**
 * Decodes a body. FIL.Encoding wins over the response's own charset. `source` names the response in a
 * warning.
 */
export function bodyText(
  machine: Machine,
  { headers }: IncomingMessage,
  bytes: Buffer,
  source: () => string,
): string {
  const charset = declaredCharset(headers["content-type"] ?? "", bytes);
  const named = encodingChoiceOf(machine).name ?? (charset && knownEncoding(charset));
  const { text, encoding } = decodeText(bytes, named || (isBinary(bytes) ? "utf-8" : undefined));
  if (encoding.alternatives) warnOfDoubt(machine, source(), encoding);
  return text;
}
