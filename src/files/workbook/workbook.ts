// Reads the sheets of an .xlsx workbook (ECMA-376), which is a zip file of XML parts. A sheet is streamed; only the
// strings that all sheets share are held. The packages for workbooks either load a whole sheet or wait for promises,
// and a script's loop can do neither.
//
// xml-part.ts parses one part, sheet-reader.ts turns a sheet into records, and cell-values.ts writes a cell's
// number or date as text.

import path from "node:path";
import { suggest } from "../../text/suggest.js";
import { ZipArchive, type ZipEntry } from "../archives/zip.js";
import type { StoredRecord } from "../csv/records.js";
import { DataError } from "../data-error.js";
import { type TimeFormat, timeFormatOf } from "./cell-values.js";
import { type SharedParts, SheetReader } from "./sheet-reader.js";
import { parsePart, readPart, StringCollector } from "./xml-part.js";

const MAX_SHARED_STRINGS_BYTES = 512 * 2 ** 20;

interface Sheet {
  name: string;
  entry: ZipEntry;
}

/** How one part refers to another. */
interface Relationship {
  id: string;
  /** The last word of its type, such as `worksheet`. */
  type: string;
  target: string;
}

export class SeveralSheetsError extends DataError {}

/** An open .xlsx file. The caller closes it. */
export class Workbook {
  private readonly archive: ZipArchive;
  private readonly entries: Map<string, ZipEntry>;
  private readonly sheets: Sheet[] = [];
  private readonly shared: SharedParts = { strings: [], timeFormats: [], epoch: 1900 };

  constructor(file: string, onRead?: (bytes: number) => void) {
    try {
      this.archive = new ZipArchive(file, onRead);
    } catch (error) {
      throw error instanceof DataError
        ? new DataError(`it starts as a workbook does, but ${error.message}`)
        : error;
    }
    this.entries = new Map(this.archive.entries.map((entry) => [entry.name.toLowerCase(), entry]));
    try {
      this.archive.refuseTooLarge(this.archive.entries);
      this.readStructure();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The rows that are not blank, of the sheet with that name, or else of the only one that holds data. */
  rows(sheetName: string | undefined): Generator<StoredRecord> {
    return this.rowsOf(sheetName === undefined ? this.onlySheet() : this.sheetNamed(sheetName));
  }

  close(): void {
    this.archive.close();
  }

  private *rowsOf({ entry }: Sheet): Generator<StoredRecord> {
    const reader = new SheetReader(this.shared);
    for (const _ of parsePart(this.archive, entry, reader)) yield* reader.rows.splice(0);
  }

  private sheetNamed(name: string): Sheet {
    const comparable = (text: string): string => text.trim().normalize().toLowerCase();
    const sheet = this.sheets.find((each) => comparable(each.name) === comparable(name));
    if (sheet) return sheet;
    const hint = suggest(
      name,
      this.sheets.map((each) => each.name),
    );
    throw new DataError(`it has no sheet ${JSON.stringify(name)}: there are ${listed(this.sheets)}${hint}`);
  }

  private onlySheet(): Sheet {
    const { sheets } = this;
    const filled = sheets.length > 1 ? sheets.filter((sheet) => !this.rowsOf(sheet).next().done) : sheets;
    if (filled.length > 1)
      throw new SeveralSheetsError(`the sheets ${listed(filled)} hold data`, 0, "name one with Sheet=");
    const sheet = filled[0] ?? sheets[0];
    if (!sheet) throw new DataError("it has no sheet with cells");
    return sheet;
  }

  private entry(name: string): ZipEntry {
    const entry = this.entries.get(name.toLowerCase());
    if (!entry) throw new DataError(`the workbook is damaged: its part ${name} is missing`);
    return entry;
  }

  private readStructure(): void {
    const main = this.relationshipsOf("").find(({ type }) => type === "officeDocument")?.target;
    if (!main || !/(?:^|\/)workbook[^/]*\.xml$/i.test(main)) {
      const isSpreadsheet = main?.endsWith(".bin") || this.entries.has("content.xml");
      throw new DataError(
        isSpreadsheet
          ? "it is not an .xlsx workbook; save it as one, or as CSV"
          : "it is an archive, not a workbook or text; take its files out with ZIP.Extract",
      );
    }
    const related = this.relationshipsOf(main);
    readPart(this.archive, this.entry(main), {
      open: (element, attributes) => {
        if (element === "workbookPr" && /^(?:1|true)$/.test(attributes.date1904 ?? ""))
          this.shared.epoch = 1904;
        if (element !== "sheet") return;
        const id = Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
        const { type, target = "" } = related.find((each) => each.id === id) ?? { type: "worksheet" };
        if (type === "worksheet")
          this.sheets.push({ name: attributes.name ?? "", entry: this.entry(target) });
      },
    });
    for (const { type, target } of related) {
      if (type === "sharedStrings") this.shared.strings = this.readStrings(this.entry(target));
      if (type === "styles") this.shared.timeFormats = this.readTimeFormats(this.entry(target));
    }
  }

  /** The relationships of the part with that name, or with "" those of the whole file. */
  private relationshipsOf(part: string): Relationship[] {
    const { dir, base } = path.posix.parse(part);
    const entry = this.entries.get(path.posix.join(dir, "_rels", `${base}.rels`).toLowerCase());
    const found: Relationship[] = [];
    if (!entry) return found;
    readPart(this.archive, entry, {
      open(element, { Id: id = "", Type: type = "", Target: written = "" }) {
        const target = path.posix.join(written.startsWith("/") ? "." : dir, written);
        if (element === "Relationship") found.push({ id, type: path.posix.basename(type), target });
      },
    });
    return found;
  }

  private readStrings(entry: ZipEntry): string[] {
    if (entry.size > MAX_SHARED_STRINGS_BYTES)
      throw new DataError("its texts are larger than the limit of 512 MiB");
    const strings: string[] = [];
    const collector = new StringCollector();
    readPart(this.archive, entry, {
      open: (element) => collector.open(element),
      text: (text) => collector.text(text),
      close(element) {
        if (element === "si") strings.push(collector.take());
        else collector.close(element);
      },
    });
    return strings;
  }

  private readTimeFormats(entry: ZipEntry): (TimeFormat | undefined)[] {
    const codes = new Map<number, string | undefined>();
    const formats: (TimeFormat | undefined)[] = [];
    /** The list that is being read. It matters because other lists have elements of the same names. */
    let list = "";
    readPart(this.archive, entry, {
      open(element, { numFmtId = "0", formatCode }) {
        const id = Number(numFmtId);
        if (element === "numFmts" || element === "cellXfs") list = element;
        else if (element === "numFmt" && list === "numFmts") codes.set(id, formatCode);
        else if (element === "xf" && list === "cellXfs") formats.push(timeFormatOf(id, codes.get(id)));
      },
      close(element) {
        if (element === list) list = "";
      },
    });
    return formats;
  }
}

const listed = (sheets: readonly Sheet[]): string =>
  sheets.map(({ name }) => JSON.stringify(name)).join(", ");
