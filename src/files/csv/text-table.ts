import { DataError } from "../data-error.js";
import { type StreamOptions, TextStream } from "../text-stream.js";
import { detectLayout, type LayoutOptions } from "./layout.js";
import { RecordReader } from "./record-reader.js";
import type { TableSource } from "./table-source.js";

const OFFICE_97_SIGNATURE = "d0cf11e0";
const SAMPLE_CHARACTERS = 32 * 1024;

/** Opens a CSV or TSV file. */
export function openTextTable(path: string, options: LayoutOptions & StreamOptions): TableSource {
  const stream = new TextStream(path, options);
  try {
    let sample: string | undefined = readSample(stream);
    const layout = detectLayout(sample, options);
    const nextPiece = (line: number): string | undefined => {
      const piece = sample || stream.nextPiece(line);
      sample = undefined;
      return piece;
    };
    const records = new RecordReader({ nextPiece }, layout);
    records.skipTo(layout.firstLine);
    const { delimiter, isDelimiterGuessed, width, titles, doubts } = layout;
    return { records, delimiter, isDelimiterGuessed, width, titles, doubts, close: () => stream.close() };
  } catch (error) {
    stream.close();
    throw error;
  }
}

function readSample(stream: TextStream): string {
  if (stream.head.toString("hex", 0, 4) === OFFICE_97_SIGNATURE) {
    throw new DataError(
      "it is a workbook in the old .xls format, or one with a password; save it as .xlsx or CSV",
    );
  }
  let sample = "";
  while (sample.length < SAMPLE_CHARACTERS) {
    const piece = stream.nextPiece(sample.split(/\r\n|\r|\n/).length);
    if (piece === undefined) break;
    sample += piece;
  }
  if (sample.slice(0, 1024).includes("\0")) throw new DataError("it holds NUL characters, so it is not text");
  return sample;
}
