import { isUtf8 } from "node:buffer";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { decodeText, encodingFromHead } from "../../../files/encodings/encoding.js";
import type { Program, ProgramOutput } from "../../../native/program.js";
import { oemCodePage } from "../../../native/win32/code-page.js";
import { mask } from "../../../text/secrets.js";
import { MAX_VALUE_CHARACTERS } from "../../limits.js";
import type { Machine } from "../../runtime/machine.js";
import { replaceEach } from "../../runtime/values/long-text.js";
import { ScriptError } from "../../script-error.js";
import { warnOfDoubt } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";

/** How long output may still arrive after a program's exit, if a child of it holds the pipes open. */
const DRAIN_MS = 250;
const SHOWN_CHARACTERS = 4000;
const SHOWN_LINES = 20;
const UTF8_CODE_PAGE = 65001;

/** Console programs on Windows write the OEM code page, not the one of files. */
function consoleEncoding(bytes: Buffer): string | undefined {
  if (process.platform !== "win32" || isUtf8(bytes) || encodingFromHead(bytes)) return undefined;
  const page = oemCodePage();
  return page === UTF8_CODE_PAGE ? undefined : `cp${page}`;
}

export function decodeOutput(machine: Machine, bytes: Buffer, source?: string): string {
  const { text, encoding } = decodeText(bytes, encodingChoiceOf(machine).name ?? consoleEncoding(bytes));
  if (source) warnOfDoubt(machine, source, encoding);
  return text;
}

export function lastLines(output: string): string {
  const end = mask(output).trimEnd().slice(-SHOWN_CHARACTERS);
  return end.split(/\r?\n/).slice(-SHOWN_LINES).join("\n");
}

export function printMarked(machine: Machine, mark: string, output: string): void {
  if (output.trim() !== "")
    machine.print(`${mark} ${replaceEach(mask(output).trimEnd(), "\n", `\n${mark} `)}`);
}

/** A program's exit code as a shell reports it: 128 plus the signal's number for one that was killed. */
export function exitCode({ exitCode: code, signalCode }: Program): number {
  return signalCode ? 128 + constants.signals[signalCode] : (code ?? 0);
}

export function describeEnd(name: string, child: Program): string {
  return `${name} ended with exit code ${exitCode(child)}${child.signalCode ? ` (${child.signalCode})` : ""}`;
}

function collect(stream: Readable | null, onOverflow: (error: Error) => void): Buffer[] {
  const chunks: Buffer[] = [];
  let bytes = 0;
  stream?.on("data", (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes <= MAX_VALUE_CHARACTERS) chunks.push(chunk);
    else onOverflow(new ScriptError("a program's output may be at most 256 MiB"));
  });
  return chunks;
}

/** Resolves when the program has ended and its output has been read. */
export function drained(child: Program): Promise<void> {
  return new Promise((resolve) => {
    child.once("close", () => resolve());
    // The immediate lets the pipes be read once more, even if this thread was kept waiting.
    child.once("exit", () => setTimeout(() => setImmediate(resolve), DRAIN_MS).unref());
  });
}

export function wholeOutput(child: Program): Promise<ProgramOutput> {
  return new Promise((resolve, reject) => {
    const output = { stdout: collect(child.stdout, reject), stderr: collect(child.stderr, reject) };
    void drained(child).then(() => resolve(output));
  });
}
