import { StringDecoder } from "node:string_decoder";
import { lazyRequire } from "../../lazy-require.js";
import type { ZipArchive, ZipEntry } from "../archives/zip.js";
import { DataError } from "../data-error.js";

const saxes = lazyRequire<typeof import("saxes")>("saxes");

const MAX_TEXT_BYTES = 16 * 2 ** 20;

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefix. */
export interface XmlListener {
  open(name: string, attributes: Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Parses one of a workbook's XML files. Each step of the generator parses another piece. */
export function* parsePart(archive: ZipArchive, entry: ZipEntry, listener: XmlListener): Generator<void> {
  const parser = new (saxes().SaxesParser)({ position: false });
  let bytesSinceTag = 0;
  parser.on("opentag", ({ name, attributes }) => {
    bytesSinceTag = 0;
    listener.open(withoutPrefix(name), attributes as Attributes);
  });
  parser.on("closetag", ({ name }) => listener.close?.(withoutPrefix(name)));
  parser.on("text", (text) => listener.text?.(text));
  parser.on("cdata", (text) => listener.text?.(text));
  parser.on("error", ({ message }) => {
    throw new DataError(`the workbook is damaged: ${entry.name} is not well-formed XML (${message})`);
  });
  const decoder = new StringDecoder("utf8");
  for (const chunk of archive.chunks(entry)) {
    bytesSinceTag += chunk.length;
    if (bytesSinceTag > MAX_TEXT_BYTES) throw new DataError("a cell may hold at most 16 MiB");
    parser.write(decoder.write(chunk));
    yield;
  }
  parser.close();
}

export function readPart(archive: ZipArchive, entry: ZipEntry, listener: XmlListener): void {
  for (const _ of parsePart(archive, entry, listener));
}

/** Collects the text of a string, which may be in several runs. Its `rPh` is a hint on how to say it, and no part of it. */
export class StringCollector {
  private value = "";
  private isInText = false;
  private isInHint = false;

  open(name: string): void {
    if (name === "t") this.isInText = !this.isInHint;
    else if (name === "rPh") this.isInHint = true;
  }

  close(name: string): void {
    if (name === "t") this.isInText = false;
    else if (name === "rPh") this.isInHint = false;
  }

  text(text: string): void {
    if (this.isInText) this.value += text;
  }

  take(): string {
    const { value } = this;
    this.value = "";
    return cellText(value);
  }
}

/** A character that XML cannot hold is written as `_x000D_`. A line break reads as LF, as in a CSV file. */
export function cellText(written: string): string {
  if (!written.includes("_x") && !written.includes("\r")) return written;
  return written
    .replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/\r\n?/g, "\n");
}
