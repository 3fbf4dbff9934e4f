// The body of a request: a text, a form or a file.

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { encodeText } from "../../../files/encodings/encoding.js";
import { openRegularFile } from "../../../files/read-file.js";
import { ScriptError } from "../../script-error.js";
import { attempt } from "../file/access.js";
import { parseEncoding } from "../file/encoding-choice.js";
import { mediaTypeOf } from "../media-type.js";
import type { FormPart } from "./session.js";

interface FilePiece {
  file: string;
  length: number;
}

/** A request's body. It can be sent more than once, as a redirect may require. */
export interface Content {
  type: string;
  pieces: (Buffer | FilePiece)[];
}

export const charsetOf = (contentType = ""): string | undefined =>
  /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1];

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Fields that cannot be the content are added to the query of `url`. `type` is the script's own Content-Type. */
export function contentOf(
  method: string,
  url: URL,
  text: string | undefined,
  form: FormPart[],
  type: string | undefined,
): Content | undefined {
  const fields = form.filter((part) => "value" in part);
  const files = form.filter((part) => "file" in part);
  const bareFile = files.find(({ name }) => name === "");
  const hasNoContent = method === "GET" || method === "HEAD";
  if (files.length > 0 && hasNoContent)
    throw new ScriptError(`${method} cannot send a file; use POST or PUT`);
  if ((files.length > 0 && text) || (bareFile && files.length > 1))
    throw new ScriptError("a request has one content: a text, a file without a name, or files with names");
  if (files.length > 0 && !bareFile) return multipart(form);

  const query = new URLSearchParams(
    fields.map(({ name, value }): [string, string] => [name, value]),
  ).toString();
  if (query !== "") {
    if (!hasNoContent && !text && !bareFile)
      return { type: "application/x-www-form-urlencoded", pieces: [Buffer.from(query)] };
    url.search += (url.search === "" ? "" : "&") + query;
  }
  if (bareFile) return { type: type ?? mediaTypeOf(bareFile.file), pieces: [filePiece(bareFile.file)] };
  if (!text) return undefined;
  const name = parseEncoding(charsetOf(type) ?? "auto") ?? "utf-8";
  return {
    type: type ?? (isJson(text) ? "application/json" : "text/plain; charset=utf-8"),
    pieces: [attempt("send the content", () => encodeText(text, { name, bom: false }))],
  };
}

function filePiece(file: string): FilePiece {
  const { descriptor, stats } = attempt(`read ${file}`, () => openRegularFile(file));
  fs.closeSync(descriptor);
  return { file, length: stats.size };
}

function multipart(form: FormPart[]): Content {
  const boundary = `mrl-${randomUUID()}`;
  const quoted = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const pieces = form.flatMap((part) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(part.name)}`;
    if ("value" in part) return [Buffer.from(`${head}\r\n\r\n${part.value}\r\n`)];
    const about = `filename=${quoted(path.basename(part.file))}\r\nContent-Type: ${mediaTypeOf(part.file)}`;
    return [Buffer.from(`${head}; ${about}\r\n\r\n`), filePiece(part.file), Buffer.from("\r\n")];
  });
  return {
    type: `multipart/form-data; boundary=${boundary}`,
    pieces: [...pieces, Buffer.from(`--${boundary}--\r\n`)],
  };
}

export const lengthOf = ({ pieces }: Content): number => pieces.reduce((sum, { length }) => sum + length, 0);

export async function* bytesOf({ pieces }: Content): AsyncGenerator<Buffer> {
  for (const piece of pieces) {
    if (Buffer.isBuffer(piece)) yield piece;
    else if (piece.length > 0) {
      const stream = fs.createReadStream(piece.file, { end: piece.length - 1 });
      yield* stream;
      if (stream.bytesRead < piece.length) throw new Error(`${piece.file} got shorter while it was sent`);
    }
  }
}
